// From a problem to its best known placement, or to the reasons why there is none.
import type { TaskControl } from "../../src/control.js";
import { largest, range, smallest } from "../../src/numeric/arrays.js";
import { runTasks } from "../parallel.js";
import type { Run } from "../run-control.js";
import { noiseBetween } from "./assess.js";
import type { Score } from "./goals/goal.js";
import { goalOf } from "./goals/index.js";
import { costOfMoving } from "./migration/moves.js";
import { modelOf } from "./models/index.js";
import type { Plan } from "./models/model.js";
import { hasCurrent, isLarge, type Placement, type PlacementProblem } from "./problem.js";
import { mayBranch } from "./proofs/branch-and-bound.js";
import { findConflicts } from "./proofs/conflicts.js";
import { fitsSolver } from "./proofs/integer-program.js";
import { brokenRules } from "./rules/check.js";
import type { Conflict } from "./rules/rule.js";
import { type Space, spaceOf } from "./space.js";
import { baselinesFor } from "./starts/baselines.js";
import {
  askForFixes,
  askSolver,
  type Contender,
  contend,
  type Entry,
  proofWork,
  prove,
  type Setting,
  taskName,
} from "./tasks.js";

export interface Finding {
  readonly placement?: Placement;
  /** The placement's score on the sample that ranked the baselines, if it has one. */
  readonly score?: Score;
  /** The method that proved the placement best, or that none exists. */
  readonly proof?: string;
  /** Where the problem is `hedged`: the search's own designs, which may do better after a loss than the best without one. */
  readonly hedges?: readonly Placement[];
  readonly baselines: readonly Contender[];
  /** With no placement: what stands in the way. */
  readonly conflicts: readonly Conflict[];
}

export interface FindOptions {
  /** A placement to start from. */
  readonly start?: Placement;
  /** True takes `start`, which must keep the rules, as the design. */
  readonly keep?: boolean;
  /** True asks only for a good design soon: no baselines but greedy, no fixes, and no proof unless `prove` asks. */
  readonly brisk?: boolean;
  readonly prove?: boolean;
}

/** Only small problems get fixes from the solver once counting has already given one. */
const MOST_PAIRS_TO_FIX = 1500;

/** No placement has a lower objective. `design` is any valid one. */
export function lowerBound(space: Space, design: Placement): number {
  const goal = goalOf(space.problem.goal);
  const heaviest = space.traffics.toSorted((a, b) => b.total - a.total).slice(0, 6);
  return largest(heaviest.map((traffic) => (traffic.total > 0 ? goal.bound(space, traffic, design) : 0)));
}

export class DesignFinder {
  readonly space: Space;
  private planned?: Plan;

  constructor(
    readonly problem: PlacementProblem,
    private readonly effort: number,
    private readonly run: Run,
  ) {
    this.space = spaceOf(problem);
  }

  /** Only for a problem in which each job has enough servers to choose from. */
  get plan(): Plan {
    this.planned ??= modelOf(this.problem).plan(this.space, this.effort);
    return this.planned;
  }

  /** Runs a task once for each of `extras`, which add to the setting. */
  each<Extra, Output>(
    stage: string,
    work: (input: Setting & Extra, control: TaskControl) => Output | Promise<Output>,
    extras: readonly Extra[],
    quick = false,
    plan = this.plan,
  ): Promise<Output[]> {
    const inputs = extras.map((extra) => ({ problem: this.problem, plan, seed: this.run.seed, ...extra }));
    return runTasks({ stage, name: taskName(work), work, quick }, inputs, this.run);
  }

  async find({ start, keep, brisk, prove: wantsProof = !brisk }: FindOptions = {}): Promise<Finding> {
    const { space, problem, run } = this;
    const conflicts = findConflicts(space);
    if (conflicts.length > 0) return this.explain({ proof: "counting", baselines: [], conflicts }, brisk);

    // Greedy goes first: if the objective is past a limit, its score is refused before the search gets far.
    const names = brisk ? [] : baselinesFor(space);
    if (keep) return { placement: start, baselines: baselinesAmong(await this.contend(names), names), conflicts: [] };
    const others = names.filter((name) => name !== "least-loaded greedy");
    const restarts = range(space.allFixed ? 0 : this.plan.restarts);
    const contenders = this.inReach(await this.contend(["least-loaded greedy", ...restarts, ...others], start));
    const own = contenders.filter(({ entry, broken }) => typeof entry === "number" && broken.length === 0);
    const found = {
      ...{ baselines: baselinesAmong(contenders, names), conflicts: [] },
      ...(problem.hedged && { hedges: own.map(({ placement }) => placement) }),
    };
    const best = bestOf(space, contenders);
    let known = best?.placement ?? (start && brokenRules(problem, start).length === 0 ? start : undefined);
    const result = (placement?: Placement, proof?: string): Finding => ({
      ...{ ...found, placement, proof },
      ...(best && placement === best.placement && !best.unranked && { score: best.score }),
    });
    if (known && isOnlyChoice(space)) return result(known, "counting: the rules allow no other");
    if (best && !wantsProof) return result(known);
    if (best && meetsBound(space, best)) return result(known, "a lower bound that it meets");

    if (mayBranch(space, proofWork(this.plan), known !== undefined) && !run.stopped()) {
      const quick = space.open.length * problem.jobs.length <= 20 && this.plan.measuredSteps === 0;
      const [proof] = await this.each("Proving", prove, [{ known }], quick);
      if (proof.complete) return this.explain(result(proof.best, "branch-and-bound over all placements"), brisk);
      if (known || proof.best) return result(known ? proof.best : await this.improved(proof.best as Placement));
    }
    if (known || !fitsSolver(space) || run.stopped() || !wantsProof) return result(known);
    const [{ design, proof }] = await this.each("Solving", askSolver, [{}]);
    known = design && (await this.improved(design));
    return this.explain(result(known, proof), brisk);
  }

