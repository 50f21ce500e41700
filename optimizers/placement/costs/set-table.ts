import { sumSubsets } from "../../../src/pools/subsets/subset-passes.js";
import { STABILITY_MARGIN } from "../../../src/stability.js";
import type { Placement } from "../problem.js";
import type { Space } from "../space.js";
import type { Traffic } from "../traffic.js";

/** Capacity, one profile's traffic and its limit for every set of servers, each set a bit mask. For a few servers only. */
export class SetTable {
  readonly rates: Float64Array;
  readonly all: number;
  /** M(S), Λ(S), and what the rules let Λ(S) reach. */
  readonly capacity: Float64Array;
  readonly traffic: Float64Array;
  readonly limit: Float64Array;
  /** Each job's set; 0 for a job that is not placed. */
  readonly masks: Int32Array;
  private readonly bits: Int32Array;
  private readonly lossMasks: readonly number[];

  constructor(
    readonly space: Space,
    readonly of: Traffic,
  ) {
    const servers = space.open;
    const size = 2 ** servers.length;
    this.all = size - 1;
    this.rates = Float64Array.from(servers, (k) => space.rates[k]);
    this.bits = new Int32Array(space.rates.length);
    this.capacity = new Float64Array(size);
    for (const [i, k] of servers.entries()) {
      this.bits[k] = 1 << i;
      this.capacity[1 << i] = this.rates[i];
    }
    sumSubsets(this.capacity);
    this.lossMasks = space.losses.map((loss) => this.maskOf(loss.servers));
    this.limit = this.capacity.map((capacity) => capacity * space.loadCap);
    // A lost server's writes go with it, so with writes this limit is too strict, and `survives` has to decide.
    for (const lost of of.hasWrites ? [] : this.lossMasks) {
      for (let set = 1; set < size; set++) {
        this.limit[set] = Math.min(this.limit[set], this.capacity[set & ~lost] * (1 - STABILITY_MARGIN));
      }
    }
    this.traffic = new Float64Array(size);
    this.masks = new Int32Array(space.problem.jobs.length);
  }

  maskOf(set: readonly number[]): number {
    let mask = 0;
    for (const k of set) mask |= this.bits[k];
    return mask;
  }

  load(placement: Placement): void {
    const { traffic, masks, of } = this;
    traffic.fill(0);
    for (const [job, set] of placement.entries()) {
      masks[job] = this.maskOf(set);
      if (set.length > 0) traffic[masks[job]] += of.reads[job];
      if (of.writes[job] > 0) for (const k of set) traffic[this.bits[k]] += of.writes[job];
    }
    sumSubsets(traffic);
  }

  /** Writes M(S) − Λ(S) for every set, and returns `out`. */
  gaps(out: Float64Array): Float64Array {
    const { capacity, traffic } = this;
    for (let set = 0; set < out.length; set++) out[set] = capacity[set] - traffic[set];
    return out;
  }

  /** Puts a job on a set, or with a `sign` of −1 takes it off, and tells whether every set is still within its limit. */
  place(job: number, mask: number, sign = 1): boolean {
    const writes = this.of.writes[job];
    this.masks[job] = sign > 0 ? mask : 0;
    let within = this.add(sign * this.of.reads[job], mask);
    for (let rest = writes > 0 ? mask : 0; rest !== 0; rest &= rest - 1)
      within = this.add(sign * writes, rest & -rest) && within;
    return within && (sign < 0 || !this.of.hasWrites || this.survives());
  }

  /** The traffic of a lost server alone is all writes, as no job that survives has only that server. */
  private survives(): boolean {
    const { traffic, capacity, all } = this;
    for (const lost of this.lossMasks) {
      let dropped = 0;
      for (let rest = lost; rest !== 0; rest &= rest - 1) dropped += traffic[rest & -rest];
      for (let set = (lost + 1) | lost; set <= all; set = (set + 1) | lost) {
        if (!(traffic[set] - dropped < capacity[set & ~lost] * (1 - STABILITY_MARGIN))) return false;
      }
    }
    return true;
  }

  private add(amount: number, mask: number): boolean {
    const { traffic, limit, all } = this;
    let within = true;
    for (let set = mask; set <= all; set = (set + 1) | mask) {
      traffic[set] += amount;
      if (!(traffic[set] < limit[set])) within = false;
    }
    return within;
  }
}
