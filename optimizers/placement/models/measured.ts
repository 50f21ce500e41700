// The last stage for an objective that the evaluator has exactly and the search's own costs do not.
import { InputError } from "../../../src/errors.js";
import { exactCost } from "../../../src/systems/effort.js";
import { measure } from "../../../src/systems/measure.js";
import { MeasuredCost } from "../costs/measured-cost.js";
import { goalOf } from "../goals/index.js";
import type { Restart } from "../local/restart.js";
import type { Placement } from "../problem.js";
import { brokenRules } from "../rules/check.js";
import type { Space } from "../space.js";
import { leastLoaded } from "../starts/baselines.js";
import { systemOf } from "../system.js";

const MOST_JOBS = 200;
/** A percentile takes about this many times the work of the means. */
const TAIL_WORK = 150;

/** The work of one exact evaluation in every profile. Infinite if there is none. */
export function measuringWork(space: Space): number {
  const { problem, traffics } = space;
  if (problem.jobs.length > MOST_JOBS) return Number.POSITIVE_INFINITY;
  const means = exactCost(systemOf(problem, leastLoaded(space), problem.typical));
  return (
    traffics.length * (means * (goalOf(problem.goal).percentiles ? TAIL_WORK : 1) + 3e5 + 5e3 * problem.jobs.length)
  );
}

export function measuredSteps(space: Space, depth: number): number {
  const steps = Math.min(
    depth * 60 * space.problem.jobs.length * space.open.length,
    (depth * 1.5e9) / measuringWork(space),
  );
  return steps < 50 ? 0 : steps;
}

/** Infinite for a placement that breaks a rule, or that no exact method reaches. */
export function measureExactly({ problem }: Space, placement: Placement): number {
  const goal = goalOf(problem.goal);
  if (brokenRules(problem, placement).length > 0) return Number.POSITIVE_INFINITY;
  const request = { method: "exact", percentiles: goal.percentiles, overallOnly: !goal.byJob } as const;
  try {
    return Math.max(
      ...problem.demands.map((demand) => goal.read(measure(systemOf(problem, placement, demand), request)).value ?? 0),
    );
  } catch (error) {
    if (error instanceof InputError) return Number.POSITIVE_INFINITY;
    throw error;
  }
}

export function refineByMeasuring(run: Restart, steps: number): void {
  if (steps === 0 || run.control.stopped()) return;
  const cost = new MeasuredCost(run.layout, (placement) => measureExactly(run.space, placement));
  if (Number.isFinite(cost.level))
    run.anneal(cost, { steps, hot: Math.min(0.08, steps / 2e4), cold: 0.001, keepLeast: () => cost.level });
}
