import { largest, normalize, sum } from "../../../src/numeric/arrays.js";
import type { Demand } from "../problem.js";
import type { ShareSpace } from "../space.js";
import type { Guide, Terms } from "../terms/terms.js";

export interface Slope {
  readonly value: number;
  readonly gradient: Float64Array;
}

/** How a point stands against a goal's constraints. */
export interface Standing {
  /** The objective itself. */
  readonly value: number;
  /** The Lagrangian, whose gradient at this point is that of the merit before the update. */
  readonly lagrangian: number;
  /** The load by which the point is over its cap, or 0. */
  readonly excess: number;
}

/**
 * An objective as a descent sees it. Constraints and maxima enter by the method of multipliers: minimize the smooth
 * `merit`, `update` the multipliers there, and repeat until the Lagrangian meets the value.
 */
export interface Goal extends Pick<Guide, "rough"> {
  /** The work of one `merit`. */
  readonly cost: number;
  /** Null where the pool is unstable. */
  merit(point: Float64Array): Slope | null;
  update(point: Float64Array): Standing;
  /** Raises the penalty, for when the multipliers settle too slowly. */
  stiffen(): void;
}

export const STIFFENING = 5;
/** Lets a term that has long been far from the worst count again. */
const LEAST_MULTIPLIER = 1e-12;

interface Blend {
  readonly value: number;
  /** The derivatives in the values. They sum to 1. */
  readonly weights: Float64Array;
}

/** ln(Σ_i y_i·exp(c·v_i))/c, with the multipliers y all 1 if there are none. */
function softMaximum(values: Float64Array, penalty: number, multipliers?: Float64Array): Blend {
  const worst = largest(values);
  const weights = values.map((value, i) => (multipliers?.[i] ?? 1) * Math.exp(penalty * (value - worst)));
  return { value: worst + Math.log(normalize(weights)) / penalty, weights };
}

/** The greatest of all terms in all profiles, by the exponential method of multipliers. `scale` is about its size. */
export function worstOf(
  terms: Terms,
  demands: readonly Demand[],
  space: ShareSpace,
  { cost, rough }: Pick<Guide, "cost" | "rough">,
  scale: number,
): Goal {
  const multipliers: Float64Array[] = [];
  let penalty = 6 / scale;
  // A profile's terms are blended first, so that its gradient is taken before the next profile is read.
  const blend = (values: Float64Array, p: number): Blend => {
    const count = values.length * demands.length;
    multipliers[p] ??= values.map(() => 1 / count);
    return softMaximum(values, penalty, multipliers[p]);
  };
  return {
    cost: cost * demands.length,
    rough,
    merit: (point) => {
      const shares = space.fractionsOf(point);
      const slopes: Slope[] = [];
      for (const [p, demand] of demands.entries()) {
        const reading = terms(demand, shares);
        if (!reading) return null;
        const { value, weights } = blend(reading.values, p);
        slopes.push({ value, gradient: reading.gradient(weights) });
      }
      const { value, weights } = softMaximum(
        Float64Array.from(slopes, (slope) => slope.value),
        penalty,
      );
      const gradient = new Float64Array(point.length);
      for (const [p, slope] of slopes.entries())
        for (let e = 0; e < point.length; e++)
          gradient[e] += (weights[p] * slope.gradient[e]) / space.sizes[space.jobOf[e]];
      return { value, gradient };
    },
    update: (point) => {
      const shares = space.fractionsOf(point);
      // A descent only ever returns stable points.
      const values = demands.map((demand) => terms(demand, shares)?.values as Float64Array);
      const blends = values.map(blend);
      const outer = softMaximum(
        Float64Array.from(blends, ({ value }) => value),
        penalty,
      ).weights;
      const parts = blends.map(({ weights }, p) => {
        const own = weights.map((weight) => weight * outer[p]);
        const least = LEAST_MULTIPLIER / (own.length * demands.length);
        multipliers[p] = own.map((weight) => Math.max(weight, least));
        return sum(own.map((weight, i) => weight * values[p][i]));
      });
      return { value: largest(values.map(largest)), lagrangian: sum(parts), excess: 0 };
    },
    stiffen: () => {
      penalty *= STIFFENING;
    },
  };
}
