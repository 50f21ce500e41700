import type { PoolEngine } from "../simulation/engines/pool-engine.js";
import type { PoolPlan } from "../simulation/pool-plan.js";

/**
 * Policies of one family share their formulas and their search costs.
 * - `pooled`: a request may use all of its copies at once.
 * - `waiting`: it waits for whichever copy comes free first.
 * - `split`: it goes to one copy, by shares that are fixed in advance.
 * - `dispatched`: it goes to one copy, by what the queues hold when it arrives. No formula is known.
 */
export type Family = "pooled" | "waiting" | "split" | "dispatched";

/** What is known of a system whose traffic passes the maximum flow. */
export interface StabilityFacts {
  readonly equalWork: boolean;
  readonly exponential: boolean;
  readonly identicalCopies: boolean;
  readonly interrupted: boolean;
  /** Whether the servers could carry an even split of every job. */
  evenSplitFits(): boolean;
}

/** All that the rest of the code may know of a policy. */
export interface PolicyTraits {
  readonly family: Family;
  /** Whether its formulas hold for any law of sizes, and whether it takes jobs of unequal work at all. */
  readonly insensitive: boolean;
  readonly takesUnequalWork: boolean;
  /** The percentiles to give unasked, or why none can be asked for. */
  readonly percentiles: readonly number[] | { readonly problem: string; readonly mend: string };
  /** For a fixed split: the share of a job's reads that goes to the copy in `slot`. */
  readonly share?: (slot: number, copies: number) => number;
  /** Whether the order of a job's servers matters. */
  readonly ordered?: boolean;
  /** Whether copies of one request race each other, and whether a request in service is interrupted. */
  readonly races?: boolean;
  readonly interrupts?: boolean;
  /** Whether a known result makes the system stable. False leaves the question to a simulation. */
  surelyStable(facts: StabilityFacts): boolean;
  engine(plan: PoolPlan, seed: number, replication: number): PoolEngine;
  /** How requests are routed, in a sentence, and what its formulas assume besides. */
  readonly routing: string;
  readonly assumes?: string;
}
