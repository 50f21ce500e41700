import { sum } from "../numeric/arrays.js";
import { studentQuantile } from "../numeric/interval.js";

/** A figure from independent replications. */
export interface Measured {
  /** Null when no replication observed it. */
  readonly value: number | null;
  /** Half the width of its 95% interval. Null when fewer than two replications observed it. */
  readonly halfWidth: number | null;
  /** Each replication's pull on `value`, to first order. They add up to 0, and give the interval of any function of it. */
  readonly errors: readonly number[];
}

export const UNMEASURED: Measured = { value: null, halfWidth: null, errors: [] };

export function withErrors(value: number, errors: readonly number[], observers = errors.length): Measured {
  if (observers < 2) return { value, halfWidth: null, errors };
  // Hypot rescales, so that times near the limits of a double do not overflow when squared.
  const spread = Math.hypot(...errors) * Math.sqrt(observers / (observers - 1));
  return { value, halfWidth: studentQuantile(observers - 1) * spread, errors };
}

/**
 * Σ totals / Σ counts, with the delta method's interval. Unlike a mean of the replications' own ratios, it stays
 * unbiased when each has only a few samples, as of a rare class.
 */
export function ratioOf(totals: ArrayLike<number>, counts: ArrayLike<number>): Measured {
  const count = sum(counts);
  if (!(count > 0)) return UNMEASURED;
  const value = sum(totals) / count;
  const errors: number[] = [];
  let observers = 0;
  for (let r = 0; r < counts.length; r++) {
    errors.push((totals[r] - value * counts[r]) / count);
    if (counts[r] > 0) observers++;
  }
  return withErrors(value, errors, observers);
}

/** The sum of weighted figures, paired by replication, so that common random numbers narrow its interval. */
export function combine(terms: readonly (readonly [weight: number, figure: Measured])[]): Measured {
  if (terms.some(([, { value }]) => value === null)) return UNMEASURED;
  const errors: number[] = [];
  for (const [weight, figure] of terms) {
    for (const [r, error] of figure.errors.entries()) errors[r] = (errors[r] ?? 0) + weight * error;
  }
  const observers = Math.min(...terms.map(([, figure]) => (figure.halfWidth === null ? 0 : figure.errors.length)));
  return withErrors(sum(terms.map(([weight, { value }]) => weight * (value ?? 0))), errors, observers);
}

/** Figures as results give them: values under their keys, and their half-widths under the same keys beside them. */
export function unzip<Key extends string>(
  figures: Record<Key, Measured>,
): { values: Record<Key, number | null>; halfWidths: Record<Key, number | null> } {
  const values = {} as Record<Key, number | null>;
  const halfWidths = {} as Record<Key, number | null>;
  for (const key in figures) {
    values[key] = figures[key].value;
    halfWidths[key] = figures[key].halfWidth;
  }
  return { values, halfWidths };
}
