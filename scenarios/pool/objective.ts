import { goalOf } from "../../optimizers/placement/goals/index.js";
import type { Baseline, GoalSpec } from "../../optimizers/result.js";
import { InputError } from "../../src/errors.js";
import type { PoolEvaluation } from "./result.js";
import type { PoolScenario } from "./schema.js";

/** The scenario's objective, with its defaults. */
export function objectiveOf({ optimize = {} }: PoolScenario): GoalSpec {
  const { objective: name = "mean-response-time", order, percentile } = optimize;
  if (order !== undefined && name !== "alpha") {
    throw new InputError("Only the objective alpha has an order.", 'Add "objective: alpha", or remove it.', [
      "optimize",
      "order",
    ]);
  }
  if (percentile !== undefined && name !== "percentile") {
    throw new InputError("Only the objective percentile has a level.", 'Add "objective: percentile", or remove it.', [
      "optimize",
      "percentile",
    ]);
  }
  return {
    name,
    ...(name === "alpha" && { order: order ?? 2 }),
    ...(name === "percentile" && { percentile: percentile ?? 99 }),
  };
}

/** An objective's value, read from its design's evaluation so that the two agree even where both are estimates. */
export function scoreOf(evaluation: PoolEvaluation, spec: GoalSpec): Pick<Baseline, "value" | "halfWidth"> {
  return goalOf(spec).read({ ...evaluation, rows: evaluation.jobs });
}
