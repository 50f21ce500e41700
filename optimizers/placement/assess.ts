import { alphaCoefficients } from "../../src/light-traffic/alpha.js";
import { evaluatePool } from "../../src/pools/evaluation/evaluate-pool.js";
import type { PoolOptions } from "../../src/pools/evaluation/metrics.js";
import type { AnyPool } from "../../src/pools/pool.js";
import { findBottleneck } from "../../src/pools/stability/bottleneck.js";
import { isStableLoad } from "../../src/stability.js";
import type { Baseline } from "../result.js";
import { arrivalsOf, type Placement, type PlacementProblem, poolOf } from "./problem.js";

/** The objective of a design: null when it is unstable, and with a half-width when it is an estimate. */
export type Score = Pick<Baseline, "value" | "halfWidth">;

export type Accuracy = Pick<PoolOptions, "seed" | "precision" | "exactBudget" | "samplingBudget">;

function scoreOf(value: number | null | undefined, halfWidth?: number | null): Score {
  return { value: value ?? null, ...(typeof halfWidth === "number" && { halfWidth: { value: halfWidth } }) };
}

/** Scores a placement with the evaluators, not with any search's model of them. */
export function assess(problem: PlacementProblem, placement: Placement, accuracy: Accuracy): Score {
  const { goal, jobs, policy } = problem;
  const pool = poolOf(problem, placement);
  if (goal.name === "bottleneck-load") return scoreOf(findBottleneck(pool).load);
  if (goal.name !== "max-response-time") return assessOverall(problem, pool, accuracy);
  const { classes, stable } = evaluatePool(pool, { ...accuracy, policy });
  if (!stable) return scoreOf(null);
  const timeOf = (job: number): number => jobs[job].work * (classes[job].meanResponseTime ?? 0);
  const worst = jobs.reduce((most, _, job) => (timeOf(job) > timeOf(most) ? job : most), 0);
  const halfWidth = classes[worst].halfWidth?.meanResponseTime;
  return scoreOf(timeOf(worst), halfWidth && halfWidth * jobs[worst].work);
}

/** The mean response time or α_q of any pool that carries the problem's traffic. */
export function assessOverall(problem: PlacementProblem, pool: AnyPool, accuracy: Accuracy): Score {
  const { goal, policy } = problem;
  if (goal.name === "alpha") {
    return scoreOf(isStableLoad(findBottleneck(pool).load) ? alphaCoefficients(pool, goal.order)[goal.order] : null);
  }
  const { meanJobs, halfWidth } = evaluatePool(pool, { ...accuracy, policy, overallOnly: true });
  const arrivals = arrivalsOf(problem);
  return scoreOf(meanJobs && meanJobs / arrivals, halfWidth?.meanJobs && halfWidth.meanJobs / arrivals);
}
