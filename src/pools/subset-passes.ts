// Sweeps over all 2^K sets of servers, each a bit mask. They work in place, so that a search can reuse its arrays.
import type { Pool } from "./pool.js";

export function maskOf(servers: readonly number[]): number {
  return servers.reduce((mask, k) => mask | (1 << k), 0);
}

/** Replaces each entry by the sum over its subsets (the zeta transform). */
export function sumSubsets(values: Float64Array): void {
  for (let bit = 1; bit < values.length; bit *= 2) {
    for (let base = 0; base < values.length; base += 2 * bit) {
      for (let set = base; set < base + bit; set++) values[set + bit] += values[set];
    }
  }
}

/** Replaces each entry by the sum over its supersets. */
export function sumSupersets(values: Float64Array): void {
  for (let bit = 1; bit < values.length; bit *= 2) {
    for (let base = 0; base < values.length; base += 2 * bit) {
      for (let set = base; set < base + bit; set++) values[set] += values[set + bit];
    }
  }
}

/** gap(S) = M(S) − Λ(S) for every set. */
export function fillGaps({ rates, classes }: Pool, gaps: Float64Array): void {
  gaps.fill(0);
  for (const [k, rate] of rates.entries()) gaps[1 << k] = rate;
  for (const { traffic, servers } of classes) gaps[maskOf(servers)] -= traffic;
  sumSubsets(gaps);
}

/** Z(S) = Σ_{k∈S} μ_k Z(S−k) / gap(S), which is 1/ψ of the pool cut down to S. */
export function passUp(rates: ArrayLike<number>, gaps: Float64Array, up: Float64Array): void {
  up[0] = 1;
  for (let set = 1; set < up.length; set++) {
    let total = 0;
    for (let rest = set; rest !== 0; rest &= rest - 1) {
      const bit = rest & -rest;
      total += rates[31 - Math.clz32(bit)] * up[set ^ bit];
    }
    up[set] = total / gaps[set];
  }
}

/** U(S) = Σ_{k∉S} μ_k U(S+k) / gap(S), from U(all) = 1/gap(all). U(S)·Z(S)/Z(all) is the mean time spent in S. */
export function passDown(rates: ArrayLike<number>, gaps: Float64Array, down: Float64Array): void {
  const all = down.length - 1;
  down[all] = 1 / gaps[all];
  for (let set = all - 1; set > 0; set--) {
    let total = 0;
    for (let rest = all ^ set; rest !== 0; rest &= rest - 1) {
      const bit = rest & -rest;
      total += rates[31 - Math.clz32(bit)] * down[set | bit];
    }
    down[set] = total / gaps[set];
  }
  down[0] = 0;
}
