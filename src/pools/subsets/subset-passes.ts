// Sweeps over all 2^K sets of servers, each a bit mask. They work in place, so that a search can reuse its arrays.
import type { Pool } from "../pool.js";

export function maskOf(servers: readonly number[]): number {
  return servers.reduce((mask, k) => mask | (1 << k), 0);
}

/** Replaces each entry by the sum over its subsets (the zeta transform). */
export function sumSubsets(values: Float64Array): void {
  accumulate(values, 0, values.length, 1);
}

/** Replaces each entry by the sum over its supersets. */
export function sumSupersets(values: Float64Array): void {
  accumulate(values, values.length - 1, values.length, -1);
}

/** The zeta transform of `length` entries from `origin`, two bits at a time. Finishing each quarter first keeps it in cache. */
function accumulate(values: Float64Array, origin: number, length: number, direction: number): void {
  let bit = 1;
  if (length > 4096) {
    bit = length >> 2;
    for (let quarter = 0; quarter < 4; quarter++)
      accumulate(values, origin + direction * quarter * bit, bit, direction);
  }
  for (; 4 * bit <= length; bit *= 4) {
    const step = direction * bit;
    for (let base = 0; base < length; base += 4 * bit) {
      for (let left = bit, at = origin + direction * base; left > 0; left--, at += direction) {
        const first = values[at];
        const pair = first + values[at + step];
        const third = values[at + 2 * step];
        values[at + step] = pair;
        values[at + 2 * step] = first + third;
        values[at + 3 * step] += pair + third;
      }
    }
  }
  if (bit === length) return;
  for (let left = bit, at = origin; left > 0; left--, at += direction) values[at + direction * bit] += values[at];
}

/** For every set of `bits` bits, the total weight of the masks that meet it. It only adds, so small totals keep their digits. */
export function sumMeeting(bits: number, masks: readonly number[], weights: readonly number[]): Float64Array {
  const totals = new Float64Array(2 ** bits);
  for (let bit = 1; bit < totals.length; bit *= 2) {
    // A set whose top bit is `bit` also meets the masks that have this bit and none of its lower ones.
    const upper = totals.subarray(bit, 2 * bit);
    for (const [i, mask] of masks.entries()) if (mask & bit) upper[~mask & (bit - 1)] += weights[i];
    sumSupersets(upper);
    for (let set = 0; set < bit; set++) upper[set] += totals[set];
  }
  return totals;
}

/** gap(S) = M(S) − Λ(S) for every set. */
export function fillGaps({ rates, classes }: Pool, gaps: Float64Array): void {
  const masks = classes.map(({ servers }) => maskOf(servers));
  const traffic = classes.map((row) => row.traffic);
  fillGapsOfMasks(rates, masks, traffic, gaps);
}

/** As `fillGaps`, when `traffic[i]` goes to the set `masks[i]`. */
export function fillGapsOfMasks(
  rates: ArrayLike<number>,
  masks: ArrayLike<number>,
  traffic: ArrayLike<number>,
  gaps: Float64Array,
): void {
  gaps.fill(0);
  for (let k = 0; k < rates.length; k++) gaps[1 << k] = rates[k];
  for (let i = 0; i < masks.length; i++) gaps[masks[i]] -= traffic[i];
  sumSubsets(gaps);
}

/** Z(S) = Σ_{k∈S} μ_k Z(S−k) / gap(S), which is 1/ψ of the pool cut down to S. `up` may be `gaps` itself. */
export function passUp(rates: ArrayLike<number>, gaps: Float64Array, up: Float64Array): void {
  up[0] = 1;
  recur(rates, gaps, up, 0, false);
}

/**
 * U(S) = Σ_{k∉S} μ_k U(S+k) / gap(S), from U(all) = 1/gap(all). U(S)·Z(S)/Z(all) is the mean time spent in S.
 * `down` may be `gaps` itself.
 */
export function passDown(rates: ArrayLike<number>, gaps: Float64Array, down: Float64Array): void {
  const all = down.length - 1;
  down[all] = 1 / gaps[all];
  recur(rates, gaps, down, all, false);
  down[0] = 0;
}

/** As `passUp`, but from every set at once: on entry, `up` holds the weight that starts in each set but the empty one. */
export function passUpFromAll(rates: ArrayLike<number>, gaps: Float64Array, up: Float64Array): void {
  up[0] = 0;
  recur(rates, gaps, up, 0, true);
}

/** As `passDown`, but from every set at once: on entry, `down` holds the weight that starts in each. */
export function passDownFromAll(rates: ArrayLike<number>, gaps: Float64Array, down: Float64Array): void {
  const all = down.length - 1;
  down[all] /= gaps[all];
  recur(rates, gaps, down, all, true);
  down[0] = 0;
}

const speeds = new Float64Array(32);

/** Both passes: going down is going up over the complements, which `flip` selects. */
function recur(rates: ArrayLike<number>, gaps: Float64Array, out: Float64Array, flip: number, add: boolean): void {
  for (let k = 0; k < rates.length; k++) speeds[k] = rates[k];
  for (let set = 1; set < Math.min(8, out.length); set++) {
    const at = set ^ flip;
    let total = add ? out[at] : 0;
    for (let k = 0; k < 3; k++) if (set & (1 << k)) total += speeds[k] * out[at ^ (1 << k)];
    out[at] = total / gaps[at];
  }
  // Eight sets at a time share the walk over their upper bits, which makes this several times faster.
  const [a, b, c] = speeds;
  for (let base = 8; base < out.length; base += 8) {
    const at = base ^ flip;
    let x0 = add ? out[at] : 0;
    let x1 = add ? out[at ^ 1] : 0;
    let x2 = add ? out[at ^ 2] : 0;
    let x3 = add ? out[at ^ 3] : 0;
    let x4 = add ? out[at ^ 4] : 0;
    let x5 = add ? out[at ^ 5] : 0;
    let x6 = add ? out[at ^ 6] : 0;
    let x7 = add ? out[at ^ 7] : 0;
    for (let rest = base; rest !== 0; rest &= rest - 1) {
      const bit = rest & -rest;
      const rate = speeds[31 - Math.clz32(bit)];
      const from = at ^ bit;
      x0 += rate * out[from];
      x1 += rate * out[from ^ 1];
      x2 += rate * out[from ^ 2];
      x3 += rate * out[from ^ 3];
      x4 += rate * out[from ^ 4];
      x5 += rate * out[from ^ 5];
      x6 += rate * out[from ^ 6];
      x7 += rate * out[from ^ 7];
    }
    out[at] = x0 /= gaps[at];
    out[at ^ 1] = x1 = (x1 + a * x0) / gaps[at ^ 1];
    out[at ^ 2] = x2 = (x2 + b * x0) / gaps[at ^ 2];
    out[at ^ 4] = x4 = (x4 + c * x0) / gaps[at ^ 4];
    out[at ^ 3] = x3 = (x3 + a * x2 + b * x1) / gaps[at ^ 3];
    out[at ^ 5] = x5 = (x5 + a * x4 + c * x1) / gaps[at ^ 5];
    out[at ^ 6] = x6 = (x6 + b * x4 + c * x2) / gaps[at ^ 6];
    out[at ^ 7] = (x7 + a * x6 + b * x5 + c * x3) / gaps[at ^ 7];
  }
}