  async contend(entries: readonly Entry[], start?: Placement): Promise<Contender[]> {
    const extras = entries.map((entry) => ({ entry, ...(typeof entry === "number" && { start }) }));
    return (await this.each("Searching", contend, extras, this.plan.quick)).filter((one) => one !== undefined);
  }

  /** The contenders of another problem with the same jobs and servers, scored and checked on this one. */
  async rescore(contenders: readonly Pick<Contender, "entry" | "placement">[]): Promise<Contender[]> {
    const quick = this.plan.quick || this.space.share !== undefined;
    return (await this.each("Checking", contend, contenders, quick)).filter((one) => one !== undefined);
  }

  /** A stop leaves no time to bring a large design made from scratch near today's, so only those that began there count. */
  private inReach(contenders: Contender[]): Contender[] {
    if (!(this.run.stopped() && isLarge(this.problem) && hasCurrent(this.problem))) return contenders;
    const near = contenders.filter(({ entry }) => entry === 0 || entry === "current");
    return bestOf(this.space, near) ? near : contenders;
  }

  private async improved(design: Placement): Promise<Placement> {
    return bestOf(this.space, await this.contend(range(this.plan.restarts), design))?.placement ?? design;
  }

  /** Adds the solver's fixes to a proof that no design exists. */
  private async explain(finding: Finding, brisk?: boolean): Promise<Finding> {
    const { space, run, effort } = this;
    const { placement, proof, conflicts } = finding;
    const small = conflicts.length === 0 || space.open.length * space.problem.jobs.length <= MOST_PAIRS_TO_FIX;
    if (placement || !proof || brisk || !small || !fitsSolver(space) || run.stopped()) return finding;
    const [fixes] = await this.each("Seeking fixes", askForFixes, [{}], false, { effort } as Plan);
    // A change that both found is needed and is enough.
    const isIn = (list: readonly Conflict[], { change }: Conflict): boolean =>
      change !== undefined && list.some((other) => other.change?.key === change.key && other.change.to === change.to);
    const counted = conflicts.map((conflict) => (isIn(fixes, conflict) ? { ...conflict, sufficient: true } : conflict));
    return { ...finding, conflicts: [...counted, ...fixes.filter((fix) => !isIn(conflicts, fix))] };
  }
}

function baselinesAmong(contenders: readonly Contender[], names: readonly Entry[]): Contender[] {
  return names.flatMap((name) => contenders.filter(({ entry, unranked }) => entry === name && !unranked));
}

/**
 * Of the valid contenders that cannot be told from the best, the one that moves least. With no score, a search's design
 * comes first and a baseline last.
 */
export function bestOf(space: Space, contenders: readonly Contender[]): Contender | undefined {
  // A simulation may find that the queues grow although the rules hold, and then there is no score.
  const scored = ({ entry, score, unranked }: Contender): number =>
    unranked ? (entry === 0 ? 0 : Number.MAX_VALUE) : (score.value ?? Number.POSITIVE_INFINITY);
  const valid = contenders
    .filter((one) => one.broken.length === 0 && Number.isFinite(scored(one)))
    .sort((a, b) => scored(a) - scored(b));
  if (valid.length === 0 || !hasCurrent(space.problem)) return valid[0];
  const tied = valid.filter((one) => scored(one) - scored(valid[0]) <= noiseBetween(one.score, valid[0].score));
  const costs = tied.map(({ placement }) => costOfMoving(space, placement).burden);
  return tied[costs.indexOf(smallest(costs))];
}

/** Where the bound is quick and tight, a design that meets it needs no other proof. */
function meetsBound(space: Space, { placement, score }: Contender): boolean {
  const tight = space.share !== undefined || goalOf(space.problem.goal).mayOverload;
  if (!tight || score.halfWidth || score.value === null || space.open.length > 16) return false;
  return score.value <= lowerBound(space, placement) * (1 + 1e-12);
}

function isOnlyChoice(space: Space): boolean {
  const frozen = !space.ordered && space.tallies.some((tally) => tally.countsNew && tally.whole && tally.most(0) < 1);
  return space.problem.jobs.every(({ minReplicas, current }, j) =>
    frozen ? current.length === minReplicas : space.isFixed(j),
  );
}
