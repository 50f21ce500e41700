import { sumSubsets, sumSupersets } from "../pools/subset-passes.js";

/**
 * α_q by a recursion over all 2^K sets of servers, each a bit mask, in O(q·K·2^K) on reusable arrays:
 * a_0 = 1 and a_q(S) = (Λ(S)·a_{q−1}(S) + Σ_{k∈S} μ_k·a_q(S−k)) / M(S), with α_q = a_q(all).
 *
 * For α_q, give the rates in units of their mean and the traffic as shares. Given both as they are, the same
 * recursion yields P(Q = q) / P(Q = 0).
 */
export class AlphaRecursion {
  private readonly inverseCapacity: Float64Array;
  private readonly inside: Float64Array;
  private readonly layer: Float64Array;
  private readonly history: Float64Array[] = [];
  private slopes?: Float64Array;

  constructor(private readonly rates: ArrayLike<number>) {
    [this.inverseCapacity, this.inside, this.layer] = [0, 1, 2].map(() => new Float64Array(2 ** rates.length));
    const { inverseCapacity } = this;
    for (let k = 0; k < rates.length; k++) inverseCapacity[1 << k] = rates[k];
    sumSubsets(inverseCapacity);
    for (let set = 1; set < inverseCapacity.length; set++) inverseCapacity[set] = 1 / inverseCapacity[set];
  }

  /** α_order when `shares[i]` goes to the set `masks[i]`. `series`, if given, receives α_0 to α_order. */
  value(masks: ArrayLike<number>, shares: ArrayLike<number>, order: number, series?: number[]): number {
    const { layer } = this;
    this.start(masks, shares);
    series?.push(1);
    for (let q = 1; q <= order; q++) {
      this.raise();
      series?.push(layer[layer.length - 1]);
    }
    return layer[layer.length - 1];
  }

  /** α_order and ∂α_order/∂p_e for every set e, used or not. It keeps `order` layers, and reuses `slopes`. */
  gradient(
    masks: ArrayLike<number>,
    shares: ArrayLike<number>,
    order: number,
  ): { value: number; slopes: Float64Array } {
    const { rates, inverseCapacity, inside, layer, history } = this;
    const all = layer.length - 1;
    this.start(masks, shares);
    for (let q = 0; q < order; q++) {
      history[q] ??= new Float64Array(all + 1);
      history[q].set(layer);
      this.raise();
    }
    const value = layer[all];
    this.slopes ??= new Float64Array(all + 1);
    const slopes = this.slopes.fill(0);
    // Going back, `layer` holds the derivative of α in the numerator of each a_q(S).
    layer.fill(0);
    for (let q = order; q > 0; q--) {
      const below = history[q - 1];
      for (let set = all; set > 0; set--) {
        let total = q === order && set === all ? 1 : inside[set] * layer[set];
        for (let rest = all ^ set; rest !== 0; rest &= rest - 1) {
          const bit = rest & -rest;
          total += rates[31 - Math.clz32(bit)] * layer[set | bit];
        }
        layer[set] = total * inverseCapacity[set];
        slopes[set] += layer[set] * below[set];
      }
    }
    sumSupersets(slopes);
    return { value, slopes };
  }

  private start(masks: ArrayLike<number>, shares: ArrayLike<number>): void {
    const inside = this.inside.fill(0);
    for (let i = 0; i < masks.length; i++) inside[masks[i]] += shares[i];
    sumSubsets(inside);
    this.layer.fill(1);
  }

  /** Turns a_{q−1} into a_q in place: a set's subsets come before it. */
  private raise(): void {
    const { rates, inverseCapacity, inside, layer } = this;
    layer[0] = 0;
    for (let set = 1; set < layer.length; set++) {
      let total = inside[set] * layer[set];
      for (let rest = set; rest !== 0; rest &= rest - 1) {
        const bit = rest & -rest;
        total += rates[31 - Math.clz32(bit)] * layer[set ^ bit];
      }
      layer[set] = total * inverseCapacity[set];
    }
  }
}
