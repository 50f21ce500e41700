// The proof for small problems: every placement is either visited or shown by a bound to be no better.
import type { TaskControl } from "../../../src/control.js";
import { type ExactGoal, exactGoal, exactGoalWork } from "../costs/exact-goals.js";
import { SetTable } from "../costs/set-table.js";
import type { Placement } from "../problem.js";
import type { Rules } from "../space.js";
import { countPlacements, type Level, listLevels } from "./branch-levels.js";
import { JobCounts } from "./job-counts.js";
import { alikeServers } from "./symmetry.js";

export interface Proof {
  /** Whether the search ran to its end, so that `best` is optimal or, if absent, no design exists. */
  readonly complete: boolean;
  readonly best?: Placement;
  readonly nodes: number;
}

const MOST_SERVERS = 16;
const MOST_JOBS = 400;
const MOST_CHOICES = 1e6;
/** Bounds and symmetry have not been seen to save more than this factor. */
const MOST_SAVING = 1e9;
/** A design counts as better only by more than rounding. */
const TIE = 1e-12;

/** Whether a proof is worth a try. With no design in hand it always is, since rules that cannot hold often fail early. */
export function mayBranch(rules: Rules, work: number, hasDesign: boolean): boolean {
  const { jobs, maxMoves } = rules.problem;
  if (
    rules.open.length > MOST_SERVERS ||
    jobs.length > MOST_JOBS ||
    jobs.length * 2 ** rules.open.length > MOST_CHOICES
  )
    return false;
  return (
    !hasDesign || countPlacements(listLevels(new SetTable(rules)), maxMoves) * exactGoalWork(rules) < MOST_SAVING * work
  );
}

export function branchAndBound(rules: Rules, known: Placement | undefined, work: number, control: TaskControl): Proof {
  return new Search(rules, work, control).run(known);
}

class Search {
  private readonly table: SetTable;
  private readonly goal: ExactGoal;
  /** Present for the goal that has the sharper bound. */
  private readonly jobCounts?: JobCounts;
  private readonly levels: Level[];
  /** Pairs of alike servers, as bits. While both hold the same jobs, the second takes none without the first. */
  private readonly pairs: (readonly [number, number])[];
  private readonly stored: Float64Array;
  /** The table and the counts as they stood at each depth. */
  private readonly saved: (readonly [Float64Array, Float64Array])[] = [];
  private readonly nodeWork: number;
  private readonly hasBound: boolean;
  private best?: Placement;
  private toBeat = Number.POSITIVE_INFINITY;
  private nodes = 0;

  constructor(
    private readonly rules: Rules,
    private readonly work: number,
    private readonly control: TaskControl,
  ) {
    const { goal, policy, maxMoves } = rules.problem;
    const table = new SetTable(rules);
    const onStart = policy === "cancel-on-start" && goal.name.endsWith("response-time");
    this.table = table;
    this.goal = exactGoal(table);
    this.hasBound = !onStart;
    if (goal.name === "mean-response-time" && !onStart) this.jobCounts = new JobCounts(table);
    this.nodeWork = this.jobCounts ? 40 + exactGoalWork(rules) / 2 : 100 + 2 * exactGoalWork(rules);
    this.levels = listLevels(table);
    this.pairs = alikeServers(rules, Number.isFinite(maxMoves)).flatMap((group) =>
      group.slice(1).map((k, i) => [table.maskOf([group[i]]), table.maskOf([k])] as const),
    );
    this.stored = new Float64Array(rules.room.length);
  }

  run(known?: Placement): Proof {
    const { table } = this;
    if (known) {
      table.load(known);
      [this.best, this.toBeat] = [known, this.goal() * (1 - TIE)];
      table.load(known.map(() => []));
    }
    const complete = this.extend(0, 0, 2 ** this.pairs.length - 1, 0, 0);
    return { complete, best: this.best, nodes: this.nodes };
  }

  /** Tries the choices of one job from `first` on. `tied` marks the pairs still alike. False once out of work. */
  private extend(depth: number, first: number, tied: number, moves: number, copies: number): boolean {
    const { table, rules, stored } = this;
    const counts = this.jobCounts?.counts;
    const { job, choices, laterMoves, laterCopies } = this.levels[depth];
    const { traffic, size } = rules.problem.jobs[job];
    const next = this.levels[depth + 1];
    this.saved[depth] ??= [table.traffic.slice(), counts?.slice() ?? new Float64Array(0)];
    this.saved[depth][0].set(table.traffic);
    if (counts) this.saved[depth][1].set(counts);

    for (let c = first; c < choices.length; c++) {
      const { mask, set, moves: added } = choices[c];
      if (moves + added + laterMoves > rules.problem.maxMoves) continue;
      if (copies + set.length + laterCopies > rules.problem.totalReplicas) continue;
      const stillTied = this.untie(tied, mask);
      if (stillTied < 0 || set.some((k) => stored[k] + size > rules.room[k])) continue;
      if (++this.nodes % 1024 === 0 && this.isSpent()) return false;
      table.masks[job] = mask;
      if (table.add(traffic, mask) && this.isPromising(mask, !next) && next) {
        for (const k of set) stored[k] += size;
        if (!this.extend(depth + 1, next.twin ? c : 0, stillTied, moves + added, copies + set.length)) return false;
        for (const k of set) stored[k] -= size;
      }
      this.restore(depth, mask);
    }
    table.masks[job] = 0;
    return true;
  }

  private isSpent(): boolean {
    const done = (this.nodes * this.nodeWork) / this.work;
    this.control.progress(Math.min(1, done));
    return done > 1 || this.control.stopped();
  }

  private restore(depth: number, mask: number): void {
    const { table } = this;
    const counts = this.jobCounts?.counts;
    const [traffic, saved] = this.saved[depth];
    for (let set = mask; set <= table.all; set = (set + 1) | mask) {
      table.traffic[set] = traffic[set];
      if (!counts) continue;
      counts[2 * set] = saved[2 * set];
      counts[2 * set + 1] = saved[2 * set + 1];
    }
  }

  /** The pairs still alike after a job takes `mask`, or −1 if a mirror image of that choice is tried instead. */
  private untie(tied: number, mask: number): number {
    let left = tied;
    for (let rest = tied; rest !== 0; rest &= rest - 1) {
      const pair = this.pairs[31 - Math.clz32(rest & -rest)];
      if ((mask & pair[0]) === 0 && (mask & pair[1]) !== 0) return -1;
      if ((mask & pair[0]) !== 0 && (mask & pair[1]) === 0) left ^= rest & -rest;
    }
    return left;
  }

  /** Whether the placement so far may lead to a better design. A whole one that is better becomes the best. */
  private isPromising(mask: number, whole: boolean): boolean {
    const { table, jobCounts } = this;
    if (!whole && !this.hasBound) return true;
    const value = jobCounts ? jobCounts.update(mask) : this.goal();
    if (!(value < this.toBeat)) return false;
    if (!whole) return jobCounts?.mayEndBelow(this.toBeat) ?? true;
    this.best = Array.from(table.masks, (one) => table.setOf(one));
    this.toBeat = value * (1 - TIE);
    return false;
  }
}
