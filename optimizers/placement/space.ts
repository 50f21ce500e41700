import { groupBy, largest, range, smallest, sum } from "../../src/numeric/arrays.js";
import { traitsOf } from "../../src/policies/index.js";
import { STABILITY_MARGIN } from "../../src/stability.js";
import type { PlacementProblem } from "./problem.js";
import { constraintsOf } from "./rules/index.js";
import type { Constraint, Loss, Room, Spread, Tally } from "./rules/rule.js";
import { type Traffic, trafficOf } from "./traffic.js";

/** Stands for no cap on the load, and keeps products with it finite. */
const UNCAPPED = 1e100;

const spaces = new WeakMap<PlacementProblem, Space>();

/** One for each problem, as a large one takes a while to build. */
export function spaceOf(problem: PlacementProblem): Space {
  const space = spaces.get(problem) ?? new Space(problem);
  spaces.set(problem, space);
  return space;
}

/** The placements that a problem's rules leave open, in the forms that the searches ask for. It knows no rule by name. */
export class Space implements Room {
  readonly constraints: readonly Constraint[];
  readonly tallies: readonly Tally[];
  readonly spread?: Spread;
  /** Copies in one domain stand in for each other. Without a spread, each server is its own. */
  readonly domains: Int32Array;
  readonly rates: Float64Array;
  /** The servers that may hold copies, and their capacity. */
  readonly open: readonly number[];
  readonly capacity: number;
  /** The greatest load that a set of servers may have. */
  readonly loadCap: number;
  /** The sets of open servers whose loss a design must survive, and each server's position among them, or −1. */
  readonly losses: readonly Loss[];
  readonly lossIndex: Int32Array;
  /** For a fixed split, the share of each copy, and whether it depends on the copy's place in the list. */
  readonly share?: (slot: number, copies: number) => number;
  readonly ordered: boolean;
  /** One a profile, then their mean, and the one with the most in all. */
  readonly traffics: readonly Traffic[];
  readonly typical: Traffic;
  readonly peak: Traffic;
  /** Each job's typical traffic, and the jobs by falling weight. */
  readonly weights: Float64Array;
  readonly heaviestFirst: readonly number[];
  /** The mean size of a copy, or 1 if that is 0. */
  readonly typicalSize: number;
  private readonly isOpen: Uint8Array;
  private readonly choiceLists: (readonly number[])[];
  private readonly jobRules: readonly NonNullable<Constraint["suits"]>[];
  private readonly reaches = new WeakMap<readonly number[], number>();
  private readonly fastestLists = new Map<readonly number[], (readonly number[])[]>();
  private fewest?: readonly number[];

