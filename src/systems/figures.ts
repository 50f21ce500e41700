import type { PoolOptions } from "../pools/evaluation/metrics.js";
import type { PoolSimulationOptions } from "../simulation/plan-pool.js";
import type { Standing } from "./standing.js";

type Figure = number | null;

/** By percentile, as in `{"99": 3.2}`. */
export type ByPercentile = Readonly<Record<string, Figure>>;

/** Times are real ones. With writes, the wait and the percentiles are those of reads. */
export interface Delay {
  readonly meanJobs: Figure;
  readonly meanResponseTime: Figure;
  readonly meanWaitingTime?: Figure;
  /** Present when any job has writes. */
  readonly meanReadTime?: Figure;
  readonly meanWriteTime?: Figure;
  readonly percentiles?: ByPercentile;
}

export interface RowFigures extends Delay {
  readonly halfWidth?: Partial<Delay>;
}

export interface Totals extends Delay {
  readonly waitPercentiles?: ByPercentile;
  readonly emptyProbability: Figure;
  readonly logEmptyProbability: Figure;
  /** P(Q = 0) and up. */
  readonly distribution?: readonly number[] | null;
}

/** The steady state of a system. An unstable one has null figures; estimates have 95% half-widths under the same keys. */
export interface Figures extends Totals {
  readonly stable: boolean;
  readonly exact: boolean;
  readonly method: string;
  readonly bottleneck: Standing;
  readonly halfWidth?: Partial<Omit<Totals, "distribution">> & { readonly distribution?: readonly number[] };
  /** Empty when only the overall figures were asked for, as is `servers`. */
  readonly rows: readonly RowFigures[];
  readonly servers: readonly { readonly utilization: Figure; readonly halfWidth?: { readonly utilization: number } }[];
  /** Why the estimates may mislead, in plain sentences. */
  readonly doubts: readonly string[];
}

/** What is wanted of a system, and how much work it may take. */
export interface Request extends Omit<PoolOptions, "policy" | "rows"> {
  readonly waitPercentiles?: readonly number[];
  /** Saves a maximum flow, if it is known. */
  readonly bottleneck?: Standing;
  /** A factor on the length of any simulation, beyond what the budgets give. Default 1. */
  readonly stretch?: number;
  /** Simulates with these settings, whatever formulas there are. `jobs` is the most that a run counts. */
  readonly simulation?: Pick<PoolSimulationOptions, "jobs" | "replications" | "warmup" | "copies" | "interruptions">;
}

export function byPercentile(levels: readonly number[], figureAt: (level: number, p: number) => Figure): ByPercentile {
  const values: Record<string, Figure> = {};
  for (let p = 0; p < levels.length; p++) values[levels[p]] = figureAt(levels[p], p);
  return values;
}
