import type { Random } from "../../../src/numeric/random.js";
import type { Placement } from "../problem.js";
import type { Space } from "../space.js";
import { Ledger } from "./ledger.js";

/** A set of jobs with constant-time changes and draws. */
class JobSet {
  private readonly members: number[] = [];
  private readonly positions: Int32Array;

  constructor(jobs: number) {
    this.positions = new Int32Array(jobs).fill(-1);
  }

  set(job: number, present: boolean): void {
    const position = this.positions[job];
    if (present && position < 0) this.positions[job] = this.members.push(job) - 1;
    if (present || position < 0) return;
    const last = this.members.pop() as number;
    if (last !== job) [this.members[position], this.positions[last]] = [last, position];
    this.positions[job] = -1;
  }

  /** −1 when the set is empty. */
  draw(random: Random): number {
    return this.members.length ? this.members[random.below(this.members.length)] : -1;
  }
}

/**
 * A placement under search. Every job keeps its own rules at all times; the rules that bind jobs together are counted
 * in the ledger. A move is staged job by job, and then committed or dropped.
 */
export class Layout {
  /** Changes only on commit, and a job's array is never changed in place. */
  readonly sets: (readonly number[])[];
  /** The jobs on each server. */
  readonly held: number[][];
  /** The jobs that differ from today's, and those with more copies than they must have. */
  readonly changed: JobSet;
  readonly surplus: JobSet;

  /** The staged move. The ledger and the counters below include it. */
  staged = 0;
  readonly stagedJobs: number[] = [];
  readonly stagedSets: (readonly number[])[] = [];
  readonly ledger: Ledger;
  /** Against the current placement: the new copies, their size, and the jobs whose first server differs where that matters. */
  moves = 0;
  movedSize = 0;
  flips = 0;
  /** Since `mark`, the set that each changed job had then. */
  private journal?: Map<number, readonly number[]>;

  constructor(
    readonly space: Space,
    start: Placement,
  ) {
    const { jobs, servers } = space.problem;
    const none: readonly number[] = [];
    this.sets = jobs.map(() => none);
    this.held = servers.map(() => []);
    this.ledger = new Ledger(space.tallies);
    this.changed = new JobSet(jobs.length);
    this.surplus = new JobSet(jobs.length);
    this.reset(start);
  }

  reset(placement: Placement): void {
    for (let job = 0; job < placement.length; job++)
      if (placement[job] !== this.sets[job]) this.put(job, placement[job]);
  }

  private put(job: number, set: readonly number[]): void {
    this.stage(job, set);
    this.commit();
  }

  /** Remembers the placement, at a cost that follows the changes and not its size. */
  mark(): void {
    if (!this.journal || this.journal.size > 0) this.journal = new Map();
  }

  /** Goes back to the last mark, if there is one, and forgets it. Any cost built on the layout is then out of date. */
  rewind(): boolean {
    const { journal } = this;
    this.journal = undefined;
    for (const [job, set] of journal ?? []) this.put(job, set);
    return journal !== undefined;
  }

  get excess(): number {
    return this.ledger.excess;
  }

  isStaged(job: number): boolean {
    for (let i = 0; i < this.staged; i++) if (this.stagedJobs[i] === job) return true;
    return false;
  }

  /** Whether each staged job could be carried by its new servers if it had them to itself. */
  isStagedCarried(): boolean {
    for (let i = 0; i < this.staged; i++) if (!this.space.carries(this.stagedJobs[i], this.stagedSets[i])) return false;
    return true;
  }

  stage(job: number, set: readonly number[]): void {
    this.stagedJobs[this.staged] = job;
    this.stagedSets[this.staged++] = set;
    this.count(job, this.sets[job], set);
  }

  /** The placement with the staged move made. */
  preview(): Placement {
    const sets = this.sets.slice();
    for (let i = 0; i < this.staged; i++) sets[this.stagedJobs[i]] = this.stagedSets[i];
    return sets;
  }

  drop(): void {
    while (this.staged > 0) {
      const job = this.stagedJobs[--this.staged];
      this.count(job, this.stagedSets[this.staged], this.sets[job]);
    }
  }

  commit(): void {
    for (let i = 0; i < this.staged; i++) {
      const job = this.stagedJobs[i];
      const set = this.stagedSets[i];
      const old = this.sets[job];
      for (const k of set) if (!old.includes(k)) this.held[k].push(job);
      for (const k of old) {
        if (set.includes(k)) continue;
        const list = this.held[k];
        list[list.indexOf(job)] = list[list.length - 1];
        list.pop();
      }
      if (this.journal && !this.journal.has(job)) this.journal.set(job, old);
      this.sets[job] = set;
      this.changed.set(job, this.isChanged(job, set));
      this.surplus.set(job, set.length > this.space.problem.jobs[job].minReplicas);
    }
    this.staged = 0;
  }

  isChanged(job: number, set: readonly number[]): boolean {
    return this.newCopies(job, set) + this.flipOf(job, set) > 0;
  }

  newCopies(job: number, set: readonly number[]): number {
    const { current } = this.space.problem.jobs[job];
    if (current.length === 0) return set.length;
    let added = 0;
    for (let i = 0; i < set.length; i++) if (!current.includes(set[i])) added++;
    return added;
  }

  flipOf(job: number, set: readonly number[]): number {
    const { current } = this.space.problem.jobs[job];
    return this.space.ordered && current.length > 0 && set.length > 0 && set[0] !== current[0] ? 1 : 0;
  }

  private count(job: number, from: readonly number[], to: readonly number[]): void {
    const moves = this.newCopies(job, to) - this.newCopies(job, from);
    this.moves += moves;
    this.movedSize += moves * this.space.problem.jobs[job].size;
    this.flips += this.flipOf(job, to) - this.flipOf(job, from);
    if (this.ledger.accounts.length === 0) return;
    for (let i = 0; i < from.length; i++) if (!to.includes(from[i])) this.ledger.add(job, from[i], -1);
    for (let i = 0; i < to.length; i++) if (!from.includes(to[i])) this.ledger.add(job, to[i], 1);
  }
}
