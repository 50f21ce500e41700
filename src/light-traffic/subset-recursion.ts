import { passDownFromAll, passUpFromAll, sumSubsets, sumSupersets } from "../pools/subsets/subset-passes.js";
import type { AlphaChain } from "./chain.js";

/**
 * α_q by a recursion over all 2^K sets of servers, each a bit mask, in O(q·K·2^K):
 * a_0 = 1 and a_q(S) = (Λ(S)·a_{q−1}(S) + Σ_{k∈S} μ_k·a_q(S−k)) / M(S), with α_q = a_q(all).
 * Give the rates in units of their mean, and the traffic as shares.
 */
export class AlphaRecursion {
  private readonly capacity: Float64Array;
  private scratch?: readonly [Float64Array, Float64Array];

  constructor(private readonly rates: ArrayLike<number>) {
    this.capacity = new Float64Array(2 ** rates.length);
    for (let k = 0; k < rates.length; k++) this.capacity[1 << k] = rates[k];
    sumSubsets(this.capacity);
  }

  /** α_order when `shares[i]` goes to the set `masks[i]`. It reuses its arrays, so a search can call it often. */
  value(masks: ArrayLike<number>, shares: ArrayLike<number>, order: number): number {
    this.scratch ??= [this.blank(), this.blank()];
    const [inside, layer] = this.scratch;
    fillInside(inside.fill(0), masks, shares);
    layer.fill(1);
    for (let q = 1; q <= order; q++) this.raise(inside, layer);
    return layer[layer.length - 1];
  }

  /** The recursion on fixed sets. Its coefficients are Λ(S) for every S. */
  chain(masks: ArrayLike<number>): AlphaChain {
    return {
      coefficients: (shares) => fillInside(this.blank(), masks, shares),
      shareSlopes: (slopes) => {
        sumSupersets(slopes);
        return Float64Array.from(masks, (mask) => slopes[mask]);
      },
      start: () => this.blank().fill(1),
      advance: (_, inside, x) => this.raise(inside, x.slice()),
      retreat: (_, inside, y, x, slopes) => this.lower(inside, y, x, slopes),
      end: () => this.blank().fill(1, -1),
      total: (x) => x[x.length - 1],
    };
  }

  private blank(): Float64Array {
    return new Float64Array(this.capacity.length);
  }

  /** Turns a_{q−1} into a_q in place. */
  private raise(inside: Float64Array, layer: Float64Array): Float64Array {
    for (let set = 0; set < layer.length; set++) layer[set] *= inside[set];
    passUpFromAll(this.rates, this.capacity, layer);
    return layer;
  }

  /** The transpose of `raise`, in place. */
  private lower(inside: Float64Array, y: Float64Array, below: Float64Array, slopes: Float64Array): Float64Array {
    passDownFromAll(this.rates, this.capacity, y);
    for (let set = 0; set < y.length; set++) {
      slopes[set] += y[set] * below[set];
      y[set] *= inside[set];
    }
    return y;
  }
}

function fillInside(inside: Float64Array, masks: ArrayLike<number>, shares: ArrayLike<number>): Float64Array {
  for (let i = 0; i < masks.length; i++) inside[masks[i]] += shares[i];
  sumSubsets(inside);
  return inside;
}
