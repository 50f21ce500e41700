import { sumSubsets, sumSupersets } from "../pools/subset-passes.js";
import type { AlphaChain } from "./chain.js";

/**
 * α_q by a recursion over all 2^K sets of servers, each a bit mask, in O(q·K·2^K):
 * a_0 = 1 and a_q(S) = (Λ(S)·a_{q−1}(S) + Σ_{k∈S} μ_k·a_q(S−k)) / M(S), with α_q = a_q(all).
 * Give the rates in units of their mean, and the traffic as shares.
 */
export class AlphaRecursion {
  private readonly inverseCapacity: Float64Array;
  private scratch?: readonly [Float64Array, Float64Array];

  constructor(private readonly rates: ArrayLike<number>) {
    const capacity = new Float64Array(2 ** rates.length);
    for (let k = 0; k < rates.length; k++) capacity[1 << k] = rates[k];
    sumSubsets(capacity);
    this.inverseCapacity = capacity.map((value) => 1 / value);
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
      total: (x) => x[x.length - 1],
    };
  }

  private blank(): Float64Array {
    return new Float64Array(this.inverseCapacity.length);
  }

  /** Turns a_{q−1} into a_q in place: a set's subsets come before it. */
  private raise(inside: Float64Array, layer: Float64Array): Float64Array {
    const { rates, inverseCapacity } = this;
    layer[0] = 0;
    for (let set = 1; set < layer.length; set++) {
      let total = inside[set] * layer[set];
      for (let rest = set; rest !== 0; rest &= rest - 1) {
        const bit = rest & -rest;
        total += rates[31 - Math.clz32(bit)] * layer[set ^ bit];
      }
      layer[set] = total * inverseCapacity[set];
    }
    return layer;
  }

  /** The transpose of `raise`, in place. */
  private lower(inside: Float64Array, y: Float64Array, below: Float64Array, slopes: Float64Array): Float64Array {
    const { rates, inverseCapacity } = this;
    const all = y.length - 1;
    for (let set = all; set > 0; set--) {
      let total = y[set];
      for (let rest = all ^ set; rest !== 0; rest &= rest - 1) {
        const bit = rest & -rest;
        total += rates[31 - Math.clz32(bit)] * y[set | bit];
      }
      y[set] = total * inverseCapacity[set];
      slopes[set] += y[set] * below[set];
    }
    for (let set = 0; set <= all; set++) y[set] *= inside[set];
    return y;
  }
}

function fillInside(inside: Float64Array, masks: ArrayLike<number>, shares: ArrayLike<number>): Float64Array {
  for (let i = 0; i < masks.length; i++) inside[masks[i]] += shares[i];
  sumSubsets(inside);
  return inside;
}
