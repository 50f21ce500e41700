import type { TaskControl } from "../../src/control.js";
import type { Performance } from "../../src/pulling/closed-forms.js";
import { evaluateRing } from "../../src/pulling/evaluate-pulling.js";
import { capacityOf, isEqual, rateCeiling } from "../../src/pulling/ring.js";
import type { TableStrategy } from "../../src/pulling/strategy.js";
import {
  alongRising,
  bestWholeRatio,
  type Front,
  leastBalanceAt,
  NEAREST_SHARE,
  performanceAlong,
  type RateRange,
} from "./front.js";
import { type Goal, logRatio } from "./goal.js";
import { findPeak } from "./peak.js";

/** The non-increasing tables that start with the top rate at the lead `from`. */
export interface TableRange extends RateRange {
  readonly from: number;
  /** The number of rates, 2 or more. Without it, a table is as long as it needs to be. */
  readonly length?: number;
}

/** A table to tune starts within this many leads of 0, and steps down within as many of its start. */
export const FURTHEST_STEP = 1000;
/** The last rate stays this share below its ceiling, since leads spread without bound as the two meet. */
const LAST_RATE_GAP = 1e-3;

/** The position with the least B, where B may fall over many leads before it rises, with a ripple at each. */
function findValley(balanceAt: (position: number) => number, end: number, control: TaskControl): number {
  const depth = (position: number): number => -Math.log(balanceAt(position));
  const deepest = (positions: readonly number[]): number => positions.reduce((a, b) => (depth(b) > depth(a) ? b : a));
  const tried = [0];
  for (let next = 1; tried[tried.length - 1] < end; next *= 2) {
    tried.push(Math.min(next, end));
    if (balanceAt(Math.min(next, end)) > 2 * balanceAt(deepest(tried))) break;
  }
  const i = tried.indexOf(deepest(tried));
  const [from, to] = [tried[i - 1] ?? 0, tried[i + 1] ?? end];
  const corner = to - from > 3 ? Math.round(findPeak(depth, from, to, control)) : Math.round(tried[i]);
  const stretches = [corner - 1, corner].filter((whole) => whole >= 0 && whole < end);
  return deepest([tried[i], ...stretches.map((whole) => findPeak(depth, whole, Math.min(end, whole + 1), control))]);
}

/**
 * Tables that keep the top rate up to some lead, take one rate in between, and then stay at the floor. They hold the
 * leads closest together for their throughput (see docs/models/pulling.md). The position's whole part counts the leads
 * raised to the top rate, and its fraction places the rate in between.
 */
export function tableFront({ ring, top, floor, from, length }: TableRange, control: TaskControl): Front {
  const ceiling = rateCeiling(ring, top);
  const furthest = Math.max(0, from) + FURTHEST_STEP;
  const last = Math.min(furthest, from + (length ?? Number.POSITIVE_INFINITY) - 1);
  // Slowing a server that is behind only costs throughput.
  const first = Math.min(last, Math.max(0, from + 1));
  const stepAt = (position: number): TableStrategy => {
    const lead = first + Math.floor(position);
    const between = floor + (position % 1) * ((lead < last ? top : ceiling) - floor);
    return { kind: "table", from: lead - 1, rates: lead < last ? [top, between, floor] : [top, between] };
  };
  const performanceAt = performanceAlong(ring, stepAt);
  const strategyAt = (position: number): TableStrategy => {
    const step = stepAt(position);
    const rates = [...Array<number>(step.from - from).fill(top), ...step.rates];
    while (rates.length < (length ?? 0)) rates.push(floor);
    if (length === undefined && rates.at(-2) === floor) rates.pop();
    return { kind: "table", from, rates };
  };
  const stops = floor === 0 && first <= 0;
  const lastRise = last === furthest ? 0 : Math.max(0.5, 1 - (LAST_RATE_GAP * ceiling) / (ceiling - floor));
  const start = stops ? NEAREST_SHARE * (first < last ? ceiling / top : 1) : 0;
  const end = last - first + lastRise;
  const balanceAt = (position: number): number => performanceAt(position).balance;
  // B may fall before it rises: where the last rate holds for servers that are behind too, and where a fast server
  // races ahead at the floor unless the slow ones may keep their top rate for longer.
  let lowest = start;
  if (first < 0) lowest = findPeak((position) => -Math.log(balanceAt(position)), start, end, control);
  else if (floor > 0 && !isEqual(ring)) lowest = findValley(balanceAt, end, control);
  return {
    low: lowest,
    high: end,
    openBelow: stops && lowest === start,
    whole: false,
    corners: true,
    stopped: control.stopped,
    strategyAt,
    performanceAt,
    best: alongRising((exponent, low, high) => {
      const clamp = (position: number): number => Math.min(high, Math.max(low, position));
      const value = (position: number): number => logRatio(exponent, performanceAt(position));
      const corner = bestWholeRatio((whole) => performanceAt(clamp(whole)), exponent, Math.floor(low), Math.ceil(high));
      const stretches = [corner - 1, corner].filter((whole) => clamp(whole) < clamp(whole + 1));
      const peaks = stretches.map((whole) => findPeak(value, clamp(whole), clamp(whole + 1), control));
      return peaks.reduce((best, peak) => (value(peak) > value(best) ? peak : best), clamp(corner));
    }),
  };
}

/**
 * Two points such that no table within the goal's limits beats both, on any objective: the least and the most T that
 * such a table can have, each with the least B that goes with it. They rest on `leastBalanceAt`, and on
 * T rising with every rate (see docs/models/pulling.md).
 */
export function tableBounds(tables: TableRange, goal: Goal): [Performance, Performance] {
  const { ring, top, floor, from } = tables;
  const slowest = evaluateRing(ring, { kind: "table", from, rates: [top, floor] });
  const at = (throughput: number): Performance => ({ throughput, balance: leastBalanceAt(tables, throughput) });
  return [
    at(Math.max(slowest.throughput ?? 0, goal.minThroughput ?? 0)),
    at(Math.min(capacityOf(ring, top), (goal.maxBalance ?? Number.POSITIVE_INFINITY) / leastBalanceAt(tables, 1))),
  ];
}