  constructor(readonly problem: PlacementProblem) {
    const { servers, jobs, demands, policy } = problem;
    const constraints = constraintsOf(problem);
    this.constraints = constraints;
    this.tallies = constraints.flatMap(({ tally }) => tally ?? []);
    this.jobRules = constraints.flatMap(({ suits }) => suits ?? []);
    this.spread = constraints.find(({ spread }) => spread)?.spread;
    this.domains = this.spread?.domains ?? Int32Array.from(servers.keys());
    this.rates = Float64Array.from(servers, ({ rate }) => rate);
    this.isOpen = Uint8Array.from(servers, (_, k) => Number(!constraints.some(({ closes }) => closes?.(k))));
    this.open = range(servers.length).filter((k) => this.isOpen[k]);
    this.capacity = sum(this.open.map((k) => this.rates[k]));
    this.loadCap = smallest(constraints.map(({ loadCap = UNCAPPED }) => loadCap));
    this.losses = constraints
      .flatMap(({ losses = [] }) =>
        losses.map((loss) => ({ ...loss, servers: loss.servers.filter((k) => this.isOpen[k]) })),
      )
      .filter((loss) => loss.servers.length > 0);
    this.lossIndex = new Int32Array(servers.length).fill(-1);
    for (const [i, loss] of this.losses.entries()) for (const k of loss.servers) this.lossIndex[k] = i;
    this.share = traitsOf(policy).share;
    this.ordered = traitsOf(policy).ordered === true;
    this.traffics = demands.map((demand) => trafficOf(problem, demand));
    this.typical =
      this.traffics.find(({ demand }) => demand === problem.typical) ?? trafficOf(problem, problem.typical);
    this.peak = this.traffics.reduce((most, one) => (one.total > most.total ? one : most));
    const weights = this.typical.reads.map((reads, j) => reads + this.typical.writes[j] * jobs[j].minReplicas);
    this.weights = weights;
    this.heaviestFirst = range(jobs.length).sort((a, b) => weights[b] - weights[a]);
    this.typicalSize = sum(jobs.map(({ size }) => size)) / jobs.length || 1;

    const narrowing = constraints.filter(({ narrows }) => narrows);
    const opened = new Map<readonly number[], readonly number[]>();
    this.choiceLists = jobs.map((_, j) => {
      if (narrowing.length === 0) return this.open;
      const [first, ...others] = narrowing.map(({ narrows }) => narrows?.(j)).filter((list) => list !== undefined);
      if (!first) return this.open;
      const usable = opened.get(first) ?? first.filter((k) => this.isOpen[k]).sort((a, b) => a - b);
      opened.set(first, usable);
      return others.length === 0 ? usable : usable.filter((k) => others.every((list) => list.includes(k)));
    });
  }

  /** Whether jobs compete for room or moves, which makes good designs harder to reach from one another. */
  get sharesRoom(): boolean {
    return this.tallies.some(({ scope, countsNew }) => scope !== "pool" || countsNew);
  }

  get hasMoveBudget(): boolean {
    return this.tallies.some(({ countsNew }) => countsNew);
  }

  get isCapped(): boolean {
    return this.loadCap < UNCAPPED;
  }

  /** The servers that a job may use, in rising order. */
  choices(job: number): readonly number[] {
    return this.choiceLists[job];
  }

  permits(job: number, server: number): boolean {
    const choices = this.choiceLists[job];
    return choices === this.open ? this.isOpen[server] === 1 : choices.includes(server);
  }

  /** Whether a job may have just these servers, as far as the rules on that job alone go. */
  suits(job: number, set: readonly number[]): boolean {
    const { minReplicas, maxReplicas } = this.problem.jobs[job];
    if (set.length < minReplicas || set.length > maxReplicas) return false;
    for (let i = 0; i < set.length; i++) if (!this.permits(job, set[i]) || set.indexOf(set[i]) < i) return false;
    return this.isArranged(job, set);
  }

  /** Whether a set of any size keeps the job's rules on how its copies lie. */
  isArranged(job: number, set: readonly number[]): boolean {
    for (const suits of this.jobRules) if (!suits(job, set)) return false;
    return true;
  }

  /** Whether a job has just one set of servers. */
  isFixed(job: number): boolean {
    const choices = this.choiceLists[job];
    if (choices.length > this.problem.jobs[job].minReplicas) return false;
    return (
      !this.ordered || choices.length === 1 || !(this.suits(job, choices) && this.suits(job, choices.toReversed()))
    );
  }

  get allFixed(): boolean {
    return this.problem.jobs.every((_, job) => this.isFixed(job));
  }

  reach(servers: readonly number[]): number {
    const reach = this.reaches.get(servers) ?? this.spread?.reach(servers) ?? servers.length;
    this.reaches.set(servers, reach);
    return reach;
  }

  mostCopies(job: number): number {
    const { minReplicas, maxReplicas } = this.problem.jobs[job];
    return Math.max(minReplicas, Math.min(maxReplicas, this.reach(this.choiceLists[job])));
  }

  mostInDomain(job: number): number {
    const [choices, { maxReplicas }] = [this.choiceLists[job], this.problem.jobs[job]];
    // A spread may let a job off, which shows in its having more copies than the spread can reach.
    const exempt =
      choices.length <= maxReplicas && this.reach(choices) < choices.length && this.isArranged(job, choices);
    return exempt ? choices.length : (this.spread?.most(maxReplicas) ?? 1);
  }

