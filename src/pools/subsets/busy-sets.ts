// The product form of waiting for the first free server. The busy set B has weight W(all − B)·Z(B), where
// W(V) = Σ_{k∈V} μ_k W(V−k) / (traffic that touches V), and its waiting jobs form a pool of their own on B.
import { passDownFromAll, passUp, sumSupersets } from "./subset-passes.js";

/**
 * Fills `up` with Z(B) and `idle` with W(all − B), both by B, and returns the total weight. `idle` may be `touching`
 * itself. Any `speeds` will do for the rates, as they scale all weights alike.
 */
export function weighBusySets(
  speeds: ArrayLike<number>,
  gaps: Float64Array,
  touching: Float64Array,
  up: Float64Array,
  idle: Float64Array,
): number {
  passUp(speeds, touching, idle);
  idle.reverse();
  passUp(speeds, gaps, up);
  let total = 0;
  for (let set = 0; set < up.length; set++) total += idle[set] * up[set];
  return total;
}

/** The chance that each server is busy. Halving the range of sets gives them all in one sweep. */
export function busyChances(servers: number, up: Float64Array, idle: Float64Array, total: number): Float64Array {
  const busy = new Float64Array(servers);
  const weigh = (from: number, level: number): number => {
    if (level < 0) return idle[from] * up[from];
    const withServer = weigh(from + (1 << level), level - 1);
    busy[level] += withServer / total;
    return withServer + weigh(from, level - 1);
  };
  weigh(0, servers - 1);
  return busy;
}

/** Fills `waits` with the mean wait of a unit job on each set. It turns `idle` into the pass down, and `waits` may be `up`. */
export function fillWaits(
  speeds: ArrayLike<number>,
  gaps: Float64Array,
  up: Float64Array,
  idle: Float64Array,
  total: number,
  waits: Float64Array,
): void {
  passDownFromAll(speeds, gaps, idle);
  for (let set = 0; set < up.length; set++) waits[set] = idle[set] * (up[set] / total);
  sumSupersets(waits);
}
