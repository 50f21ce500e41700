/** A figure to rank by, less being better. It is null for an unstable candidate, and its half-width is 0 if exact. */
export interface Score {
  readonly value: number | null;
  readonly halfWidth: number;
}

/** Two candidates change places between two loads, which are positions in the list of loads. */
export interface Swap {
  readonly below: number;
  readonly above: number;
  /** The candidate that is ahead at the lower load, and the one that is ahead at the higher. */
  readonly before: number;
  readonly after: number;
}

/** Exact figures this close differ only by rounding. */
const ROUNDING = 1e-9;

/** Negative if the first is clearly better, positive if the second is, and 0 if their intervals overlap. */
function order(a: Score, b: Score): number {
  if (a.value === null || b.value === null) return Number(a.value === null) - Number(b.value === null);
  const difference = a.value - b.value;
  return Math.abs(difference) <= a.halfWidth + b.halfWidth + ROUNDING * a.value ? 0 : Math.sign(difference);
}

/** The stable candidates, best first, in groups that tie with the group's best. */
export function rank(scores: readonly Score[]): number[][] {
  const stable = [...scores.keys()].filter((c) => scores[c].value !== null);
  const tiers: number[][] = [];
  for (const c of stable.sort((a, b) => (scores[a].value ?? 0) - (scores[b].value ?? 0))) {
    const last = tiers.at(-1);
    if (last && order(scores[last[0]], scores[c]) === 0) last.push(c);
    else tiers.push([c]);
  }
  return tiers.map((tier) => tier.sort((a, b) => a - b));
}

/** Every reversal of a clear order, lowest load first. `curves` has each candidate's scores by rising load. */
export function findSwaps(curves: readonly (readonly Score[])[]): Swap[] {
  const swaps: Swap[] = [];
  for (const [a, first] of curves.entries()) {
    for (const [b, second] of curves.slice(0, a).entries()) {
      let last = { sign: 0, at: 0 };
      for (const [at, score] of first.entries()) {
        const sign = order(score, second[at]);
        if (sign * last.sign < 0)
          swaps.push({ below: last.at, above: at, before: sign > 0 ? a : b, after: sign > 0 ? b : a });
        if (sign !== 0) last = { sign, at };
      }
    }
  }
  return swaps.sort((x, y) => x.above - y.above || x.below - y.below);
}
