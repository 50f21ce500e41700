import { SetTable } from "../costs/set-table.js";
import { isWaiting, type TableGoal } from "../costs/table-times.js";
import { goalOf } from "../goals/index.js";
import type { Placement } from "../problem.js";
import type { Brancher, Choice } from "../proofs/choices.js";
import { JobCounts } from "../proofs/job-counts.js";
import { sizesOf } from "../sizes.js";
import type { Space } from "../space.js";
import { measureExactly, measuringWork } from "./measured.js";
import { isTableExact, tableFormOf, tableWorkOf } from "./pooled-effort.js";

/** A placement that is built job by job, on one table of all sets of servers for each profile. */
export class TableBrancher implements Brancher {
  readonly exact: boolean;
  readonly prunes: boolean;
  readonly nodeWork: number;
  private readonly tables: SetTable[];
  private readonly goals: TableGoal[];
  /** Present for the goal that has the sharper bound. */
  private readonly jobCounts?: JobCounts;
  private readonly measured: boolean;
  /** The tables and the counts as they stood at each depth. */
  private readonly saved: Float64Array[][] = [];
  private count = 0;

  constructor(private readonly space: Space) {
    const goal = goalOf(space.problem.goal);
    this.tables = space.traffics.map((traffic) => new SetTable(space, traffic));
    this.goals = this.tables.map((table) => tableFormOf(space).on(table, false));
    // A percentile has no form on a table, but the evaluator has it exactly for every placement.
    this.measured = !goal.table && !isWaiting(space) && sizesOf(space).oneMean && Number.isFinite(measuringWork(space));
    this.exact = isTableExact(space) || this.measured;
    this.prunes = isTableExact(space) && !(isWaiting(space) && goal.isTime);
    if (this.prunes && goal.table?.isMean && this.tables.length === 1 && !space.typical.hasWrites)
      this.jobCounts = new JobCounts(this.tables[0]);
    this.nodeWork = this.measured
      ? measuringWork(space)
      : this.jobCounts
        ? 40 + tableWorkOf(space) / 2
        : 100 + 2 * tableWorkOf(space);
  }

  enter(depth: number): void {
    const arrays = [...this.tables.map(({ traffic }) => traffic), ...(this.jobCounts ? [this.jobCounts.counts] : [])];
    this.saved[depth] ??= arrays.map((array) => array.slice());
    for (let i = 0; i < arrays.length; i++) this.saved[depth][i].set(arrays[i]);
  }

  place(job: number, { mask }: Choice): boolean {
    let within = true;
    for (const table of this.tables) within = table.place(job, mask) && within;
    if (within && this.jobCounts) this.count = this.jobCounts.update(mask);
    return within;
  }

  undo(job: number, { mask }: Choice, depth: number): void {
    const saved = this.saved[depth];
    for (let p = 0; p < this.tables.length; p++) {
      const { traffic, masks, all, of } = this.tables[p];
      masks[job] = 0;
      if (of.writes[job] > 0) traffic.set(saved[p]);
      else for (let set = mask; set <= all; set = (set + 1) | mask) traffic[set] = saved[p][set];
    }
    if (!this.jobCounts) return;
    const { counts } = this.jobCounts;
    for (let set = mask, { all } = this.tables[0]; set <= all; set = (set + 1) | mask) {
      counts[2 * set] = saved[1][2 * set];
      counts[2 * set + 1] = saved[1][2 * set + 1];
    }
  }

  mayBeat(toBeat: number): boolean {
    if (!this.prunes) return true;
    if (!this.jobCounts) return this.goals.every((goal) => goal() < toBeat);
    const jobs = toBeat * this.space.peak.arrivals;
    return this.count < jobs && this.jobCounts.mayEndBelow(jobs);
  }

  value(sets: Placement): number {
    if (this.measured) return measureExactly(this.space, sets);
    return this.jobCounts ? this.count / this.space.peak.arrivals : Math.max(...this.goals.map((goal) => goal()));
  }

  valueOfWhole(placement: Placement): number {
    if (this.measured) return measureExactly(this.space, placement);
    for (const table of this.tables) table.load(placement);
    const value = Math.max(...this.goals.map((goal) => goal()));
    for (const table of this.tables) table.load(placement.map(() => []));
    return value;
  }
}