  /** The job's fastest choices in each domain, fastest first. No n copies get more capacity than its first n. */
  fastest(job: number): readonly number[] {
    const [choices, each] = [this.choiceLists[job], this.mostInDomain(job)];
    const lists = this.fastestLists.get(choices) ?? [];
    if (!lists[each]) {
      const bySpeed = choices.toSorted((a, b) => this.rates[b] - this.rates[a]);
      const kept = new Set(
        [...groupBy(bySpeed, (k) => this.domains[k]).values()].flatMap((domain) => domain.slice(0, each)),
      );
      lists[each] = bySpeed.filter((k) => kept.has(k));
      this.fastestLists.set(choices, lists);
    }
    return lists[each];
  }

  /** The greatest ratio of a job's traffic to what these servers may take if it has them to itself, now or after a loss. */
  strain(job: number, set: readonly number[]): number {
    let strain = this.loadOn(job, set) / this.loadCap;
    for (let i = 0; i < set.length && this.losses.length > 0; i++) {
      const left = set.filter((k) => this.lossIndex[k] !== this.lossIndex[set[i]] || this.lossIndex[k] < 0);
      strain = Math.max(
        strain,
        left.length > 0 ? this.loadOn(job, left) / (1 - STABILITY_MARGIN) : Number.POSITIVE_INFINITY,
      );
    }
    return strain;
  }

  carries(job: number, set: readonly number[]): boolean {
    return this.strain(job, set) < 1;
  }

  /** The bottleneck's load with a job alone on these servers, in its worst profile. */
  loadOn(job: number, set: readonly number[]): number {
    const { rates, share } = this;
    let load = 0;
    for (const { reads, writes } of this.traffics) {
      let capacity = 0;
      for (let slot = 0; slot < set.length; slot++) {
        capacity += rates[set[slot]];
        const own = writes[job] + (share ? share(slot, set.length) * reads[job] : 0);
        load = Math.max(load, own / rates[set[slot]]);
      }
      load = Math.max(load, (reads[job] + writes[job] * set.length) / capacity);
    }
    return load;
  }

  /** By job, a proven least number of copies, whatever `maxReplicas` says; Infinity if no number will do. */
  get fewestCopies(): readonly number[] {
    this.fewest ??= this.problem.jobs.map(({ minReplicas }, job) => {
      const fastest = this.fastest(job);
      for (let count = minReplicas; count <= fastest.length; count++)
        if (this.leastStrain(job, count) < 1) return count;
      return Number.POSITIVE_INFINITY;
    });
    return this.fewest;
  }

  /** No set of so many servers has a lower strain. */
  leastStrain(job: number, count: number): number {
    const best = this.fastest(job).slice(0, count);
    const now = this.loadOn(job, best) / this.loadCap;
    if (this.losses.length === 0) return now;
    // Some loss takes the fastest copy, and perhaps others with their writes.
    const left = sum(best.slice(1).map((k) => this.rates[k])) * (1 - STABILITY_MARGIN);
    return left > 0
      ? Math.max(now, largest(this.traffics.map(({ reads, writes }) => reads[job] + writes[job])) / left)
      : Number.POSITIVE_INFINITY;
  }

  narrowing(jobs: readonly number[]): string[] {
    return this.constraints
      .filter(({ closes, narrows }) => closes || (narrows && jobs.some((j) => narrows(j))))
      .map(({ key }) => key);
  }

  get spreadKeys(): string[] {
    return this.constraints.filter(({ spread }) => spread).map(({ key }) => key);
  }

  /** The key of the rule that caps the load, and of the one that asks to survive losses. */
  get capKey(): string {
    return this.constraints.find(({ loadCap }) => loadCap === this.loadCap)?.key ?? "stability";
  }

  get trafficKey(): string {
    return this.constraints.find(({ losses }) => losses)?.key ?? this.capKey;
  }
}
