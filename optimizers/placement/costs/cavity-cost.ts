import { largest, sum } from "../../../src/numeric/arrays.js";
import type { Cost } from "../local/anneal.js";
import type { Layout } from "../local/layout.js";
import { isLarge } from "../problem.js";
import { CavityField, STEP, WIDTH } from "./cavity-field.js";
import { Overlaps } from "./overlaps.js";

/** The worst response time is approached by the sum of this power of all of them. */
const WORST_POWER = 24;

/**
 * The goal as the cavity field sees it, at a cost per move that does not grow with the pool. A job on a set costs
 * its own delay plus the delay that it adds to the others, which is the difference between the field's layers.
 */
export class CavityCost implements Cost {
  /** Roughly what a unit of traffic costs. */
  readonly perTraffic: number;
  private readonly field: CavityField;
  private readonly overlaps: Overlaps;
  private readonly goal: string;
  private readonly joint = new Float64Array(WIDTH);
  /** The tails of the servers of `focus` without it, and its cost there: most moves start from these. */
  private focus = -1;
  private focusCost = 0;
  private focusTails = new Float64Array(0);
  private spare = new Float64Array(WIDTH);
  /** For the worst-job goal: each job's response time when last visited, and the scale of its cost. */
  private readonly times: Float64Array;
  private worstTime = 1;
  private worstScale = 1;

  constructor(private readonly layout: Layout) {
    const { rules, sets } = layout;
    const { jobs, goal } = rules.problem;
    this.goal = goal.name;
    const load = rules.traffic / rules.capacity;
    const speed = (set: readonly number[]): number => sum(set.map((k) => rules.rates[k]));
    // α_q is the q-th coefficient of Z, which follows log Z at the traffic that keeps about q − 1 jobs present.
    const present = sum(jobs.map(({ traffic }, j) => traffic / speed(sets[j])));
    const scale = goal.name === "alpha" ? Math.min((goal.order - 0.999) / present, 0.6 / load) : 1;
    this.perTraffic = (scale * rules.open.length) / rules.capacity;
    const traffic = Float64Array.from(jobs, (job) => job.traffic * scale);
    // A job with one copy sees a single queue, whose backlog has a long tail.
    const reach = jobs.some(({ minReplicas }) => minReplicas === 1) ? 15 / Math.max(0.02, 1 - load * scale) : 30;
    this.field = new CavityField(rules.rates, traffic, reach);
    const degree = sum(jobs.map((job, j) => job.traffic * sets[j].length)) / rules.traffic;
    this.overlaps = new Overlaps(this.field, rules.rates.length, Math.max(2, degree));
    this.times = new Float64Array(jobs.length);

    for (const [job, set] of sets.entries()) this.field.attach(job, set);
    // A large pool starts with its field less settled, as the search goes on to settle it.
    const sweeps = isLarge(rules.problem) ? 4 : 8;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      for (const job of sets.keys()) this.visit(job);
      this.findWorst();
    }
    this.overlaps.retune();
    for (const [job, set] of sets.entries()) this.overlaps.add(traffic[job], set);
  }

  retune(): void {
    this.overlaps.retune();
    this.findWorst();
    this.focus = -1;
  }

  private findWorst(): void {
    if (this.goal !== "max-response-time") return;
    const { jobs } = this.layout.rules.problem;
    this.worstTime = largest(this.times);
    const weights = jobs.map(({ work }, j) => work * (this.times[j] / this.worstTime) ** (WORST_POWER - 1));
    this.worstScale = this.layout.rules.traffic / sum(weights);
  }

  visit(job: number): void {
    const { field, layout } = this;
    const set = layout.sets[job];
    field.detach(job, set);
    if (this.goal === "max-response-time") {
      this.joint.fill(1);
      for (const k of set) this.multiply(field.tails, k * WIDTH);
      field.weigh(job, this.joint);
      const { work } = layout.rules.problem.jobs[job];
      this.times[job] = work * field.time;
      const weight = this.worstScale * work * Math.min(1.05, this.times[job] / this.worstTime) ** (WORST_POWER - 1);
      field.weights[job] += 0.3 * (weight - field.weights[job]);
    }
    field.attach(job, set);
    this.focus = -1;
  }

  delta(): number {
    const { layout, overlaps, field } = this;
    const { staged, stagedJobs, stagedSets, sets, rules } = layout;
    for (let i = 0; i < staged; i++) if (!rules.carries(stagedJobs[i], stagedSets[i])) return Number.POSITIVE_INFINITY;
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
    return Number.isNaN(delta) ? Number.POSITIVE_INFINITY : delta;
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
    for (const k of set) {
      const slot = old.indexOf(k);
      const leaver = slot < 0 ? this.leaverOf(k) : -1;
      if (leaver >= 0) field.cavityTails(k, leaver, layout.sets[leaver].indexOf(k), this.spare, 0);
      if (slot >= 0) this.multiply(this.focusTails, slot * WIDTH);
      else if (leaver >= 0) this.multiply(this.spare, 0);
      else this.multiply(field.tails, k * WIDTH);
    }
    field.weigh(job, this.joint);
    if (this.goal === "alpha") return Math.log(field.first);
    const toOthers = (field.first / field.second - 1) / STEP;
    if (this.goal !== "max-response-time") return toOthers + field.traffic[job] * field.time;
    const ratio = (layout.rules.problem.jobs[job].work * field.time) / this.worstTime;
    return toOthers + (this.worstScale * this.worstTime * ratio ** WORST_POWER) / WORST_POWER;
  }

  private overlapOn(job: number, set: readonly number[]): number {
    const traffic = this.field.traffic[job];
    if (this.goal === "alpha") return this.overlaps.cost(set, traffic, 0);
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
