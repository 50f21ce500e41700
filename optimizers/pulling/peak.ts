import type { TaskControl } from "../../src/control.js";
import { range } from "../../src/numeric/arrays.js";

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The highest point of `value` between two positions: the best of a coarse grid, refined by golden sections. */
export function findPeak(value: (position: number) => number, low: number, high: number, control: TaskControl): number {
  const grid = [...range(8).map((i) => low + ((high - low) * i) / 8), high];
  const values = grid.map(value);
  const best = values.indexOf(Math.max(...values));
  let [a, b] = [grid[Math.max(0, best - 1)], grid[Math.min(8, best + 1)]];
  // Most peaks are at an end, which one step inward confirms.
  const inward = grid[best] + (best === 0 ? 1e-6 : -1e-6) * (high - low);
  if (best % 8 === 0 && value(inward) < values[best] - 1e-12) return grid[best];
  let inner = a + GOLDEN * (b - a);
  let innerValue = value(inner);
  for (let step = 0; step < 36 && !control.stopped(); step++) {
    const other = b - GOLDEN * (b - a);
    const otherValue = value(other);
    if (otherValue > innerValue) [b, inner, innerValue] = [inner, other, otherValue];
    else [a, b] = [b, other];
  }
  // A grid point wins a tie, so that a peak at an end is found exactly.
  return innerValue > values[best] + 1e-12 ? inner : grid[best];
}
