import type { Tally } from "../rules/rule.js";

/** Past this many bins, only those in use are kept. */
const MOST_DENSE_BINS = 4e6;

/** What is in each bin of one tally, kept up as copies come and go. */
export class Account {
  /** The bins that are outside their limits, and by how much in all. */
  private faults = 0;
  private overflow = 0;
  private readonly dense?: Float64Array;
  /** What rounding has dropped from each bin: a huge copy that passes through must not wipe out the small ones. */
  private readonly lost?: Float64Array;
  private readonly sparse = new Map<number, number>();

  constructor(readonly tally: Tally) {
    if (tally.bins <= MOST_DENSE_BINS) this.dense = new Float64Array(tally.bins);
    if (this.dense && !tally.whole) this.lost = new Float64Array(tally.bins);
    for (let bin = 0; tally.least && bin < tally.bins; bin++) this.note(0, this.fault(bin));
  }

  used(bin: number): number {
    return this.dense ? this.dense[bin] + (this.lost ? this.lost[bin] : 0) : (this.sparse.get(bin) ?? 0);
  }

  /** How far a bin is above its most, or as a negative number below its least. */
  fault(bin: number): number {
    const used = this.used(bin);
    const over = used - this.tally.most(bin);
    return over > 0 ? over : this.tally.least ? Math.min(0, used - this.tally.least(bin)) : 0;
  }

  /** Whether the bin stays within its most with one more copy of a job on a server. */
  fits(job: number, server: number): boolean {
    const amount = this.tally.amount(job, server);
    const bin = this.tally.bin(job, server);
    return amount === 0 || this.used(bin) + amount <= this.tally.most(bin);
  }

  /** A `sign` of −1 takes a copy away. */
  add(job: number, server: number, sign: number): void {
    const amount = sign * this.tally.amount(job, server);
    if (amount === 0) return;
    const bin = this.tally.bin(job, server);
    const before = this.fault(bin);
    if (this.dense) {
      const old = this.dense[bin];
      const total = old + amount;
      if (this.lost) this.lost[bin] += Math.abs(old) >= Math.abs(amount) ? old - total + amount : amount - total + old;
      this.dense[bin] = total;
    } else if (this.used(bin) + amount === 0) this.sparse.delete(bin);
    else this.sparse.set(bin, this.used(bin) + amount);
    this.note(before, this.fault(bin));
  }

  private note(before: number, after: number): void {
    if (before === 0 && after === 0) return;
    this.faults += Number(after !== 0) - Number(before !== 0);
    this.overflow = this.faults > 0 ? Math.max(0, this.overflow + Math.abs(after) - Math.abs(before)) : 0;
  }

  /** How far the limits are broken, in typical copies. 0 when they hold. */
  get excess(): number {
    return this.faults > 0 ? 0.1 * this.faults + this.overflow / this.tally.unit : 0;
  }
}

/** The accounts of several tallies together. */
export class Ledger {
  readonly accounts: readonly Account[];

  constructor(tallies: readonly Tally[]) {
    this.accounts = tallies.map((tally) => new Account(tally));
  }

  fits(job: number, server: number): boolean {
    for (const account of this.accounts) if (!account.fits(job, server)) return false;
    return true;
  }

  add(job: number, server: number, sign: number): void {
    for (const account of this.accounts) account.add(job, server, sign);
  }

  get excess(): number {
    let excess = 0;
    for (const account of this.accounts) excess += account.excess;
    return excess;
  }
}
