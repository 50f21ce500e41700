import type { Performance } from "../../src/pulling/closed-forms.js";

/** What to tune for. Any objective may carry either limit, or both. */
export interface Goal {
  /** The most T^exponent / B, the most T, or the least B. */
  readonly objective: "ratio" | "throughput" | "balance";
  readonly exponent: number;
  readonly maxBalance?: number;
  readonly minThroughput?: number;
}

export type Limit = "maxBalance" | "minThroughput";

/** A figure this close to its limit meets it, so that rounding never rules out a window that meets it exactly. */
const ROUNDING = 1e-12;

/** A design within this share of a proven bound is proven best. */
export const PROOF_TOLERANCE = 1e-9;

export function logRatio(exponent: number, { throughput, balance }: Performance): number {
  return exponent * Math.log(throughput) - Math.log(balance);
}

/** Null when a large exponent takes the ratio out of the range of a double. */
export function objectiveValue({ objective, exponent }: Goal, performance: Performance): number | null {
  if (objective !== "ratio") return performance[objective];
  const value = Math.exp(logRatio(exponent, performance));
  return value > 1e-300 && Number.isFinite(value) ? value : null;
}

/** The objective as a logarithm, with its sign turned so that more is better. */
export function merit({ objective, exponent }: Goal, performance: Performance): number {
  if (objective === "ratio") return logRatio(exponent, performance);
  return objective === "throughput" ? Math.log(performance.throughput) : -Math.log(performance.balance);
}

export function meets(goal: Goal, limit: Limit, { throughput, balance }: Performance, slack = ROUNDING): boolean {
  if (limit === "minThroughput") return throughput >= (goal.minThroughput ?? 0) * (1 - slack);
  return balance <= (goal.maxBalance ?? Number.POSITIVE_INFINITY) * (1 + slack);
}

export function brokenLimit(goal: Goal, performance: Performance): Limit | undefined {
  return (["minThroughput", "maxBalance"] as const).find((limit) => !meets(goal, limit, performance));
}
