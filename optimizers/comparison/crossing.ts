import { sum } from "../../src/numeric/arrays.js";
import { findRoot } from "../../src/numeric/root.js";
import { evaluatePool } from "../../src/pools/evaluation/evaluate-pool.js";
import { planParts } from "../../src/pools/exact/solve.js";
import { type AnalyticPolicy, type AnyPool, scaleTraffic } from "../../src/pools/pool.js";
import { mergeTwins } from "../../src/pools/structure/merge-twins.js";

/** A candidate at load 1. */
export interface Contender {
  readonly pool: AnyPool;
  readonly policy: AnalyticPolicy;
  readonly arrivals: number;
}

/** The work of one exact evaluation, in inner-loop steps. Infinite if there is no exact method. */
export function exactCost(pool: AnyPool, policy: AnalyticPolicy): number {
  const waiting = policy === "cancel-on-start";
  const parts = planParts(mergeTwins(pool, waiting, () => false).pool, waiting, Number.MAX_VALUE / 2);
  return sum(parts.map(({ chosen }) => chosen?.means.cost ?? Number.POSITIVE_INFINITY));
}

/** The load, between two, at which the exact delays of two candidates cross. */
export function crossingLoad(pair: readonly [Contender, Contender], low: number, high: number): number {
  const difference = (load: number): number => {
    const [first, second] = pair.map(({ pool, policy, arrivals }) => {
      const { meanJobs } = evaluatePool(scaleTraffic(pool, load), { policy, overallOnly: true });
      // Inverse delays stay finite as a candidate becomes unstable.
      return meanJobs === null ? 0 : arrivals / meanJobs;
    });
    return first - second;
  };
  return findRoot(difference, low, high, 1e-6);
}
