// The pieces of a placement search that run on worker threads.
import type { TaskControl } from "../../src/control.js";
import { Random } from "../../src/numeric/random.js";
import type { SolverLimits } from "../linear-program.js";
import { assess, rankingAccuracy } from "./assess.js";
import type { Score } from "./goals/goal.js";
import { goalOf } from "./goals/index.js";
import { Restart } from "./local/restart.js";
import { type Economy, economize, type Thrift } from "./migration/thrift.js";
import { modelOf } from "./models/index.js";
import type { Plan } from "./models/model.js";
import { hasCurrent, type Placement, type PlacementProblem } from "./problem.js";
import { branchAndBound, type Proof } from "./proofs/branch-and-bound.js";
import { decide, findFixes, type Verdict } from "./proofs/solver-proofs.js";
import { type Breach, brokenRules } from "./rules/check.js";
import type { Conflict } from "./rules/rule.js";
import { spaceOf } from "./space.js";
import { BASELINES, type BaselineName } from "./starts/baselines.js";

const TASKS = { askForFixes, askSolver, contend, prove, saveMoves, scoreState };

/** The name under which `worker.ts` lists one of these tasks. */
export function taskName(work: unknown): keyof typeof TASKS {
  const found = Object.entries(TASKS).find(([, task]) => task === work);
  if (!found) throw new Error("This task is missing from TASKS.");
  return found[0] as keyof typeof TASKS;
}

export interface Setting {
  readonly problem: PlacementProblem;
  readonly plan: Plan;
  readonly seed: number;
}

/** A baseline by name, or a restart by number. */
export type Entry = BaselineName | number;

export interface Contender {
  readonly entry: Entry;
  readonly placement: Placement;
  readonly score: Score;
  readonly broken: readonly Breach[];
  /** True for a lone design that was not scored, to save a costly sample. */
  readonly unranked?: boolean;
}

/** A solver's node limit does not bound the time of one node. */
const MOST_SOLVER_SECONDS = 20;

/** The work for branch-and-bound. */
export function proofWork({ effort }: Plan): number {
  return 2e9 * effort;
}

/** Builds and scores one contender. A restart that finds no valid placement gives none. */
export function contend(
  setting: Setting & { readonly entry: Entry; readonly start?: Placement; readonly placement?: Placement },
  control: TaskControl,
): Contender | undefined {
  const { problem, plan, seed, entry } = setting;
  // After a stop, only what is needed to have a design and to compare it with today's is still done.
  if (
    control.stopped() &&
    (typeof entry === "number" ? entry > 0 : entry !== "current" && entry !== "least-loaded greedy")
  )
    return undefined;
  const placement =
    setting.placement ??
    (typeof entry === "string"
      ? BASELINES[entry].build(spaceOf(problem), new Random(seed, 2))
      : search(setting, entry, control));
  if (!placement) return undefined;
  const broken = brokenRules(problem, placement);
  const unranked =
    entry === 0 && plan.restarts === 1 && !spaceOf(problem).share && goalOf(problem.goal).isTime && !setting.placement;
  const score = unranked
    ? { value: null }
    : assess(problem, placement, rankingAccuracy(seed, placement, control.stopped() || plan.effort < 0.1));
  return { entry, placement, score, broken, unranked };
}

function search(
  { problem, plan, seed, start }: Setting & { readonly start?: Placement },
  restart: number,
  control: TaskControl,
): Placement | undefined {
  const guide = modelOf(problem).guide?.(problem, restart) ?? problem;
  const [space, model] = [spaceOf(guide), modelOf(guide)];
  const nearCurrent = hasCurrent(problem) && (space.hasMoveBudget || restart % 2 === 0);
  const first = start ?? model.start(space, new Random(seed, 4, restart), nearCurrent);
  const run = new Restart(space, first, model.headroom(space), new Random(seed, 3, restart), control);
  const own = guide === problem ? plan : model.plan(space, plan.effort);
  if (!run.repair(own.modelSteps, space.hasMoveBudget)) return undefined;
  model.improve(run, own);
  return run.layout.sets;
}

export function prove({ problem, plan, known }: Setting & { readonly known?: Placement }, control: TaskControl): Proof {
  return branchAndBound(spaceOf(problem), known, proofWork(plan), control);
}

export function saveMoves(
  { problem, plan, seed, ...thrift }: Setting & Thrift,
  control: TaskControl,
): Economy | undefined {
  return economize(problem, thrift, plan.effort, seed, control);
}

export function scoreState(
  { problem, seed, placement }: Setting & { readonly placement: Placement },
  control: TaskControl,
): Score | undefined {
  return control.stopped() ? undefined : assess(problem, placement, rankingAccuracy(seed, placement, true));
}

function limitsOf({ plan }: Setting, control: TaskControl): SolverLimits {
  return { nodeLimit: Math.ceil(2000 * plan.effort), timeLimit: MOST_SOLVER_SECONDS, stopped: () => control.stopped() };
}

export function askSolver(setting: Setting, control: TaskControl): Promise<Verdict> {
  return decide(spaceOf(setting.problem), limitsOf(setting, control));
}

export function askForFixes(setting: Setting, control: TaskControl): Promise<Conflict[]> {
  return findFixes(spaceOf(setting.problem), limitsOf(setting, control));
}
