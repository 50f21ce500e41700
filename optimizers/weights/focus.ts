// With many profiles few bind: search on those, check all, add the ones that turn out worse, and repeat.
import { largest, range } from "../../src/numeric/arrays.js";
import { between } from "./space.js";

export const FIRST_PROFILES = 3;

export function worstFirst(values: ArrayLike<number>): number[] {
  return range(values.length).sort((a, b) => Number(values[a] < values[b]) - Number(values[a] > values[b]));
}

export interface Focus<Found> {
  /** Each profile's objective. It is infinite where the point is unstable or over its cap. */
  valuesAt(point: Float64Array): number[];
  loadsAt(point: Float64Array): number[];
  /** A search that is not `thorough` serves only to show which profiles bind. */
  search(profiles: readonly number[], start: Float64Array, thorough: boolean): Found;
  /** The share by which a profile may be worse than those searched on. */
  readonly slack: number;
  mayGoOn(round: number): boolean;
}

export interface Focused<Found> {
  /** The best point in its worst profile, which may be the start, and its value there. */
  readonly point: Float64Array;
  readonly value: number;
  /** The last search, and the profiles that it was on. */
  readonly found: Found;
  readonly profiles: readonly number[];
}

/** A search's end stands unless it is worse than its start by more than rounding. */
const TIE = 1e-10;

export function searchOnBinding<Found extends { readonly point: Float64Array }>(
  focus: Focus<Found>,
  start: Float64Array,
): Focused<Found> {
  const first = focus.valuesAt(start);
  let best = { point: start, value: largest(first) };
  let profiles = worstFirst(first).slice(0, FIRST_PROFILES);
  let [from, thorough] = [start, profiles.length === first.length];
  const tryPoint = (point: Float64Array): number[] => {
    const values = focus.valuesAt(point);
    if (largest(values) <= best.value * (1 + TIE)) best = { point, value: largest(values) };
    return values;
  };
  for (let round = 1; ; round++) {
    const found = focus.search(profiles, from, thorough);
    const values = tryPoint(found.point);
    const level = largest(profiles.map((p) => values[p])) * (1 + focus.slack);
    const fails = !values.every(Number.isFinite);
    const missed = worstFirst(fails ? focus.loadsAt(found.point) : values).filter((p) => values[p] > level);
    if (missed.length === 0 && thorough) return { ...best, found, profiles };
    if (!focus.mayGoOn(round)) {
      // The way to a point that other profiles reject still starts downhill.
      for (const part of missed.length > 0 ? [1 / 2, 1 / 4] : []) tryPoint(between(best.point, found.point, part));
      return { ...best, found, profiles };
    }
    profiles = [...profiles, ...missed.slice(0, Math.max(FIRST_PROFILES, profiles.length / 2))];
    [from, thorough] = [fails ? best.point : found.point, thorough || missed.length === 0];
  }
}
