import { range, sum } from "../numeric/arrays.js";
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

function withErrors(value: number, errors: readonly number[], observers: number): Measured {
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

/** A run that never met an event has no spread from which to bound its chance. */
export function openIfUnseen(figure: Measured): Measured {
  return figure.value === 0 ? { ...figure, halfWidth: null } : figure;
}

/** a − b, paired by replication, so that common random numbers narrow its interval. */
export function subtract(a: Measured, b: Measured): Measured {
  if (a.value === null || b.value === null) return UNMEASURED;
  return paired(a.value - b.value, a, 1, b, -1);
}

/** a to the given power, over b, paired by replication. */
export function divide(a: Measured, b: Measured, exponent = 1): Measured {
  if (!a.value || !b.value) return UNMEASURED;
  const value = a.value ** exponent / b.value;
  return Number.isFinite(value) ? paired(value, a, (exponent * value) / a.value, b, -value / b.value) : UNMEASURED;
}

/** A function of two figures, from its slope in each. */
function paired(value: number, a: Measured, slopeA: number, b: Measured, slopeB: number): Measured {
  const count = Math.max(a.errors.length, b.errors.length);
  const errors = range(count).map((r) => slopeA * (a.errors[r] ?? 0) + slopeB * (b.errors[r] ?? 0));
  const known = a.halfWidth !== null && b.halfWidth !== null;
  return withErrors(value, errors, known ? Math.min(a.errors.length, b.errors.length) : 0);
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

/** `constant` plus some figures, each times its weight, paired by replication. */
export function blend(constant: number, parts: readonly (readonly [weight: number, figure: Measured])[]): Measured {
  let total: Measured | undefined;
  for (const [weight, figure] of parts) {
    if (figure.value === null) return UNMEASURED;
    const value = (total?.value ?? constant) + weight * figure.value;
    total = paired(value, total ?? figure, total ? 1 : 0, figure, weight);
  }
  return total ?? UNMEASURED;
}
