import type { AnalyticPolicy } from "../../src/policies/index.js";
import type { Pool } from "../../src/pools/pool.js";

/** A set of servers that may take from `min` to `max` of its job's traffic. */
export interface ShareOption {
  readonly servers: readonly number[];
  readonly min: number;
  readonly max: number;
}

/** A job whose shares sum to 1. A fixed job has one option. */
export interface SplitJob {
  /** Arrivals per unit of time. */
  readonly rate: number;
  readonly work: number;
  readonly options: readonly ShareOption[];
}

export type WeightsObjective = "mean-response-time" | "max-response-time" | "alpha";

/** A list of shares has one entry an option, job by job. */
export interface WeightsProblem {
  readonly rates: readonly number[];
  readonly jobs: readonly SplitJob[];
  readonly policy: AnalyticPolicy;
  readonly objective: WeightsObjective;
  /** The q of α_q. */
  readonly order: number;
  readonly method: "auto" | "exact" | "sampled";
}

/** The pool that some shares make, with one class an option. */
export function poolAt({ rates, jobs }: Pick<WeightsProblem, "rates" | "jobs">, shares: ArrayLike<number>): Pool {
  let e = 0;
  const classes = jobs.flatMap(({ rate, work, options }) =>
    options.map(({ servers }) => ({ servers, traffic: rate * work * shares[e++] })),
  );
  return { rates, classes };
}

export function equalShares(jobs: readonly SplitJob[]): number[] {
  return jobs.flatMap(({ options }) => options.map(() => 1 / options.length));
}
