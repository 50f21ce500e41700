import type { Status } from "../../optimizers/result.js";
import type { AnyPolicy } from "../../src/policies/index.js";
import type { JobFigures, LayerResult, ProfileResult, TargetResult } from "../pool/result.js";
import type { SimulatedService } from "../simulation/result.js";
import type { OptionWeight } from "../weights/result.js";

/** One figure a load, null where the candidate is unstable. */
export type Curve = readonly (number | null)[];

type Times = Pick<JobFigures, "meanResponseTime" | "meanReadTime" | "meanWriteTime" | "percentiles">;

/** A candidate at the comparison's `load`. */
export interface ReferenceFigures extends Times {
  /** P(Q = 0) and up, with `include.distribution`. */
  readonly distribution?: readonly number[] | null;
  readonly halfWidth?: Partial<Times>;
}

/** The loss of one server at the comparison's `load`, with the same traffic. */
export interface LossFigures {
  readonly lost: string;
  readonly stable: boolean;
  /** The greatest load that stays stable after any one loss. It is 0 if a loss leaves a job with no server. */
  readonly maxLoad: number;
  readonly meanResponseTime: number | null;
  readonly halfWidth?: { readonly meanResponseTime: number };
  /** False if the delay was evaluated only after the losses, or in the profiles, likeliest to be the worst. */
  readonly proven: boolean;
}

/** At each load, the figures are those of the profile and layer with the greatest mean response time there. */
export interface ComparedPool {
  readonly name: string;
  readonly policy: AnyPolicy;
  /** Present when sizes are not exponential. */
  readonly service?: SimulatedService;
  readonly capacity: number;
  readonly maxLoad: number;
  /** True where `maxLoad` follows from capacity alone, and the simulated policy may have another limit. */
  readonly maxLoadIsNominal?: boolean;
  /** Whether `meanResponseTime` is exact at every load. */
  readonly exact: boolean;
  readonly method: string;
  readonly meanResponseTime: Curve;
  readonly halfWidth?: { readonly meanResponseTime: Curve };
  /** Each job's own curve, where there are two to six. */
  readonly jobs?: readonly {
    readonly name: string;
    readonly meanResponseTime: Curve;
    readonly halfWidth?: { readonly meanResponseTime: Curve };
  }[];
  readonly atLoad: ReferenceFigures;
  /** At the comparison's `load`. Their `value` is the mean response time. */
  readonly profiles?: readonly ProfileResult[];
  readonly worstProfile?: string;
  readonly layers?: readonly LayerResult[];
  readonly worstLayer?: string;
  /** At the comparison's `load`, and `growth` is a factor on that. */
  readonly target?: TargetResult;
  /** Null where there are too many servers to try each. */
  readonly worstLoss: LossFigures | null;
  /** α_0 and up, and the same over those of uniform sampling on the same servers. */
  readonly alpha: readonly number[];
  readonly relativeAlpha: readonly number[];
  /** False where α describes only the graph of its copies, and not its delay. */
  readonly alphaApplies?: boolean;
  /** The distinct sets of servers that carry traffic. Null past the range of a double. */
  readonly serverSets: number | null;
  readonly spectralGap: number | null;
  /** Present where the weights were tuned first. */
  readonly tuning?: { readonly status: Status; readonly weights: readonly OptionWeight[] };
}

/** Two candidates change places. */
export interface RankingChange {
  /** The compared loads that bracket it. */
  readonly between: readonly [number, number];
  /** Where the two delays cross, if both are exact and quick to evaluate. */
  readonly load: number | null;
  readonly aheadBelow: string;
  readonly aheadAbove: string;
}

/** Theorem 2 of the power-of-two paper on one pair, in the only direction that can hold. */
export interface PairDominance {
  readonly better: string;
  readonly worse: string;
  readonly holds: boolean;
  /** True if the ratios are the same as far as they were checked. */
  readonly equal: boolean;
  readonly checkedUpTo: number;
  /** The first q at which the condition fails. Null if it holds, or fails only for some q past those checked. */
  readonly failsAt: number | null;
}

/** Every load here is that of the first candidate, and all candidates get the same requests. */
export interface PoolComparison {
  readonly model: "pool";
  readonly kind: "comparison";
  readonly exact: boolean;
  readonly loads: readonly number[];
  /** The load of `atLoad`, `worstLoss` and tuning. */
  readonly load: number;
  readonly candidates: readonly ComparedPool[];
  /** For each load, the stable candidates' names, best first, in groups that tie. */
  readonly ranking: readonly (readonly (readonly string[])[])[];
  /** The same at `load`. */
  readonly rankingAtLoad: readonly (readonly string[])[];
  readonly changes: readonly RankingChange[];
  readonly dominance: readonly PairDominance[];
  /** What else the reader must know, in plain sentences. */
  readonly notes: readonly string[];
}
