import { largest, sum } from "../../../src/numeric/arrays.js";
import type { Gauge } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import type { Traffic } from "../traffic.js";
import { raised } from "./combined-costs.js";
import { TrialLoads } from "./split-cost.js";

/** The slowest job's mean response time under a fixed split. A move costs a pass over the jobs of the servers that it changes. */
export class WorstJobCost implements Gauge {
  level = 0;
  private readonly loads: TrialLoads;
  private readonly waits: Float64Array;
  private readonly times: Float64Array;
  private reference = 1;
  private total = 0;
  /** The staged move's jobs and servers, with their new times and waits. */
  private readonly trialTimes = new Map<number, number>();
  private readonly trialWaits: number[] = [];
  private trialTotal = 0;

  constructor(
    private readonly layout: Layout,
    traffic: Traffic,
    private readonly squarings: number,
  ) {
    this.loads = new TrialLoads(layout.space, traffic, layout.sets);
    this.waits = Float64Array.from(layout.held, (_, k) => this.loads.wait(k));
    this.times = Float64Array.from(layout.sets, (set, job) => this.loads.timeOf(job, set, this.waits));
    this.retune();
  }

  value(): number {
    return largest(this.times);
  }

  retune(): void {
    this.reference = this.value();
    this.total = sum(this.times.map((time) => this.power(time)));
    this.level = this.levelAt(this.total);
  }

  audit(): [number, number] {
    return [this.level, new WorstJobCost(this.layout, this.loads.traffic, this.squarings).level];
  }

  private power(time: number): number {
    return raised(time / this.reference, this.squarings);
  }

  private levelAt(total: number): number {
    return this.reference * Math.max(total, 1e-9 * this.total) ** (2 ** -this.squarings);
  }

  private swapWaits(): void {
    const { loads, waits, trialWaits } = this;
    for (let i = 0; i < loads.count; i++)
      [waits[loads.touched[i]], trialWaits[i]] = [trialWaits[i], waits[loads.touched[i]]];
  }

  delta(): number {
    const { loads, layout, waits, trialTimes } = this;
    loads.make(layout);
    let within = true;
    for (let i = 0; i < loads.count; i++) {
      within &&= loads.utilization(loads.touched[i]) < layout.space.loadCap;
      this.trialWaits[i] = within ? loads.wait(loads.touched[i]) : 0;
    }
    trialTimes.clear();
    this.swapWaits();
    for (let i = 0; within && i < layout.staged; i++)
      trialTimes.set(layout.stagedJobs[i], loads.timeOf(layout.stagedJobs[i], layout.stagedSets[i], waits));
    for (let i = 0; within && i < loads.count; i++) {
      for (const job of loads.differs(i) ? layout.held[loads.touched[i]] : []) {
        if (!trialTimes.has(job)) trialTimes.set(job, loads.timeOf(job, layout.sets[job], waits));
      }
    }
    this.swapWaits();
    loads.swap();
    this.trialTotal = this.total;
    for (const [job, time] of trialTimes) this.trialTotal += this.power(time) - this.power(this.times[job]);
    return within ? this.levelAt(this.trialTotal) - this.level : Number.POSITIVE_INFINITY;
  }

  commit(): void {
    this.loads.swap();
    this.swapWaits();
    for (const [job, time] of this.trialTimes) this.times[job] = time;
    const drifted = !(this.trialTotal > this.total / 2 && this.trialTotal > 0.01 && this.trialTotal < 1e6);
    this.total = this.trialTotal;
    if (drifted) this.retune();
    else this.level = this.levelAt(this.total);
  }
}
