import type { TaskControl } from "../../src/control.js";
import { range } from "../../src/numeric/arrays.js";
import type { Performance } from "../../src/pulling/closed-forms.js";
import { evaluatePulling } from "../../src/pulling/evaluate-pulling.js";
import type { TableStrategy } from "../../src/pulling/strategy.js";
import { bestWholeRatio, type Front, NEAREST_SHARE, type RateRange } from "./front.js";
import { type Goal, logRatio } from "./goal.js";

/** The non-increasing tables that start with the top rate at the lead `from`. */
export interface TableRange extends RateRange {
  readonly from: number;
  /** The number of rates, 2 or more. Without it, a table is as long as it needs to be. */
  readonly length?: number;
}

/** A table to tune starts within this many leads of 0, and steps down within as many of its start. */
export const FURTHEST_STEP = 1000;
/** The last rate stays this share below the first, since leads spread without bound as the two meet. */
const LAST_RATE_GAP = 1e-3;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The highest point of `value` between two positions: the best of a coarse grid, refined by golden sections. */
function findPeak(value: (position: number) => number, low: number, high: number, control: TaskControl): number {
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

/**
 * Tables that keep the top rate up to some lead, take one rate in between, and then stay at the floor. They hold the
 * leads closest together for their throughput (see docs/models/pulling.md). The position's whole part counts the leads
 * raised to the top rate, and its fraction places the rate in between.
 */
export function tableFront({ servers, top, floor, from, length }: TableRange, control: TaskControl): Front {
  const furthest = Math.max(0, from) + FURTHEST_STEP;
  const last = Math.min(furthest, from + (length ?? Number.POSITIVE_INFINITY) - 1);
  // Slowing a server that is behind only costs throughput.
  const first = Math.min(last, Math.max(0, from + 1));
  const stepAt = (position: number): TableStrategy => {
    const lead = first + Math.floor(position);
    const between = floor + (position % 1) * (top - floor);
    return { kind: "table", from: lead - 1, rates: lead < last ? [top, between, floor] : [top, between] };
  };
  const known = new Map<number, Performance>();
  const performanceAt = (position: number): Performance => {
    // Every table in the range settles.
    const found = known.get(position) ?? (evaluatePulling({ servers, strategy: stepAt(position) }) as Performance);
    known.set(position, found);
    return found;
  };
  const strategyAt = (position: number): TableStrategy => {
    const step = stepAt(position);
    const rates = [...Array<number>(step.from - from).fill(top), ...step.rates];
    while (rates.length < (length ?? 0)) rates.push(floor);
    if (length === undefined && rates.at(-2) === floor) rates.pop();
    return { kind: "table", from, rates };
  };
  const stops = floor === 0 && first <= 0;
  const lastRise = last === furthest ? 0 : Math.max(0.5, 1 - (LAST_RATE_GAP * top) / (top - floor));
  const [start, end] = [stops ? NEAREST_SHARE : 0, last - first + lastRise];
  // Where the last rate holds for servers that are behind too, B may fall before it rises.
  const lowest =
    first < 0 ? findPeak((position) => -Math.log(performanceAt(position).balance), start, end, control) : start;
  return {
    low: lowest,
    high: end,
    openBelow: stops && lowest === start,
    whole: false,
    corners: true,
    stopped: control.stopped,
    strategyAt,
    performanceAt,
    bestRatio(exponent, low, high) {
      const clamp = (position: number): number => Math.min(high, Math.max(low, position));
      const value = (position: number): number => logRatio(exponent, performanceAt(position));
      const corner = bestWholeRatio((whole) => performanceAt(clamp(whole)), exponent, Math.floor(low), Math.ceil(high));
      const stretches = [corner - 1, corner].filter((whole) => clamp(whole) < clamp(whole + 1));
      const peaks = stretches.map((whole) => findPeak(value, clamp(whole), clamp(whole + 1), control));
      return peaks.reduce((best, peak) => (value(peak) > value(best) ? peak : best), clamp(corner));
    },
  };
}

/**
 * Two points such that no table within the goal's limits beats both, on any objective: the least and the most T that
 * such a table can have, each with the least B that goes with it. They rest on B ≥ (K − 1) T / (K (top − floor)), and on
 * T rising with every rate (see docs/models/pulling.md).
 */
export function tableBounds({ servers, top, floor, from }: TableRange, goal: Goal): [Performance, Performance] {
  const balancePerThroughput = (servers - 1) / (servers * (top - floor));
  const slowest = evaluatePulling({ servers, strategy: { kind: "table", from, rates: [top, floor] } });
  const at = (throughput: number): Performance => ({ throughput, balance: throughput * balancePerThroughput });
  return [
    at(Math.max(slowest.throughput ?? 0, goal.minThroughput ?? 0)),
    at(Math.min(servers * top, (goal.maxBalance ?? Number.POSITIVE_INFINITY) / balancePerThroughput)),
  ];
}
