import type { AnyPolicy } from "../../src/policies/index.js";
import type { ServiceLaw } from "../../src/simulation/service-law.js";
import type { Delay, Totals } from "../../src/systems/figures.js";
import type { Check as TargetCheck } from "../../src/systems/target.js";

export type JobFigures = Delay;
export type { TargetCheck };

export interface JobResult extends JobFigures {
  readonly name: string;
  /** Reads per unit of time, after `load` has scaled them. */
  readonly rate: number;
  /** Given when it is not 1. */
  readonly work?: number;
  /** Given for a job with writes, and their work when it differs. */
  readonly writeRate?: number;
  readonly writeWork?: number;
  readonly halfWidth?: Partial<JobFigures>;
}

export interface ServerResult {
  readonly name: string;
  /** In a large random pool, one row stands for this many alike servers. */
  readonly count?: number;
  readonly utilization: number | null;
  readonly halfWidth?: { readonly utilization: number };
}

/** The delay when all traffic is scaled to another load. */
export interface LoadPoint {
  readonly load: number;
  readonly meanResponseTime: number | null;
  readonly halfWidth?: { readonly meanResponseTime: number };
}

/** The pool after the loss of one server or zone, with the same traffic. */
export interface FailureResult {
  readonly lost: string;
  /** In a large random pool, one row stands for the loss of any one of this many alike servers. */
  readonly count?: number;
  readonly stable: boolean;
  readonly meanResponseTime: number | null;
  /** Null when a job is left with no server. */
  readonly bottleneckLoad: number | null;
  /** The jobs left with no server. */
  readonly stranded?: readonly string[];
  readonly halfWidth?: { readonly meanResponseTime: number };
}

/** The servers that a job may use, with the part of its traffic that may use each. */
export interface JobAssignment {
  readonly name: string;
  readonly servers: readonly string[];
  readonly traffic: readonly number[];
}

/** One profile. Its delay is null if it is unstable, or was not among those estimated. */
export interface ProfileResult extends Pick<JobFigures, "meanResponseTime" | "percentiles"> {
  readonly name: string;
  readonly stable: boolean;
  readonly load: number;
  /** It names at most 20 servers and jobs. */
  readonly bottleneck: PoolEvaluation["bottleneck"];
  /** Of the scenario's objective. */
  readonly value: number | null;
  readonly halfWidth?: Partial<Pick<JobFigures, "meanResponseTime" | "percentiles">>;
}

export interface LayerResult {
  readonly name: string;
  /** Of the scenario's objective. */
  readonly value: number | null;
  readonly stable: boolean;
  readonly load: number;
  readonly bottleneckLoad: number;
  readonly meanResponseTime: number | null;
  readonly halfWidth?: { readonly meanResponseTime?: number | null };
}

export interface TargetResult {
  readonly met: boolean;
  /** The factor on all traffic at which the target is just met. It is 0 if no traffic is light enough, and null with none. */
  readonly growth: number | null;
  /** False if `met` and `growth` rest on estimates. They then count the whole of each interval. */
  readonly exact: boolean;
  readonly afterLoss?: "server" | "zone";
  /** The profile, the layer and the loss that leave the least room. */
  readonly profile?: string;
  readonly layer?: string;
  readonly lost?: string;
  /** Each limit in that case, at today's traffic. */
  readonly checks: readonly TargetCheck[];
}

/** With profiles or layers, the figures are those of the worst. */
export interface PoolEvaluation extends Totals {
  readonly model: "pool";
  readonly kind: "evaluation";
  readonly policy: AnyPolicy;
  /** The scenario's law of sizes, if it names one. */
  readonly service?: ServiceLaw["kind"];
  readonly stable: boolean;
  readonly exact: boolean;
  readonly method: string;
  readonly load: number;
  /** The load at which the bottleneck fills, if all traffic grows alike. Null with no traffic. */
  readonly maxLoad: number | null;
  readonly bottleneck: { readonly load: number; readonly servers: readonly string[]; readonly jobs: readonly string[] };
  /** For an overloaded fixed split: the bottleneck's load if requests were routed as well as they can be. */
  readonly bestRoutedLoad?: number;
  readonly halfWidth?: Partial<Omit<Totals, "distribution">> & { readonly distribution?: readonly number[] };
  readonly jobs: readonly JobResult[];
  readonly servers: readonly ServerResult[];
  /** α_0 and up. */
  readonly alpha?: readonly number[];
  readonly polynomial?: readonly { readonly coefficient: string; readonly powers: Readonly<Record<string, number>> }[];
  readonly profiles?: readonly ProfileResult[];
  readonly worstProfile?: string;
  readonly layers?: readonly LayerResult[];
  readonly worstLayer?: string;
  readonly target?: TargetResult;
  readonly failures?: readonly FailureResult[];
  /** For the report's chart, when it is small enough to read. */
  readonly assignment?: readonly JobAssignment[];
  readonly loadCurve?: readonly LoadPoint[];
  /** What else the reader must know, in plain sentences. */
  readonly notes: readonly string[];
}
