import { sum } from "../../../src/numeric/arrays.js";
import type { Random } from "../../../src/numeric/random.js";
import type { Placement } from "../problem.js";
import type { Rules } from "../space.js";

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
 * A placement under search. Every job keeps its own rules at all times; the rules that bind jobs together (storage,
 * moves, total copies) are counted in `excess`. A move is staged job by job, and then committed or dropped.
 */
export class Layout {
  /** Changes only on commit, and a job's array is never changed in place. */
  readonly sets: (readonly number[])[];
  /** The jobs on each server. */
  readonly held: number[][];
  /** The jobs with a new copy, and those with more copies than they must have. */
  readonly moved: JobSet;
  readonly surplus: JobSet;

  /** The staged move. The counters below include it. */
  staged = 0;
  readonly stagedJobs: number[] = [];
  readonly stagedSets: (readonly number[])[] = [];
  readonly stored: Float64Array;
  moves = 0;
  copies = 0;
  private overfull = 0;
  private overflow = 0;
  private readonly typicalSize: number;
  private readonly limitsStorage: boolean;

  constructor(
    readonly rules: Rules,
    start: Placement,
  ) {
    const { jobs, servers } = rules.problem;
    this.sets = jobs.map(() => []);
    this.held = servers.map(() => []);
    this.stored = new Float64Array(servers.length);
    this.moved = new JobSet(jobs.length);
    this.surplus = new JobSet(jobs.length);
    this.typicalSize = sum(jobs.map(({ size }) => size)) / jobs.length || 1;
    this.limitsStorage = rules.room.some(Number.isFinite);
    this.reset(start);
  }

  reset(placement: Placement): void {
    for (const [job, set] of placement.entries()) {
      if (set === this.sets[job]) continue;
      this.stage(job, set);
      this.commit();
    }
  }

  /** How far the shared rules are broken, in copies. 0 when they hold. */
  get excess(): number {
    const { maxMoves, totalReplicas } = this.rules.problem;
    const storage = this.overfull > 0 ? 0.1 * this.overfull + this.overflow / this.typicalSize : 0;
    return storage + Math.max(0, this.moves - maxMoves) + Math.max(0, this.copies - totalReplicas);
  }

  isStaged(job: number): boolean {
    for (let i = 0; i < this.staged; i++) if (this.stagedJobs[i] === job) return true;
    return false;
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
      const [job, set] = [this.stagedJobs[i], this.stagedSets[i]];
      const old = this.sets[job];
      for (const k of set) if (!old.includes(k)) this.held[k].push(job);
      for (const k of old) {
        if (set.includes(k)) continue;
        const list = this.held[k];
        list[list.indexOf(job)] = list[list.length - 1];
        list.pop();
      }
      this.sets[job] = set;
      this.moved.set(job, this.newCopies(job, set) > 0);
      this.surplus.set(job, set.length > this.rules.problem.jobs[job].minReplicas);
    }
    this.staged = 0;
  }

  newCopies(job: number, set: readonly number[]): number {
    const { current } = this.rules.problem.jobs[job];
    if (current.length === 0) return set.length;
    let added = 0;
    for (const k of set) if (!current.includes(k)) added++;
    return added;
  }

  private count(job: number, from: readonly number[], to: readonly number[]): void {
    this.moves += this.newCopies(job, to) - this.newCopies(job, from);
    this.copies += to.length - from.length;
    if (!this.limitsStorage) return;
    const { size } = this.rules.problem.jobs[job];
    for (const k of from) if (!to.includes(k)) this.store(k, -size);
    for (const k of to) if (!from.includes(k)) this.store(k, size);
  }

  private store(server: number, size: number): void {
    const before = Math.max(0, this.stored[server] - this.rules.room[server]);
    this.stored[server] += size;
    const after = Math.max(0, this.stored[server] - this.rules.room[server]);
    this.overfull += Math.sign(after) - Math.sign(before);
    this.overflow = this.overfull > 0 ? this.overflow + after - before : 0;
  }
}
