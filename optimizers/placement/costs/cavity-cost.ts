import { largest, sum } from "../../../src/numeric/arrays.js";
import type { Gauge } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import { isLarge } from "../problem.js";
import type { Traffic } from "../traffic.js";
import { CavityField, STEP, WIDTH } from "./cavity-field.js";
import { Overlaps } from "./overlaps.js";

/** What the field is to price: by default the mean delay, or else the worst job's, or α of some order. */
export interface CavityAim {
  readonly worstJob?: boolean;
  readonly order?: number;
}

/** The worst response time is approached by the sum of this power of all of them. */
const WORST_POWER = 24;

/**
 * The goal as the cavity field sees it, at a cost per move that does not grow with the pool. A job on a set costs
 * its own delay plus the delay that it adds to the others, which is the difference between the field's layers.
 */
export class CavityCost implements Gauge {
  /** It follows the moves, so it is only a rough measure of the objective. */
  level = 0;
  private readonly field: CavityField;
  private readonly overlaps: Overlaps;
  private readonly joint = new Float64Array(WIDTH);
  /** The tails of the servers of `focus` without it, and its cost there: most moves start from these. */
  private focus = -1;
  private focusCost = 0;
  private focusTails = new Float64Array(0);
  private readonly spare = new Float64Array(WIDTH);
  private readonly tilted = new Float64Array(WIDTH);
  /** Each job's response time when last weighed, and for the worst-job goal the scale of its cost. */
  private readonly times: Float64Array;
  private worstTime = 1;
  private worstScale = 1;
  /** The objective for each job that the field counts. */
  private readonly unit: number;
  private change = 0;

