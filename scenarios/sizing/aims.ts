// A target as the objectives and rules of a placement search.
import type { PlacementProblem } from "../../optimizers/placement/problem.js";
import type { GoalSpec } from "../../optimizers/result.js";
import { InputError } from "../../src/errors.js";
import type { Limit } from "../../src/systems/target.js";
import { checkObjective } from "../placement/check-objective.js";
import { objectiveOf } from "../pool/objective.js";
import type { PoolScenario } from "../pool/schema.js";

/** The objective that is a limit's own figure, if there is one. */
export function goalFor({ figure, level }: Limit): GoalSpec | undefined {
  if (figure === "percentiles") return { name: "percentile", percentile: level };
  if (figure === "waitPercentiles") return undefined;
  return { name: figure === "bottleneckLoad" ? "bottleneck-load" : "mean-response-time" };
}

export function isGoalFor({ name, percentile }: GoalSpec, limit: Limit): boolean {
  const own = goalFor(limit);
  return own?.name === name && own.percentile === percentile;
}

/** The scenario with the rules that its target implies. */
export function withTargetRules(scenario: PoolScenario, limits: readonly Limit[]): PoolScenario {
  const { optimize = {}, target } = scenario;
  const losses = [optimize.survive, target?.afterLoss];
  const survive = losses.includes("zone") ? "zone" : losses.find(Boolean);
  const wanted = limits.length > 1 ? (target?.bottleneckLoad ?? 1) : 1;
  const cap = Math.min(optimize.maxBottleneckLoad ?? 1, wanted);
  return {
    ...scenario,
    optimize: { ...optimize, ...(survive && { survive }), ...(cap < 1 && { maxBottleneckLoad: cap }) },
  };
}

/** The scenario set to search for one limit. An objective that it names itself stands, and the mean stands in for one that cannot be searched on. */
export function aimedAt(scenario: PoolScenario, limit: Limit, problem: PlacementProblem): PoolScenario {
  const given = scenario.optimize?.objective && objectiveOf(scenario);
  const own = goalFor(limit);
  if (given || !own || !isSearchable({ ...problem, goal: own })) return scenario;
  const { name: objective, ...levels } = own;
  return { ...scenario, optimize: { ...scenario.optimize, objective, ...levels } };
}

function isSearchable(problem: PlacementProblem): boolean {
  try {
    checkObjective(problem);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
