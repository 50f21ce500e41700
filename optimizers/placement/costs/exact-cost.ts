import type { Cost } from "../local/anneal.js";
import type { Layout } from "../local/layout.js";
import { type ExactGoal, exactGoal } from "./exact-goals.js";
import { SetTable } from "./set-table.js";

/** The goal itself, by a recursion over sets of servers. It starts within the limits on traffic and never leaves them. */
export class ExactCost implements Cost {
  value = 0;
  private readonly table: SetTable;
  private readonly goal: ExactGoal;
  private readonly keptTraffic: Float64Array;
  private readonly keptMasks: Int32Array;
  private trial = 0;

  constructor(
    private readonly layout: Layout,
    smooth = false,
  ) {
    this.table = new SetTable(layout.rules);
    this.goal = exactGoal(this.table, smooth);
    this.keptTraffic = this.table.traffic.slice();
    this.keptMasks = this.table.masks.slice();
    this.retune();
  }

  /** Sums the traffic afresh, so that rounding cannot build up. */
  retune(): void {
    this.table.load(this.layout.sets);
    this.trial = this.goal();
    this.commit();
  }

  delta(): number {
    const { table } = this;
    const { staged, stagedJobs, stagedSets, rules } = this.layout;
    for (let i = 0; i < staged; i++) if (!rules.carries(stagedJobs[i], stagedSets[i])) return Number.POSITIVE_INFINITY;
    table.traffic.set(this.keptTraffic);
    table.masks.set(this.keptMasks);
    for (let i = 0; i < staged; i++) {
      table.add(-rules.problem.jobs[stagedJobs[i]].traffic, table.masks[stagedJobs[i]]);
    }
    for (let i = 0; i < staged; i++) {
      const job = stagedJobs[i];
      table.masks[job] = table.maskOf(stagedSets[i]);
      if (!table.add(rules.problem.jobs[job].traffic, table.masks[job])) return Number.POSITIVE_INFINITY;
    }
    this.trial = this.goal();
    return this.trial - this.value;
  }

  commit(): void {
    this.keptTraffic.set(this.table.traffic);
    this.keptMasks.set(this.table.masks);
    this.value = this.trial;
  }
}
