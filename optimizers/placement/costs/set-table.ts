import { sumSubsets } from "../../../src/pools/subsets/subset-passes.js";
import { STABILITY_MARGIN } from "../../../src/stability.js";
import type { Placement } from "../problem.js";
import type { Rules } from "../space.js";

/** Capacity, traffic and its limit for every set of servers, each set a bit mask. For a few servers only. */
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

  constructor(readonly rules: Rules) {
    const servers = rules.open;
    const size = 2 ** servers.length;
    this.all = size - 1;
    this.rates = Float64Array.from(servers, (k) => rules.rates[k]);
    this.bits = new Int32Array(rules.rates.length);
    this.capacity = new Float64Array(size);
    for (const [i, k] of servers.entries()) {
      this.bits[k] = 1 << i;
      this.capacity[1 << i] = this.rates[i];
    }
    sumSubsets(this.capacity);
    this.limit = this.capacity.map((capacity) => capacity * rules.loadCap);
    for (const lost of rules.losses.map((loss) => this.maskOf(loss))) {
      for (let set = 1; set < size; set++) {
        this.limit[set] = Math.min(this.limit[set], this.capacity[set & ~lost] * (1 - STABILITY_MARGIN));
      }
    }
    this.traffic = new Float64Array(size);
    this.masks = new Int32Array(rules.problem.jobs.length);
  }

  maskOf(set: readonly number[]): number {
    let mask = 0;
    for (const k of set) mask |= this.bits[k];
    return mask;
  }

  setOf(mask: number): number[] {
    return this.rules.open.filter((_, i) => mask & (1 << i));
  }

  /** Every set that keeps the job's own rules and could carry it alone. */
  choices(job: number): number[] {
    const { rules } = this;
    const { maxReplicas } = rules.problem.jobs[job];
    const servers = rules.choices(job);
    const masks: number[] = [];
    const extend = (set: readonly number[], from: number): void => {
      if (rules.suits(job, set) && rules.carries(job, set)) masks.push(this.maskOf(set));
      if (set.length < maxReplicas) for (let i = from; i < servers.length; i++) extend([...set, servers[i]], i + 1);
    };
    extend([], 0);
    return masks;
  }

  load(placement: Placement): void {
    this.traffic.fill(0);
    for (const [job, set] of placement.entries()) {
      this.masks[job] = this.maskOf(set);
      if (set.length > 0) this.traffic[this.masks[job]] += this.rules.problem.jobs[job].traffic;
    }
    sumSubsets(this.traffic);
  }

  /** Writes M(S) − Λ(S) for every set, and returns `out`. */
  gaps(out: Float64Array): Float64Array {
    const { capacity, traffic } = this;
    for (let set = 0; set < out.length; set++) out[set] = capacity[set] - traffic[set];
    return out;
  }

  /** Adds traffic on a set, and tells whether every set that holds it is still within its limit. */
  add(amount: number, mask: number): boolean {
    const { traffic, limit, all } = this;
    let within = true;
    for (let set = mask; set <= all; set = (set + 1) | mask) {
      traffic[set] += amount;
      if (!(traffic[set] < limit[set])) within = false;
    }
    return within;
  }
}