  constructor(
    private readonly layout: Layout,
    private readonly traffic: Traffic,
    private readonly aim: CavityAim,
  ) {
    const { space, sets } = layout;
    const { jobs } = space.problem;
    const load = traffic.total / space.capacity;
    const speed = (set: readonly number[]): number => sum(set.map((k) => space.rates[k]));
    // α_q is the q-th coefficient of Z, which follows log Z at the traffic that keeps about q − 1 jobs present.
    const scale = aim.order
      ? Math.min((aim.order - 0.999) / sum(traffic.reads.map((reads, j) => reads / speed(sets[j]))), 0.6 / load)
      : 1;
    const reads = traffic.reads.map((each) => each * scale);
    // A job with one copy sees a single queue, whose backlog has a long tail.
    const single = traffic.hasWrites || jobs.some(({ minReplicas }) => minReplicas === 1);
    this.field = new CavityField(
      space.rates,
      reads,
      traffic.writes,
      single ? 15 / Math.max(0.02, 1 - load * scale) : 30,
    );
    const degree = sum(reads.map((each, j) => each * sets[j].length)) / sum(reads) || 2;
    this.overlaps = new Overlaps(this.field, space.rates.length, Math.max(2, degree));
    this.times = new Float64Array(jobs.length);
    this.unit = 1 / (scale * traffic.arrivals || 1);

    for (const [job, set] of sets.entries()) this.field.attach(job, set);
    // A large pool starts with its field less settled, as the search goes on to settle it.
    const sweeps = isLarge(space.problem) ? 4 : 8;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      for (const job of sets.keys()) this.settle(job, aim.worstJob === true || sweep === sweeps - 1);
      this.findWorst();
    }
    this.overlaps.retune();
    for (const [job, set] of sets.entries()) this.overlaps.add(reads[job], set);
    const present = sum(
      this.times.map((time, j) => (time * (reads[j] + traffic.writes[j] * sets[j].length)) / jobs[j].work),
    );
    this.level = aim.worstJob ? this.worstTime : present * this.unit;
  }

  value(): number {
    return this.level;
  }

  retune(): void {
    this.overlaps.retune();
    this.findWorst();
    this.focus = -1;
  }

  private findWorst(): void {
    if (!this.aim.worstJob) return;
    const { jobs } = this.layout.space.problem;
    this.worstTime = largest(this.times);
    const weights = jobs.map(({ work }, j) => work * (this.times[j] / this.worstTime) ** (WORST_POWER - 1));
    this.worstScale = this.traffic.total / sum(weights);
  }

  visit(job: number): void {
    this.settle(job, this.aim.worstJob === true);
  }

  private settle(job: number, timed: boolean): void {
    const { field, layout } = this;
    const set = layout.sets[job];
    field.detach(job, set);
    if (timed) {
      this.joint.fill(1);
      for (const k of set) this.multiply(field.tails, k * WIDTH);
      field.weigh(job, this.joint);
      const { work } = layout.space.problem.jobs[job];
      this.times[job] = work * field.time;
      const weight = this.worstScale * work * Math.min(1.05, this.times[job] / this.worstTime) ** (WORST_POWER - 1);
      if (this.aim.worstJob) field.weights[job] += 0.3 * (weight - field.weights[job]);
    }
    field.attach(job, set);
    this.focus = -1;
  }

  delta(): number {
    const { layout, overlaps, field } = this;
    const { staged, stagedJobs, stagedSets, sets } = layout;
    if (!layout.isStagedCarried()) return Number.POSITIVE_INFINITY;
    let delta = 0;
    for (let i = 0; i < staged; i++) {
      const job = stagedJobs[i];
      if (i > 0 || this.focus !== job) this.focusOn(job);
      delta += this.costOn(job, stagedSets[i]) - this.focusCost;
    }
    for (let i = 0; i < staged; i++) overlaps.add(-field.traffic[stagedJobs[i]], sets[stagedJobs[i]]);
    for (let i = 0; i < staged; i++)
      delta += this.overlapOn(stagedJobs[i], stagedSets[i]) - this.overlapOn(stagedJobs[i], sets[stagedJobs[i]]);
    for (let i = 0; i < staged; i++) overlaps.add(field.traffic[stagedJobs[i]], sets[stagedJobs[i]]);
    this.change = Number.isNaN(delta) ? Number.POSITIVE_INFINITY : delta * this.unit;
    return this.change;
  }

  commit(): void {
    const { field, overlaps } = this;
    const { staged, stagedJobs, stagedSets, sets } = this.layout;
    for (let i = 0; i < staged; i++) {
      field.detach(stagedJobs[i], sets[stagedJobs[i]]);
      overlaps.add(-field.traffic[stagedJobs[i]], sets[stagedJobs[i]]);
    }
    for (let i = 0; i < staged; i++) {
      field.attach(stagedJobs[i], stagedSets[i]);
      overlaps.add(field.traffic[stagedJobs[i]], stagedSets[i]);
    }
    this.level += this.change;
    this.focus = -1;
  }

  private focusOn(job: number): void {
    const set = this.layout.sets[job];
    if (this.focusTails.length < set.length * WIDTH) this.focusTails = new Float64Array(set.length * WIDTH);
    for (let slot = 0; slot < set.length; slot++)
      this.field.cavityTails(set[slot], job, slot, this.focusTails, slot * WIDTH);
    this.focus = job;
    this.focusCost = this.costOn(job, set);
  }

  /** The cost of the job in focus on a set, once the staged jobs have left the servers that they are leaving. */
  private costOn(job: number, set: readonly number[]): number {
    const { field, layout } = this;
    const old = layout.sets[job];
    this.joint.fill(1);
    let writing = 0;
    for (const k of set) {
      const slot = old.indexOf(k);
      const leaver = slot < 0 ? this.leaverOf(k) : -1;
      if (leaver >= 0) field.cavityTails(k, leaver, layout.sets[leaver].indexOf(k), this.spare, 0);
      const tails = slot >= 0 ? this.focusTails : leaver >= 0 ? this.spare : field.tails;
      const at = slot >= 0 ? slot * WIDTH : leaver >= 0 ? 0 : k * WIDTH;
      if (field.writes[job] > 0) {
        writing += field.tilt(tails, at, field.writes[job], this.tilted);
        this.multiply(this.tilted, 0);
      } else this.multiply(tails, at);
    }
    field.weigh(job, this.joint);
    if (this.aim.order) return Math.log(field.first);
    const toOthers = writing + (field.first / field.second - 1) / STEP;
    if (!this.aim.worstJob) return toOthers + field.traffic[job] * field.time;
    const ratio = (layout.space.problem.jobs[job].work * field.time) / this.worstTime;
    return toOthers + (this.worstScale * this.worstTime * ratio ** WORST_POWER) / WORST_POWER;
  }

  private overlapOn(job: number, set: readonly number[]): number {
    const traffic = this.field.traffic[job];
    if (this.aim.order) return this.overlaps.cost(set, traffic, 0);
    return this.overlaps.cost(set, traffic + this.field.weights[job], traffic);
  }

  private leaverOf(server: number): number {
    const { staged, stagedJobs, stagedSets, sets } = this.layout;
    for (let i = 0; i < staged; i++) {
      if (sets[stagedJobs[i]].includes(server) && !stagedSets[i].includes(server)) return stagedJobs[i];
    }
    return -1;
  }

  private multiply(tails: Float64Array, at: number): void {
    const { joint } = this;
    for (let i = 0; i < WIDTH; i++) joint[i] *= tails[at + i];
  }
}
