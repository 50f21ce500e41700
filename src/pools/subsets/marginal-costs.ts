import {
  fillGapsOfMasks,
  passDown,
  passDownFromAll,
  passUp,
  passUpFromAll,
  sumSubsets,
  sumSupersets,
} from "./subset-passes.js";

/**
 * The delay of a pool and its derivatives in the traffic, for every set of servers at once, used or not. Sets are
 * bit masks. The arrays are reused from call to call, and each call costs O(K·2^K).
 *
 * T(e) is ∂ log Z/∂λ_e, so differentiating the two passes along a direction gives a Hessian product of log Z.
 */
export class MarginalCosts {
  /** After `solve`: T(e), the mean response time of a unit job on each set. */
  readonly times: Float64Array;
  private readonly gaps: Float64Array;
  private readonly up: Float64Array;
  private readonly down: Float64Array;
  private tangents?: readonly [Float64Array, Float64Array];

  constructor(private readonly rates: ArrayLike<number>) {
    [this.times, this.gaps, this.up, this.down] = [0, 1, 2, 3].map(() => new Float64Array(2 ** rates.length));
  }

  /** L, the mean number of jobs when `traffic[i]` goes to the set `masks[i]`, or infinity if that is unstable. */
  solve(masks: ArrayLike<number>, traffic: ArrayLike<number>): number {
    const { rates, gaps, up, down, times } = this;
    const all = gaps.length - 1;
    fillGapsOfMasks(rates, masks, traffic, gaps);
    for (let set = all; set > 0; set--) if (!(gaps[set] > 0)) return Number.POSITIVE_INFINITY;
    passUp(rates, gaps, up);
    passDown(rates, gaps, down);
    const empty = 1 / up[all];
    for (let set = 0; set <= all; set++) times[set] = down[set] * (up[set] * empty);
    sumSupersets(times);
    let meanJobs = 0;
    for (let i = 0; i < masks.length; i++) meanJobs += traffic[i] * times[masks[i]];
    return meanJobs;
  }

  /** After a stable `solve`: ∂/∂λ_e of Σ_i weights[i]·T(masks[i]) for each set e. The next call overwrites it. */
  slopes(masks: ArrayLike<number>, weights: ArrayLike<number>): Float64Array {
    const { rates, gaps, up, down } = this;
    const all = gaps.length - 1;
    this.tangents ??= [new Float64Array(all + 1), new Float64Array(all + 1)];
    const [upSlope, downSlope] = this.tangents;
    // `downSlope` first holds the weight inside each set, which is how fast the set's gap closes.
    downSlope.fill(0);
    for (let i = 0; i < masks.length; i++) downSlope[masks[i]] += weights[i];
    sumSubsets(downSlope);
    for (let set = 0; set <= all; set++) {
      upSlope[set] = downSlope[set] * up[set];
      downSlope[set] *= down[set];
    }
    passUpFromAll(rates, gaps, upSlope);
    passDownFromAll(rates, gaps, downSlope);
    const empty = 1 / up[all];
    const growth = upSlope[all] * empty;
    for (let set = 0; set <= all; set++) {
      upSlope[set] = (downSlope[set] * up[set] + down[set] * (upSlope[set] - growth * up[set])) * empty;
    }
    sumSupersets(upSlope);
    return upSlope;
  }
}
