import type { AnalyticPolicy, Bottleneck } from "./pool.js";

export interface PoolOptions {
  /** Default `balanced-fairness`. */
  readonly policy?: AnalyticPolicy;
  /** `auto`, the default, is exact where that is affordable and sampled elsewhere. */
  readonly method?: "auto" | "exact" | "sampled";
  /** Response-time percentiles to give for each class, from 0 to 100. For `cancel-on-complete` only. */
  readonly percentiles?: readonly number[];
  readonly seed?: number;
  /** The relative half-width of the mean delay at which sampling stops. */
  readonly precision?: number;
  /** Under `auto`, the most work to spend on an exact method, in inner-loop steps: about 1e9 a second. */
  readonly exactBudget?: number;
}

/** Times are those of jobs of unit work. */
export interface ClassFigures {
  readonly meanJobs: number | null;
  readonly meanResponseTime: number | null;
  readonly meanWaitingTime?: number | null;
  /** In the order of `options.percentiles`. */
  readonly percentiles?: readonly number[];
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
  readonly halfWidth?: Partial<OverallFigures>;
  /** One a class, or one a type of a random pool. */
  readonly classes: readonly (ClassFigures & { readonly halfWidth?: Partial<ClassFigures> })[];
  /** One a server, or one a group of a random pool. */
  readonly servers: readonly {
    readonly utilization: number | null;
    readonly halfWidth?: { readonly utilization: number };
  }[];
}
