import type { AnyPolicy } from "../../src/policies/index.js";
import type { Pool } from "../../src/pools/pool.js";
import type { ServiceLaw } from "../../src/simulation/service-law.js";
import type { System } from "../../src/systems/system.js";
import type { GoalSpec } from "../result.js";

/** A set of servers that may take from `min` to `max` of its job's reads. */
export interface ShareOption {
  readonly servers: readonly number[];
  readonly min: number;
  readonly max: number;
}

/** Reads whose shares sum to 1. A fixed job has one option. */
export interface Split {
  /** Reads per unit of time, in the profile that has most. */
  readonly rate: number;
  readonly work: number;
  readonly options: readonly ShareOption[];
}

export interface SplitJob extends Split {
  readonly writeWork: number;
  /** The servers that each write visits, whatever the shares. Empty for a job that never writes. */
  readonly copies: readonly number[];
}

/** One profile: each job's reads and writes per unit of time. */
export interface Demand {
  readonly reads: Float64Array;
  readonly writes: Float64Array;
}

/** A list of shares has one entry an option, job by job. One list serves all the demands. */
export interface WeightsProblem {
  readonly rates: readonly number[];
  readonly workers: readonly number[];
  readonly jobs: readonly SplitJob[];
  readonly demands: readonly Demand[];
  readonly policy: AnyPolicy;
  readonly service?: ServiceLaw;
  readonly goal: GoalSpec;
  readonly method: "auto" | "exact" | "sampled";
}

/** The system that some shares make, with one class an option and one row a job. */
export function systemAt(problem: WeightsProblem, { reads, writes }: Demand, shares: ArrayLike<number>): System {
  const { rates, workers, jobs, policy, service } = problem;
  const classes: Pool["classes"][number][] = [];
  const rows = jobs.map(({ work, options }, j) => {
    const parts = options.map(({ servers }) => {
      const share = shares[classes.length];
      return { index: classes.push({ servers, traffic: reads[j] * work * share }) - 1, share };
    });
    return { rate: reads[j], work, parts };
  });
  const written = jobs.flatMap(({ writeWork, copies }, row) =>
    writes[row] > 0 ? [{ row, rate: writes[row], work: writeWork, servers: copies }] : [],
  );
  return { policy, pool: { rates, classes }, workers, rows, writes: written, service };
}

/** Every job at its most, with every option that may be used in use. A formula that holds here holds for any shares. */
export function fullestSystem(problem: WeightsProblem): System {
  const most = (key: keyof Demand): Float64Array =>
    Float64Array.from(problem.jobs, (_, j) => problem.demands.reduce((top, one) => Math.max(top, one[key][j]), 0));
  const shares = equalShares(problem.jobs, ({ max }) => max > 0);
  return systemAt(problem, { reads: most("reads"), writes: most("writes") }, shares);
}

export function equalShares<Option>(
  jobs: readonly { readonly options: readonly Option[] }[],
  counts: (option: Option) => boolean = () => true,
): number[] {
  return jobs.flatMap(({ options }) => {
    const count = options.filter(counts).length;
    return options.map((option) => (counts(option) ? 1 / count : 0));
  });
}

/** The traffic that writes put on each server. */
export function writeTraffic({ rates, jobs }: WeightsProblem, { writes }: Demand): Float64Array {
  const traffic = new Float64Array(rates.length);
  for (const [j, { writeWork, copies }] of jobs.entries()) for (const k of copies) traffic[k] += writes[j] * writeWork;
  return traffic;
}

export function totalTraffic({ jobs }: WeightsProblem, { reads, writes }: Demand): number {
  return jobs.reduce((total, job, j) => total + reads[j] * job.work + writes[j] * job.writeWork * job.copies.length, 0);
}

/** The same problem with only the profiles at some positions. */
export function narrowed(problem: WeightsProblem, profiles: readonly number[]): WeightsProblem {
  return { ...problem, demands: profiles.map((p) => problem.demands[p]) };
}
