import { sum } from "../../src/numeric/arrays.js";
import type { AnalyticPolicy, Pool } from "../../src/pools/pool.js";

export interface PlacementServer {
  readonly name: string;
  readonly rate: number;
  /** Infinity when it has no limit. */
  readonly storage: number;
  /** An index into the problem's `zones`. It matters only to `spread` and to `survive: zone`. */
  readonly zone: number;
  readonly drain: boolean;
}

export interface PlacementJob {
  readonly name: string;
  /** Arrival rate times work. */
  readonly traffic: number;
  readonly work: number;
  readonly size: number;
  readonly minReplicas: number;
  readonly maxReplicas: number;
  /** Absent when any server will do. */
  readonly allowed?: readonly number[];
  readonly pinned: boolean;
  /** Where it is now; empty for a new job. */
  readonly current: readonly number[];
}

export type Goal =
  | { readonly name: "mean-response-time" | "max-response-time" | "bottleneck-load" }
  | { readonly name: "alpha"; readonly order: number };

export interface PlacementProblem {
  readonly servers: readonly PlacementServer[];
  readonly zones: readonly string[];
  readonly jobs: readonly PlacementJob[];
  readonly policy: AnalyticPolicy;
  readonly goal: Goal;
  readonly spread: boolean;
  readonly survive?: "server" | "zone";
  /** Infinity when it has no limit, as for `maxMoves`. */
  readonly totalReplicas: number;
  readonly maxMoves: number;
  /** 1 asks only for stability. */
  readonly maxBottleneckLoad: number;
}

/** Each job's servers. */
export type Placement = readonly (readonly number[])[];

/** Sizes are added in floating point, so a server counts as full, not overfull, within this relative error. */
export const STORAGE_TOLERANCE = 1e-10;

/** Jobs that arrive per unit of time. */
export function arrivalsOf({ jobs }: PlacementProblem): number {
  return sum(jobs.map(({ traffic, work }) => traffic / work));
}

/** With this many jobs a search cannot visit each, and its stages are cut to fit. */
export function isLarge({ jobs }: PlacementProblem): boolean {
  return jobs.length > 20_000;
}

export function hasCurrent({ jobs }: PlacementProblem): boolean {
  return jobs.some(({ current }) => current.length > 0);
}

/** The total size of the copies on each server. */
export function storedBy({ servers, jobs }: PlacementProblem, placement: Placement): Float64Array {
  const stored = new Float64Array(servers.length);
  for (const [j, set] of placement.entries()) for (const k of set) stored[k] += jobs[j].size;
  return stored;
}

export function poolOf({ servers, jobs }: PlacementProblem, placement: Placement): Pool {
  return {
    rates: servers.map(({ rate }) => rate),
    classes: jobs.map(({ traffic }, j) => ({ traffic, servers: placement[j] })),
  };
}
