import type { OverallFigures } from "../../src/pools/metrics.js";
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
  readonly halfWidth?: Partial<JobFigures>;
}

export interface ServerResult {
  readonly name: string;
  readonly utilization: number | null;
  readonly halfWidth?: { readonly utilization: number };
}

/** The delay when all traffic is scaled to another load. */
export interface LoadPoint {
  readonly load: number;
  readonly meanResponseTime: number | null;
  readonly halfWidth?: { readonly meanResponseTime: number };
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
  readonly halfWidth?: Partial<OverallFigures>;
  readonly jobs: readonly JobResult[];
  readonly servers: readonly ServerResult[];
  readonly loadCurve?: readonly LoadPoint[];
  /** What else the reader must know, in plain sentences. */
  readonly notes: readonly string[];
}
