import { standingOf } from "../../src/systems/standing.js";
import type { Run } from "../run-control.js";
import { DesignFinder, type Finding, type FindOptions } from "./find-design.js";
import type { Score } from "./goals/goal.js";
import { goalOf } from "./goals/index.js";
import type { Placement, PlacementProblem } from "./problem.js";
import { systemOf } from "./system.js";

export interface Search {
  readonly finder: DesignFinder;
  readonly finding: Finding;
}

function capped(problem: PlacementProblem, maxBottleneckLoad: number): PlacementProblem {
  return { ...problem, settings: { ...problem.settings, maxBottleneckLoad } };
}

function greatestLoad(problem: PlacementProblem, placement: Placement): number {
  return Math.max(...problem.demands.map((demand) => standingOf(systemOf(problem, placement, demand)).load));
}

/** An objective that needs a cap and has none gets one halfway between the least load and 1. */
export async function findUnderCap(
  given: PlacementProblem,
  effort: number,
  run: Run,
  options?: FindOptions,
): Promise<Search> {
  const finder = new DesignFinder(given, effort, run);
  if (!goalOf(given.goal).needsCap || (given.settings.maxBottleneckLoad ?? 1) < 1)
    return { finder, finding: await finder.find(options) };
  const even = await findUnderCap(capped({ ...given, goal: { name: "bottleneck-load" } }, 1), effort / 4, run, options);
  const { placement: start } = even.finding;
  if (!start) return { finder, finding: { ...even.finding, baselines: [] } };
  return findUnderCap(capped(given, (1 + greatestLoad(given, start)) / 2), effort, run, { ...options, start });
}

/** The cap on the load, if there is one. Placements are discrete, so it can bind on a design that stays well under it. */
export async function capOf(
  problem: PlacementProblem,
  design: Placement,
  score: Score,
  effort: number,
  run: Run,
): Promise<{ load: number; binds: boolean } | undefined> {
  const { maxBottleneckLoad: load = 1 } = problem.settings;
  if (load >= 1) return undefined;
  const [free] = run.stoppedEarly
    ? []
    : await new DesignFinder(capped(problem, 1), effort / 4, run).contend([0], design);
  const isOver = free !== undefined && greatestLoad(problem, free.placement) > load * (1 + 1e-11);
  return { load, binds: isOver && (free.score.value ?? 0) < (score.value ?? 0) * (1 - 1e-9) };
}
