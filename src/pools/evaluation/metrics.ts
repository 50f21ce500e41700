import type { TaskControl } from "../../control.js";
import type { AnalyticPolicy } from "../../policies/index.js";
import type { Bottleneck } from "../pool.js";

/** Jobs that are spread over some classes, with shares that add up to 1. */
export type Mixture = readonly { readonly index: number; readonly share: number }[];

export interface PoolOptions {
  /** Default `balanced-fairness`. */
  readonly policy?: AnalyticPolicy;
  /** `auto`, the default, is exact where that is affordable and sampled elsewhere. */
  readonly method?: "auto" | "exact" | "sampled";
  /** Response-time percentiles, from 0.001 to 99.9999. For `cancel-on-complete` only. */
  readonly percentiles?: readonly number[];
  /**
   * `full` is the default. `modest` turns to sampling sooner, and samples less. `incidental` gives the percentiles
   * only if they add little to the cost of the means.
   */
  readonly percentileEffort?: "full" | "modest" | "incidental";
  /** Gives the law of the number of jobs up to this count. */
  readonly distribution?: number;
  /** The rows of the result's `classes`, for jobs that are split over several. By default each class is a row. */
  readonly rows?: readonly Mixture[];
  /** True leaves `classes` and `servers` empty, which is quicker. */
  readonly overallOnly?: boolean;
  readonly seed?: number;
  /** The relative half-width of the mean delay that sampling aims for. */
  readonly precision?: number;
  /** Under `auto`, the most work to spend on an exact method, in inner-loop steps: about 1e9 a second. */
  readonly exactBudget?: number;
  /** The most work to spend on sampling, beyond the few steps that any estimate takes. */
  readonly samplingBudget?: number;
  /** Fewer chains than usual: a very large pool averages over so many servers that few will do for its means. */
  readonly chains?: number;
  /** Sampling that is told to stop ends early, with wider intervals. */
  readonly control?: TaskControl;
}

/** Times are those of jobs of unit work. */
export interface ClassFigures {
  readonly meanJobs: number | null;
  readonly meanResponseTime: number | null;
  readonly meanWaitingTime?: number | null;
  /** In the order of `options.percentiles`. Null where too few samples lie beyond it. */
  readonly percentiles?: readonly (number | null)[];
}

export interface OverallFigures {
  readonly emptyProbability: number | null;
  readonly logEmptyProbability: number | null;
  readonly meanJobs: number | null;
  readonly meanResponseTime: number | null;
  readonly meanWaitingTime?: number | null;
}

/** The figures of an unstable pool are null. Estimated figures have 95% half-widths under the same keys. */
export interface PoolMetrics extends OverallFigures {
  readonly stable: boolean;
  readonly exact: boolean;
  readonly method: string;
  readonly bottleneck: Bottleneck;
  /** Set if sampling had to start before its chains had settled, so that the intervals may miss. */
  readonly unsettled?: true;
  /** Of all jobs together. */
  readonly percentiles?: ClassFigures["percentiles"];
  /** P(Q = 0) and up. */
  readonly distribution?: readonly number[] | null;
  readonly halfWidth?: Partial<ClassFigures> & { readonly distribution?: readonly number[] };
  /** One a class, or one a type of a random pool. */
  readonly classes: readonly (ClassFigures & { readonly halfWidth?: Partial<ClassFigures> })[];
  /** One a server, or one a group of a random pool. */
  readonly servers: readonly {
    readonly utilization: number | null;
    readonly halfWidth?: { readonly utilization: number };
  }[];
}
