import type { SetTable } from "../costs/set-table.js";

/**
 * The mean number of jobs while a placement is built job by job. It keeps Z(S) and Z(S)·L(S) side by side for every
 * set, by Theorems 1 and 2 of the resource-pools paper, and redoes only the sets that a new job changes.
 */
export class JobCounts {
  readonly counts: Float64Array;

  /** The table must hold no traffic yet. */
  constructor(private readonly table: SetTable) {
    this.counts = new Float64Array(2 * table.all + 2).map((_, i) => 1 - (i & 1));
  }

  /** Takes in traffic that the table has gained on `mask`, and returns L. */
  update(mask: number): number {
    const { counts } = this;
    const { rates, capacity, traffic, all } = this.table;
    for (let set = mask; set <= all; set = (set + 1) | mask) {
      let weight = 0;
      let moment = 0;
      for (let rest = set; rest !== 0; rest &= rest - 1) {
        const bit = rest & -rest;
        const rate = rates[31 - Math.clz32(bit)];
        weight += rate * counts[2 * (set ^ bit)];
        moment += rate * counts[2 * (set ^ bit) + 1];
      }
      const inverseGap = 1 / (capacity[set] - traffic[set]);
      weight *= inverseGap;
      counts[2 * set] = weight;
      counts[2 * set + 1] = (moment + traffic[set] * weight) * inverseGap;
    }
    return counts[2 * all + 1] / counts[2 * all];
  }

  /**
   * Whether L can still end below `goal` once all the traffic is placed. L is Λ/(M − Λ), which is known in advance,
   * plus a mean of L(all − k) with weights μ_k·Z(all − k). Traffic that multiplies some Z by e^x adds at least x to
   * its L, so each term can fall no lower than `least`.
   */
  mayEndBelow(goal: number): boolean {
    const { counts } = this;
    const { rates, all, space, of } = this.table;
    const rest = goal - of.total / (space.capacity - of.total);
    let total = 0;
    for (let k = 0; k < rates.length; k++) {
      const at = 2 * (all ^ (1 << k));
      const over = counts[at + 1] / counts[at] - rest;
      const least = over >= -1 ? over : -Math.exp(-over - 1);
      total += rates[k] * counts[at] * least;
    }
    return total < 0;
  }
}
