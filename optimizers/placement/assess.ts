import { largest, range } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";
import type { Request } from "../../src/systems/figures.js";
import { measure } from "../../src/systems/measure.js";
import type { System } from "../../src/systems/system.js";
import { type Goal, type Score, scoreFrom } from "./goals/goal.js";
import { goalOf } from "./goals/index.js";
import { modelOf } from "./models/index.js";
import { OVERLOADED } from "./models/model.js";
import { hasDown, isLarge, type Placement, type PlacementProblem, servesAll } from "./problem.js";
import { spaceOf } from "./space.js";
import { systemOf } from "./system.js";

export type Accuracy = Pick<Request, "seed" | "precision" | "exactBudget" | "samplingBudget">;

/** Where profiles can only be ranked roughly, this many of the likeliest to be the worst are measured. */
const MEASURED_PROFILES = 4;

/** Enough to rank designs. The winner's reported figures come from another sample, so its luck here does not show. */
export function rankingAccuracy(seed: number, placement: Placement, rough: boolean): Accuracy {
  const copies = placement.reduce((total, set) => total + set.length, 0);
  const budgets = rough
    ? { exactBudget: 1e8, samplingBudget: 2e8 }
    : { exactBudget: 6e8, samplingBudget: 1e9 + 1e4 * copies };
  return { seed: new Random(seed, 1).below(2 ** 31), precision: rough ? 0.01 : 0.003, ...budgets };
}

/** Scores a placement in its worst profile with the evaluators. Only a large split takes the search's own exact formula, for speed. */
export function assess(problem: PlacementProblem, placement: Placement, accuracy: Accuracy): Score {
  if (!servesAll(problem, placement)) return scoreFrom(null);
  const { demands } = problem;
  const space = spaceOf(problem);
  const isQuick = space.share && isLarge(problem) && goalOf(problem.goal).isTime && !hasDown(problem);
  let profiles = [0];
  if (isQuick || demands.length > 1) {
    const { values, exact } = modelOf(problem).screen(space, placement);
    if (isQuick && exact) return scoreFrom(largest(values) < OVERLOADED ? largest(values) : null);
    profiles = range(demands.length)
      .sort((a, b) => values[b] - values[a])
      .slice(0, exact ? 1 : MEASURED_PROFILES);
  }
  let worst = scoreFrom(0);
  for (const p of profiles) {
    const system = systemOf(problem, placement, demands[p]);
    if (system.writes.length === 0 && system.rows.every(({ rate }) => rate === 0)) continue;
    const score = assessSystem(goalOf(problem.goal), system, accuracy);
    if (score.value === null) return score;
    if (score.value > (worst.value ?? 0)) worst = score;
  }
  return worst;
}

export function assessSystem(goal: Goal, system: System, accuracy: Accuracy): Score {
  if (goal.direct) return scoreFrom(goal.direct(system));
  const figures = measure(system, { ...accuracy, overallOnly: !goal.byJob, percentiles: goal.percentiles });
  return figures.stable ? goal.read(figures) : scoreFrom(null);
}

/** How far apart two scores may be by chance or by rounding. */
export function noiseBetween(a: Score, b: Score): number {
  return Math.hypot(...[a, b].map(({ value, halfWidth }) => halfWidth?.value ?? 1e-12 * (value ?? 0)));
}
