import { logBinomial } from "../../numeric/special.js";
import { countStates, StateCursor, stridesOf } from "../../polymatroids/states.js";
import type { RandomPool } from "../pool.js";
import { ANYWHERE, Confinement } from "./confinement.js";

/**
 * The server sets of a random pool, up to symmetry: a state says how many servers of each group are in the set.
 * Weights are logarithms, as Z leaves the range of a double near a thousand servers.
 */
export class GroupLattice {
  readonly counts: readonly number[];
  readonly strides: Int32Array;
  /** The state with all servers. */
  readonly top: number;
  readonly confinement: Confinement;
  /** Λ and M − Λ of each state. */
  readonly confined: Float64Array;
  readonly gaps: Float64Array;
  readonly logWeights: Float64Array;
  private readonly rates: readonly number[];

  constructor(private readonly pool: RandomPool) {
    this.counts = pool.groups.map(({ count }) => count);
    this.rates = pool.groups.map(({ rate }) => rate);
    this.strides = stridesOf(this.counts);
    this.top = countStates(this.counts) - 1;
    this.confinement = new Confinement(pool);
    this.confined = new Float64Array(this.top + 1);
    this.gaps = new Float64Array(this.top + 1);
    this.descend((state, active, total, capacity) => {
      this.confined[state] = this.sumTraffic(active, total, Math.exp);
      this.gaps[state] = capacity - this.confined[state];
    });
    this.logWeights = this.climb(this.rates, this.gaps.slice());
  }

  /** Visits the states from the top, with the servers of each group in them, their number and their capacity. */
  descend(visit: (state: number, active: Int32Array, total: number, capacity: number) => void): void {
    const cursor = new StateCursor(this.counts, this.rates, "full");
    const { active, tails } = cursor;
    for (let state = this.top; state >= 0; state--) {
      let total = 0;
      for (let g = 0; g < active.length; g++) total += active[g];
      visit(state, active, total, tails[0]);
      if (state > 0) cursor.down();
    }
  }

  /** The chance that the next server to leave a state is of each group. */
  branches(state: number, active: Int32Array, out: Float64Array): void {
    const { logWeights, strides, rates } = this;
    const peak = this.peakBelow(logWeights, state, active, rates);
    let total = 0;
    for (let g = 0; g < active.length; g++) {
      out[g] = active[g] > 0 ? active[g] * rates[g] * Math.exp(logWeights[state - strides[g]] - peak) : 0;
      total += out[g];
    }
    for (let g = 0; g < active.length; g++) out[g] /= total;
  }

  /** Under cancel-on-start, the probability that each state is the busy set, and ln of that for the empty one. */
  busyLaw(): { law: Float64Array; logEmpty: number } {
    const { top, counts, logWeights, pool, confinement } = this;
    // A group that no traffic touches is always idle, and takes no part in the weight of an idle set.
    const touched = new Set(
      confinement.draws.flatMap((draws, u) => (pool.types[u].traffic > 0 ? draws.map(({ group }) => group) : [])),
    );
    const rates = this.rates.map((rate, g) => (touched.has(g) || touched.has(ANYWHERE) ? rate : 0));
    const touching = new Float64Array(top + 1);
    this.descend((state, active, total) => {
      touching[top - state] = -this.sumTraffic(active, total, Math.expm1);
    });
    const law = this.climb(rates, touching).reverse();
    const ways = counts.map((count, g) =>
      new Float64Array(count + 1).map((_, busy) => logBinomial(rates[g] > 0 ? count : 0, busy)),
    );
    let peak = Number.NEGATIVE_INFINITY;
    this.descend((state, active) => {
      law[state] += logWeights[state];
      for (let g = 0; g < active.length; g++) law[state] += ways[g][active[g]];
      if (law[state] > peak) peak = law[state];
    });
    const logEmpty = law[0] - peak;
    let total = 0;
    for (let state = 0; state <= top; state++) total += law[state] = Math.exp(law[state] - peak);
    for (let state = 0; state <= top; state++) law[state] /= total;
    return { law, logEmpty: logEmpty - Math.log(total) };
  }

  private sumTraffic(active: Int32Array, total: number, share: (logChance: number) => number): number {
    const { types } = this.pool;
    let traffic = 0;
    for (let u = 0; u < types.length; u++)
      traffic += types[u].traffic * share(this.confinement.logChance(u, active, total));
    return traffic;
  }

  /** Replaces each divisor by ln X, where X(ℓ) = Σ_g ℓ_g μ_g X(ℓ − e_g) / divisor(ℓ). */
  private climb(rates: readonly number[], logs: Float64Array): Float64Array {
    const { strides } = this;
    const cursor = new StateCursor(this.counts, rates, "empty");
    const { active } = cursor;
    logs[0] = 0;
    for (let state = 1; state < logs.length; state++) {
      cursor.up();
      const peak = this.peakBelow(logs, state, active, rates);
      let inflow = 0;
      for (let g = 0; g < active.length; g++) {
        if (active[g] * rates[g] > 0) inflow += active[g] * rates[g] * Math.exp(logs[state - strides[g]] - peak);
      }
      logs[state] = inflow > 0 ? peak + Math.log(inflow / logs[state]) : 0;
    }
    return logs;
  }

  private peakBelow(logs: Float64Array, state: number, active: Int32Array, rates: readonly number[]): number {
    let peak = Number.NEGATIVE_INFINITY;
    for (let g = 0; g < active.length; g++) {
      if (active[g] * rates[g] > 0) peak = Math.max(peak, logs[state - this.strides[g]]);
    }
    return peak;
  }
}
