import { alphaCoefficients } from "../../src/light-traffic/alpha.js";
import { sum } from "../../src/numeric/arrays.js";
import { evaluatePool } from "../../src/pools/evaluation/evaluate-pool.js";
import type { PoolOptions } from "../../src/pools/evaluation/metrics.js";
import { findBottleneck } from "../../src/pools/stability/bottleneck.js";
import { isStableLoad } from "../../src/stability.js";
import { poolAt, type WeightsProblem } from "./problem.js";

export interface Measure {
  /** Null for an unstable pool. */
  readonly value: number | null;
  /** Present when the value is an estimate. */
  readonly halfWidth?: { readonly value: number };
  readonly bottleneckLoad: number;
}

/** The objective at some shares, by the evaluators rather than by the search's own arithmetic. */
export function measureShares(problem: WeightsProblem, shares: readonly number[], options: PoolOptions): Measure {
  const { jobs, objective, order, policy, method } = problem;
  const pool = poolAt(problem, shares);
  const bottleneckLoad = findBottleneck(pool).load;
  if (!isStableLoad(bottleneckLoad)) return { value: null, bottleneckLoad };
  if (objective === "alpha") return { value: alphaCoefficients(pool, order)[order], bottleneckLoad };

  const byJob = objective === "max-response-time" && jobs.length > 1;
  const { exact, meanJobs, halfWidth, classes } = evaluatePool(pool, {
    ...options,
    policy,
    method,
    overallOnly: !byJob,
  });
  const arrivals = sum(jobs.map(({ rate }) => rate));
  let [value, width] = [(meanJobs ?? 0) / arrivals, (halfWidth?.meanJobs ?? 0) / arrivals];
  let first = 0;
  for (const {
    work,
    options: { length },
  } of byJob ? jobs : []) {
    const rows = classes.slice(first, first + length);
    const time = work * sum(rows.map((row, o) => shares[first + o] * (row.meanResponseTime ?? 0)));
    if (time > value) {
      [value, width] = [
        time,
        work * sum(rows.map((row, o) => shares[first + o] * (row.halfWidth?.meanResponseTime ?? 0))),
      ];
    }
    first += length;
  }
  return { value, ...(!exact && { halfWidth: { value: width } }), bottleneckLoad };
}
