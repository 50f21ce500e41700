import { sum } from "../../numeric/arrays.js";
import { busyChances, fillWaits, weighBusySets } from "./busy-sets.js";
import {
  fillGapsOfMasks,
  passDownFromAll,
  passUpFromAll,
  sumMeeting,
  sumSubsets,
  sumSupersets,
} from "./subset-passes.js";

/** Every set gets this part of the mean traffic on top of its own, because a server with none has no idle weight. */
const TRICKLE = 1e-8;
/** Near full load the trickle shrinks, so that it takes no more than this part of the least gap. */
const MOST_ROOM_TAKEN = 1e-4;

/**
 * `MarginalCosts` for cancel-on-start. A busy set B has the weight W(all − B)·Z(B), and waits as a cancel-on-complete
 * pool on B. `times` adds the mean service time of all jobs to each set's wait: that is exact for each set on equal
 * servers, and for the overall mean on any. Every server must be in some set.
 */
export class CancelOnStartCosts {
  readonly times: Float64Array;
  private readonly gaps: Float64Array;
  private readonly touching: Float64Array;
  private readonly up: Float64Array;
  private readonly idle: Float64Array;
  private readonly down: Float64Array;
  private readonly busyCount: Float64Array;
  private weight = 0;
  private traffic = 0;
  private meanBusy = 0;

  constructor(private readonly rates: readonly number[]) {
    const blank = (): Float64Array => new Float64Array(2 ** rates.length);
    [this.times, this.gaps, this.touching, this.up, this.idle, this.down, this.busyCount] = Array.from(
      { length: 7 },
      blank,
    );
    for (const k of rates.keys()) this.busyCount[1 << k] = 1;
    sumSubsets(this.busyCount);
  }

  /** L, or infinity if the traffic is unstable. */
  solve(masks: readonly number[], given: ArrayLike<number>): number {
    const { rates, gaps, touching, up, idle, down, times } = this;
    const all = gaps.length - 1;
    const extra = TRICKLE * sum(given);
    const withExtra = (total: number): Float64Array => Float64Array.from(given, (part) => part + total / given.length);
    let traffic = withExtra(extra);
    let room = this.leastGap(masks, traffic);
    if (room > -extra && MOST_ROOM_TAKEN * room < extra) {
      traffic = withExtra(Math.min(extra, MOST_ROOM_TAKEN * Math.max(0, this.leastGap(masks, given))));
      room = this.leastGap(masks, traffic);
    }
    if (!(room > 0)) return Number.POSITIVE_INFINITY;
    touching.set(sumMeeting(rates.length, masks, [...traffic]));
    this.weight = weighBusySets(rates, gaps, touching, up, down);
    this.traffic = sum(traffic);
    this.meanBusy = sum(busyChances(rates.length, up, down, this.weight));
    idle.set(down);
    idle.reverse();
    fillWaits(rates, gaps, up, down, this.weight, times);
    for (let set = 0; set <= all; set++) times[set] += this.meanBusy / this.traffic;
    return sum(traffic.map((part, i) => part * times[masks[i]]));
  }

  /** Fills `gaps` and returns the least, or NaN if any is. */
  private leastGap(masks: readonly number[], traffic: ArrayLike<number>): number {
    const { rates, gaps } = this;
    fillGapsOfMasks(rates, masks, traffic, gaps);
    let least = Number.POSITIVE_INFINITY;
    for (let set = 1; set < gaps.length; set++) least = Math.min(least, gaps[set]);
    return least;
  }

  /** After a stable `solve`: ∂/∂λ_e of Σ_i weights[i]·T(masks[i]) for each set e, by the adjoint of each pass. */
  slopes(masks: ArrayLike<number>, weights: ArrayLike<number>): Float64Array {
    const { rates, gaps, touching, up, idle, down, busyCount, weight } = this;
    const all = gaps.length - 1;
    const inside = new Float64Array(all + 1);
    for (let i = 0; i < masks.length; i++) inside[masks[i]] += weights[i];
    sumSubsets(inside);
    const waits = inside.map((part, set) => part * up[set]);
    passUpFromAll(rates, gaps, waits);
    const perBusy = inside[all] / this.traffic;
    const value = sum(Float64Array.from(weights, (part, i) => part * this.times[masks[i]]));
    const surplus = (set: number): number => perBusy * busyCount[set] - value;
    const upAdjoint = inside.map((part, set) => idle[all ^ set] * surplus(set) + part * down[set]);
    const idleAdjoint = idle.map((_, set) => waits[all ^ set] + surplus(all ^ set) * up[all ^ set]);
    passDownFromAll(rates, gaps, upAdjoint);
    passDownFromAll(rates, touching, idleAdjoint);
    // A class touches every idle set but those whose complement holds it.
    const slopes = inside.map(
      (_, set) =>
        (down[set] * waits[set] + upAdjoint[set] * up[set] + idleAdjoint[all ^ set] * idle[all ^ set]) / weight,
    );
    sumSupersets(slopes);
    const common =
      sum(idleAdjoint.map((part, set) => part * idle[set])) / weight + (perBusy * this.meanBusy) / this.traffic;
    return slopes.map((slope) => slope - common);
  }
}
