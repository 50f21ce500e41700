/** A candidate's P(Q = q)/P(Q = q − 1) for q from 1, at some traffic that all candidates share. */
export interface CountRatios {
  readonly ratios: readonly number[];
  /** Those ratios tend to the bottleneck's load, which is this load's inverse times a factor that all share. */
  readonly maxLoad: number;
}

export interface Dominance {
  /** Whether the first holds stochastically fewer jobs at every load, as far as the condition was checked. */
  readonly holds: boolean;
  /** Whether the ratios are the same as far as they were checked, so that they tell nothing apart. */
  readonly equal: boolean;
  readonly checkedUpTo: number;
  /** The first q at which the condition fails. Null if it holds, or fails only for some q past those checked. */
  readonly failsAt: number | null;
}

const ROUNDING = 1e-9;

/**
 * Theorem 2 of Cardinaels, Borst and van Leeuwaarden: if no ratio of one candidate is above the other's, its job count is
 * stochastically smaller at every load. Returns the direction that can hold: `swapped` if it is the second's.
 */
export function checkDominance(first: CountRatios, second: CountRatios): Dominance & { readonly swapped: boolean } {
  const compare = (a: number, b: number): number => (Math.abs(a / b - 1) <= ROUNDING ? 0 : Math.sign(a - b));
  const checkedUpTo = Math.min(first.ratios.length, second.ratios.length);
  const signs = first.ratios.slice(0, checkedUpTo).map((ratio, i) => compare(ratio, second.ratios[i]));
  const inTheLimit = compare(second.maxLoad, first.maxLoad);
  const lead = signs.find((sign) => sign !== 0) ?? 0;
  const reversal = signs.findIndex((sign) => sign * lead < 0);
  return {
    swapped: (lead || inTheLimit) > 0,
    holds: reversal < 0 && lead * inTheLimit >= 0,
    equal: lead === 0,
    checkedUpTo,
    failsAt: reversal < 0 ? null : reversal + 1,
  };
}
