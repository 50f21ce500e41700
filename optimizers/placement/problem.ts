import type { AnyPolicy } from "../../src/policies/index.js";
import type { ServiceLaw } from "../../src/simulation/service-law.js";
import type { GoalSpec } from "../result.js";

// Each rule adds the keys that it reads to these three types, in its own file.

export interface PlacementServer {
  readonly name: string;
  /** That of all its workers. */
  readonly rate: number;
  readonly workers: number;
  /** An index into the problem's `zones`. */
  readonly zone: number;
  /** It serves nothing, whatever it holds. */
  readonly down?: boolean;
}

export interface PlacementJob {
  readonly name: string;
  readonly work: number;
  readonly writeWork: number;
  /** The data that a new copy takes. */
  readonly size: number;
  readonly minReplicas: number;
  readonly maxReplicas: number;
  /** Where it is now; empty for a new job. */
  readonly current: readonly number[];
}

export interface Settings {
  /** True when an overloaded design is better than none. */
  readonly mayOverload?: boolean;
}

/** Reads and writes per unit of time, by job. */
export interface Demand {
  readonly reads: Float64Array;
  readonly writes: Float64Array;
}

export interface PlacementProblem {
  readonly servers: readonly PlacementServer[];
  readonly zones: readonly string[];
  readonly jobs: readonly PlacementJob[];
  /** One a profile. A design must serve each, and is judged by the worst. */
  readonly demands: readonly Demand[];
  /** Their mean, for the heuristics that know only one. */
  readonly typical: Demand;
  readonly policy: AnyPolicy;
  readonly service?: ServiceLaw;
  readonly goal: GoalSpec;
  readonly settings: Settings;
  /** The keys of rules to leave out, in the search for a fix. */
  readonly lifted?: readonly string[];
  /** Whether the design should also be even after each loss that it must survive. */
  readonly hedged?: boolean;
  /** For tests: recompute cost and rules from scratch after every step, and throw if they differ. */
  readonly audit?: boolean;
}

/** Each job's servers. */
export type Placement = readonly (readonly number[])[];

/** With this many jobs a search cannot visit each, and its stages are cut to fit. */
export function isLarge({ jobs }: PlacementProblem): boolean {
  return jobs.length > 20_000;
}

export function hasCurrent({ jobs }: PlacementProblem): boolean {
  return jobs.some(({ current }) => current.length > 0);
}

export function currentOf({ jobs }: PlacementProblem): Placement {
  return jobs.map(({ current }) => current);
}

export function hasDown({ servers }: PlacementProblem): boolean {
  return servers.some(({ down }) => down);
}

/** Whether every job has a server that is not down. Otherwise a placement has no delay. */
export function servesAll({ servers }: PlacementProblem, placement: Placement): boolean {
  return placement.every((set) => set.some((k) => !servers[k].down));
}

export function meanDemand(demands: readonly Demand[]): Demand {
  const mean = (key: keyof Demand): Float64Array => {
    const total = new Float64Array(demands[0][key].length);
    for (const demand of demands) for (let j = 0; j < total.length; j++) total[j] += demand[key][j] / demands.length;
    return total;
  };
  return demands.length === 1 ? demands[0] : { reads: mean("reads"), writes: mean("writes") };
}
