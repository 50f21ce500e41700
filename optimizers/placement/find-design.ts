// From a problem to its best known placement, or to the reasons why there is none.
import type { TaskControl } from "../../src/control.js";
import { range, smallest } from "../../src/numeric/arrays.js";
import { findBottleneck } from "../../src/pools/stability/bottleneck.js";
import { runTasks } from "../parallel.js";
import type { Run } from "../run-control.js";
import { type Plan, planEffort } from "./effort.js";
import { BASELINES } from "./local/baselines.js";
import { movesTo } from "./migration/moves.js";
import { hasCurrent, type Placement, poolOf } from "./problem.js";
import { mayBranch } from "./proofs/branch-and-bound.js";
import { type Conflict, findConflicts } from "./proofs/conflicts.js";
import { fitsSolver } from "./proofs/integer-program.js";
import type { Rules } from "./space.js";
import {
  askForMends,
  askSolver,
  type Contender,
  contend,
  type Entry,
  prove,
  type Setting,
  TASK_MODULE,
} from "./tasks.js";

export interface Finding {
  readonly placement?: Placement;
  /** The method that proved the placement best, or that none exists. */
  readonly proof?: string;
  readonly baselines: readonly Contender[];
  /** With no placement: what stands in the way. */
  readonly conflicts: readonly Conflict[];
}

/** Only small problems get mends from the solver once counting has already given one. */
const MOST_PAIRS_TO_MEND = 1500;

export class DesignFinder {
  readonly plan: Plan;
  private readonly setting: Setting;

  constructor(
    private readonly rules: Rules,
    effort: number,
    private readonly run: Run,
  ) {
    this.plan = planEffort(rules, effort);
    this.setting = { problem: rules.problem, plan: this.plan, seed: run.seed, deadline: run.deadline };
  }

  /** Runs a task once for each of `extras`, which add to the setting. */
  each<Extra, Output>(
    stage: string,
    work: (input: Setting & Extra, control: TaskControl) => Output | Promise<Output>,
    extras: readonly Extra[],
    quick = false,
  ): Promise<Output[]> {
    const inputs = extras.map((extra) => ({ ...this.setting, ...extra }));
    return runTasks({ stage, module: TASK_MODULE, work, quick }, inputs, this.run);
  }

  /** `start` is a valid placement, if one is known. */
  async find(start?: Placement): Promise<Finding> {
    const { rules, plan, run } = this;
    const conflicts = findConflicts(rules);
    if (conflicts.length > 0) return this.explain({ proof: "counting", baselines: [], conflicts });

    // Greedy goes first: if the objective is past a limit, its score is refused before the search gets far.
    const others: Entry[] = [...(hasCurrent(rules.problem) ? ["current" as const] : []), "round-robin", "random"];
    const contenders = await this.contend(["least-loaded greedy", ...range(plan.restarts), ...others], start);
    const baselines = Object.keys(BASELINES).flatMap((name) => contenders.filter(({ entry }) => entry === name));
    const found = { baselines, conflicts: [] };
    let known = bestOf(rules, contenders) ?? start;
    if (known && isOnlyChoice(rules))
      return { ...found, placement: known, proof: "counting: the rules allow no other" };

    if (known && isEven(rules, known)) return { ...found, placement: known, proof: "counting" };
    if (mayBranch(rules, plan.proofWork, known !== undefined) && !run.stopped()) {
      const [{ best, complete }] = await this.each(
        "Proving",
        prove,
        [{ known }],
        rules.open.length * rules.problem.jobs.length <= 20,
      );
      if (complete) return this.explain({ ...found, placement: best, proof: "branch-and-bound over all placements" });
      known = best;
    }
    if (known || !fitsSolver(rules) || run.stopped()) return { ...found, placement: known };
    const [{ design, proof }] = await this.each("Solving", askSolver, [{}]);
    if (!design) return this.explain({ ...found, proof });
    return { ...found, placement: bestOf(rules, await this.contend(range(plan.restarts), design)) ?? design };
  }

  async contend(entries: readonly Entry[], start?: Placement): Promise<Contender[]> {
    const extras = entries.map((entry) => ({ entry, start }));
    return (await this.each("Searching", contend, extras, this.plan.quick)).filter((one) => one !== undefined);
  }

  /** Adds the solver's mends to a proof that no design exists. */
  private async explain(finding: Finding): Promise<Finding> {
    const { rules, run } = this;
    const { placement, proof, conflicts } = finding;
    const small = conflicts.length === 0 || rules.open.length * rules.problem.jobs.length <= MOST_PAIRS_TO_MEND;
    if (placement || !proof || !small || !fitsSolver(rules) || run.stopped()) return finding;
    const [mends] = await this.each("Seeking mends", askForMends, [{}]);
    // A mend that both found is needed and is enough.
    const isIn = (list: readonly Conflict[], { mend }: Conflict): boolean => list.some((other) => other.mend === mend);
    const counted = conflicts.map((conflict) => (isIn(mends, conflict) ? { ...conflict, sufficient: true } : conflict));
    return { ...finding, conflicts: [...counted, ...mends.filter((mend) => !isIn(conflicts, mend))] };
  }
}

/** Of the valid contenders that cannot be told from the best, the one with the fewest moves. One with no score wins. */
function bestOf(rules: Rules, contenders: readonly Contender[]): Placement | undefined {
  const scored = ({ score }: Contender): number => score.value ?? 0;
  const valid = contenders.filter(({ broken }) => broken.length === 0).sort((a, b) => scored(a) - scored(b));
  if (valid.length === 0 || !hasCurrent(rules.problem)) return valid[0]?.placement;
  const noise = ({ score }: Contender): number => score.halfWidth?.value ?? 1e-12 * (score.value ?? 0);
  const tied = valid.filter((one) => scored(one) - scored(valid[0]) <= Math.hypot(noise(one), noise(valid[0])));
  const moves = tied.map(({ placement }) => movesTo(rules, placement).length);
  return tied[moves.indexOf(smallest(moves))].placement;
}

/** No bottleneck is less loaded than the pool as a whole. */
function isEven({ problem, traffic, capacity }: Rules, placement: Placement): boolean {
  return (
    problem.goal.name === "bottleneck-load" &&
    findBottleneck(poolOf(problem, placement)).load <= (traffic / capacity) * (1 + 1e-12)
  );
}

function isOnlyChoice(rules: Rules): boolean {
  const { jobs, maxMoves } = rules.problem;
  return jobs.every(
    ({ minReplicas, current }, j) => (maxMoves === 0 ? current : rules.choices(j)).length === minReplicas,
  );
}
