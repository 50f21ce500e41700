import type { Gauge } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import type { Traffic } from "../traffic.js";
import { SetTable } from "./set-table.js";
import type { TableGoal } from "./table-times.js";

/** A goal by a recursion over sets of servers. It starts within the limits on traffic and never leaves them. */
export class ExactCost implements Gauge {
  level = 0;
  private readonly table: SetTable;
  private readonly goal: TableGoal;
  private readonly keptTraffic: Float64Array;
  private readonly keptMasks: Int32Array;
  private trial = 0;

  constructor(
    private readonly layout: Layout,
    traffic: Traffic,
    private readonly goalOn: (table: SetTable) => TableGoal,
  ) {
    this.table = new SetTable(layout.space, traffic);
    this.goal = goalOn(this.table);
    this.keptTraffic = this.table.traffic.slice();
    this.keptMasks = this.table.masks.slice();
    this.retune();
  }

  value(): number {
    return this.level;
  }

  /** Sums the traffic afresh, so that rounding cannot build up. */
  retune(): void {
    this.table.load(this.layout.sets);
    this.trial = this.goal();
    this.commit();
  }

  audit(): [number, number] {
    return [this.level, new ExactCost(this.layout, this.table.of, this.goalOn).level];
  }

  delta(): number {
    const { table, layout } = this;
    const { staged, stagedJobs, stagedSets } = layout;
    if (!layout.isStagedCarried()) return Number.POSITIVE_INFINITY;
    table.traffic.set(this.keptTraffic);
    table.masks.set(this.keptMasks);
    for (let i = 0; i < staged; i++) table.place(stagedJobs[i], table.masks[stagedJobs[i]], -1);
    for (let i = 0; i < staged; i++)
      if (!table.place(stagedJobs[i], table.maskOf(stagedSets[i]))) return Number.POSITIVE_INFINITY;
    this.trial = this.goal();
    return this.trial - this.level;
  }

  commit(): void {
    this.keptTraffic.set(this.table.traffic);
    this.keptMasks.set(this.table.masks);
    this.level = this.trial;
  }
}
