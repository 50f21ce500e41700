// The pieces of a placement search that run on worker threads.
import type { TaskControl } from "../../src/control.js";
import { Random } from "../../src/numeric/random.js";
import type { SolverLimits } from "../linear-program.js";
import { type Accuracy, assess, type Score } from "./assess.js";
import type { Plan } from "./effort.js";
import { BASELINES, type BaselineName, leastLoaded, leastLoadedOfFew, mendedCurrent } from "./local/baselines.js";
import { Restart } from "./local/restart.js";
import { hasCurrent, isLarge, type Placement, type PlacementProblem } from "./problem.js";
import { branchAndBound, type Proof } from "./proofs/branch-and-bound.js";
import type { Conflict } from "./proofs/conflicts.js";
import { decide, findMends, type Verdict } from "./proofs/solver-proofs.js";
import { brokenRules } from "./rules/check.js";
import { Rules } from "./space.js";

export const TASK_MODULE = import.meta.url;

export interface Setting {
  readonly problem: PlacementProblem;
  readonly plan: Plan;
  readonly seed: number;
  readonly deadline: number;
}

/** A baseline by name, or a restart by number. */
export type Entry = BaselineName | number;

export interface Contender {
  readonly entry: Entry;
  readonly placement: Placement;
  readonly score: Score;
  readonly broken: readonly string[];
}

/** A solver cannot hear Ctrl-C, and its node limit does not bound the time of one node. */
const MOST_SOLVER_SECONDS = 20;

/** Enough to rank designs. The winner's reported figures come from another sample, so its luck here does not show. */
function rankingAccuracy(seed: number, placement: Placement, rough: boolean): Accuracy {
  const copies = placement.reduce((total, set) => total + set.length, 0);
  const budgets = rough
    ? { exactBudget: 1e8, samplingBudget: 2e8 }
    : { exactBudget: 6e8, samplingBudget: 1e9 + 1e4 * copies };
  return { seed: new Random(seed, 1).below(2 ** 31), precision: rough ? 0.01 : 0.003, ...budgets };
}

/** Builds and scores one contender. A restart that finds no valid placement gives none. */
export function contend(
  { problem, plan, seed, entry, start }: Setting & { readonly entry: Entry; readonly start?: Placement },
  control: TaskControl,
): Contender | undefined {
  const rules = new Rules(problem);
  const placement =
    typeof entry === "string"
      ? BASELINES[entry](rules, new Random(seed, 2))
      : new Restart(
          rules,
          start ?? startOf(rules, entry, new Random(seed, 4, entry)),
          plan,
          new Random(seed, 3, entry),
          control,
        ).run();
  if (!placement) return undefined;
  // A lone restart on a large pool goes to the final evaluation unranked, which saves a costly sample.
  const unranked = entry === 0 && plan.restarts === 1 && problem.goal.name !== "alpha";
  const scorable = !unranked && placement.every((set) => set.length > 0);
  const score = scorable
    ? assess(problem, placement, rankingAccuracy(seed, placement, control.stopped()))
    : { value: null };
  return { entry, placement, score, broken: brokenRules(problem, placement) };
}

function startOf(rules: Rules, restart: number, random: Random): Placement {
  const { problem } = rules;
  const stayNear = Number.isFinite(problem.maxMoves) || restart % 2 === 0;
  if (stayNear && hasCurrent(problem)) return mendedCurrent(rules);
  return isLarge(problem) ? leastLoadedOfFew(rules, random) : leastLoaded(rules);
}

export function prove({ problem, plan, known }: Setting & { readonly known?: Placement }, control: TaskControl): Proof {
  return branchAndBound(new Rules(problem), known, plan.proofWork, control);
}

export function scorePrefix({ problem, seed, placement }: Setting & { readonly placement: Placement }): Score {
  return assess(problem, placement, rankingAccuracy(seed, placement, true));
}

function limitsOf({ plan, deadline }: Setting): () => SolverLimits {
  return () => ({
    nodeLimit: plan.nodeLimit,
    timeLimit: Math.min(MOST_SOLVER_SECONDS, (deadline - Date.now()) / 1000),
  });
}

export function askSolver(setting: Setting): Promise<Verdict> {
  return decide(new Rules(setting.problem), limitsOf(setting));
}

export function askForMends(setting: Setting, control: TaskControl): Promise<Conflict[]> {
  return findMends(new Rules(setting.problem), limitsOf(setting), control);
}
