import { findBottleneck } from "../../src/pools/stability/bottleneck.js";
import type { Run } from "../run-control.js";
import type { Score } from "./assess.js";
import { DesignFinder, type Finding } from "./find-design.js";
import { type Placement, type PlacementProblem, poolOf } from "./problem.js";
import { Rules } from "./space.js";

/** α_q alone would overload the fastest servers, so by default its load is capped halfway between the least and 1. */
export async function findUnderCap(
  given: PlacementProblem,
  effort: number,
  run: Run,
): Promise<{ rules: Rules; finder: DesignFinder; finding: Finding }> {
  if (given.goal.name !== "alpha" || given.maxBottleneckLoad < 1) {
    const rules = new Rules(given);
    const finder = new DesignFinder(rules, effort, run);
    return { rules, finder, finding: await finder.find() };
  }
  const even = await findUnderCap({ ...given, goal: { name: "bottleneck-load" } }, effort / 4, run);
  const { placement } = even.finding;
  if (!placement) return { ...even, rules: new Rules(given), finding: { ...even.finding, baselines: [] } };
  const rules = new Rules({ ...given, maxBottleneckLoad: (1 + findBottleneck(poolOf(given, placement)).load) / 2 });
  const finder = new DesignFinder(rules, effort, run);
  return { rules, finder, finding: await finder.find(placement) };
}

/** Placements are discrete, so a cap can bind on a design that stays well under it. */
export async function capBinds(
  problem: PlacementProblem,
  design: Placement,
  score: Score,
  effort: number,
  run: Run,
): Promise<boolean> {
  const finder = new DesignFinder(new Rules({ ...problem, maxBottleneckLoad: 1 }), effort / 4, run);
  const [free] = await finder.contend([0], design);
  const isOver = free && findBottleneck(poolOf(problem, free.placement)).load > problem.maxBottleneckLoad * (1 + 1e-11);
  return isOver === true && (free.score.value ?? 0) < (score.value ?? 0) * (1 - 1e-9);
}
