import type { OverallFigures } from "../../src/pools/evaluation/metrics.js";
import type { Policy } from "../../src/pools/pool.js";

export interface JobFigures {
  readonly meanJobs: number | null;
  readonly meanResponseTime: number | null;
  readonly meanWaitingTime?: number | null;
  /** By percentile, as in `{"99": 3.2}`. */
  readonly percentiles?: Readonly<Record<string, number | null>>;
}

export interface JobResult extends JobFigures {
  readonly name: string;
  /** Arrivals per unit of time, after `load` has scaled them. */
  readonly rate: number;
  /** Given when it is not 1. */
  readonly work?: number;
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

export interface PoolEvaluation extends OverallFigures {
  readonly model: "pool";
  readonly kind: "evaluation";
  readonly policy: Policy;
  readonly stable: boolean;
  readonly exact: boolean;
  readonly method: string;
  readonly load: number;
  /** The load at which the bottleneck fills, if all traffic grows alike. Null with no traffic. */
  readonly maxLoad: number | null;
  readonly bottleneck: { readonly load: number; readonly servers: readonly string[]; readonly jobs: readonly string[] };
  readonly halfWidth?: Partial<OverallFigures> & { readonly distribution?: readonly number[] } & Pick<
      JobFigures,
      "percentiles"
    >;
  /** Of the response time of all jobs together. */
  readonly percentiles?: JobFigures["percentiles"];
  readonly jobs: readonly JobResult[];
  readonly servers: readonly ServerResult[];
  /** α_0 and up. */
  readonly alpha?: readonly number[];
  /** P(Q = 0) and up. Null for an unstable pool. */
  readonly distribution?: readonly number[] | null;
  readonly polynomial?: readonly { readonly coefficient: string; readonly powers: Readonly<Record<string, number>> }[];
  readonly failures?: readonly FailureResult[];
  /** For the report's chart, when it is small enough to read. */
  readonly assignment?: readonly JobAssignment[];
  readonly loadCurve?: readonly LoadPoint[];
  /** What else the reader must know, in plain sentences. */
  readonly notes: readonly string[];
}
