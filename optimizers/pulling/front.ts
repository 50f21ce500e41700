import { findRoot } from "../../src/numeric/root.js";
import { bimodalPerformance, type Performance, windowPerformance } from "../../src/pulling/closed-forms.js";
import { evaluateRing } from "../../src/pulling/evaluate-pulling.js";
import type { Ring } from "../../src/pulling/ring.js";
import {
  type BimodalStrategy,
  PULLING_LIMITS,
  type Strategy,
  type WindowStrategy,
} from "../../src/pulling/strategy.js";
import { type Goal, logRatio } from "./goal.js";

/** The rates that a strategy may use on these servers. */
export interface RateRange {
  readonly ring: Ring;
  readonly top: number;
  readonly floor: number;
}

/** The best position that a front's search found, if any. */
export interface Found {
  readonly position: number | null;
  /** Figures that no position beats, where one might still beat this. Null when none can. */
  readonly open: Performance | null;
}

/** Strategies of one kind, along which T rises with a position from `low` to `high`, and B as a rule does too. */
export interface Front {
  readonly low: number;
  /** Always a cut-off: T only tends to the servers' capacity, while B grows without bound. */
  readonly high: number;
  /** True when `low` is a cut-off too, short of a rate of 0 at which all work would stop. */
  readonly openBelow: boolean;
  /** Whether positions are whole numbers. */
  readonly whole: boolean;
  /** Whether the front bends sharply at whole positions. */
  readonly corners?: boolean;
  /** Present where a search may take long: whether to end it now. */
  stopped?(): boolean;
  strategyAt(position: number): Strategy;
  performanceAt(position: number): Performance;
  /** `low` is the first position with enough T. `high` is the last within the cap on B, or null if `low` is over it. */
  best(goal: Goal, low: number, high: number | null): Found;
}

/** A search comes this close, in units of the top rate, to a rate that it cannot use. */
export const NEAREST_SHARE = 1e-12;

/** Where T and B both rise, the least B and the most T lie at the two ends. */
export function endFor({ objective }: Goal, low: number, high: number | null): number | null {
  return high !== null && objective === "balance" ? low : high;
}

/** The search of a front along which T and B both rise, given that for the most T^exponent / B between two positions. */
export function alongRising(bestRatio: (exponent: number, low: number, high: number) => number): Front["best"] {
  return (goal, low, high) => ({
    position:
      goal.objective === "ratio" && high !== null ? bestRatio(goal.exponent, low, high) : endFor(goal, low, high),
    open: null,
  });
}

/** T and B of strategies that all settle, each evaluated once. */
export function performanceAlong(ring: Ring, strategyAt: (position: number) => Strategy): Front["performanceAt"] {
  const known = new Map<number, Performance>();
  return (position) => {
    const found = known.get(position) ?? (evaluateRing(ring, strategyAt(position)) as Performance);
    known.set(position, found);
    return found;
  };
}

/** No strategy in this range of rates has less B at this T (see docs/models/pulling.md). */
export function leastBalanceAt({ ring, top, floor }: RateRange, throughput: number): number {
  return (throughput * (ring.servers - 1)) / (ring.servers * (ring.fastest * top - ring.slowest * floor));
}

function atSpeed({ slowest }: Ring, { throughput, balance }: Performance): Performance {
  return { throughput: slowest * throughput, balance };
}

/** Equal servers. The position is the slow rate. T is concave in it, so the ratio has one peak. */
export function bimodalFront({ ring, top, floor }: RateRange): Front {
  const strategyAt = (slow: number): BimodalStrategy => ({ kind: "bimodal", slow, fast: top });
  const lowest = floor > 0 ? floor : top * NEAREST_SHARE;
  return {
    low: lowest,
    high: Math.max(lowest, top * (1 - NEAREST_SHARE)),
    openBelow: floor === 0,
    whole: false,
    strategyAt,
    performanceAt: (slow) => atSpeed(ring, bimodalPerformance(ring.servers, strategyAt(slow))),
    best: alongRising((exponent, low, high) => {
      const rise = (slow: number): number => {
        const { throughput, slope } = bimodalPerformance(ring.servers, strategyAt(slow));
        return ((exponent - 1) * slope * (top - slow) - throughput) / top;
      };
      if (rise(low) <= 0) return low;
      return rise(high) >= 0 ? high : findRoot(rise, low, high);
    }),
  };
}

/** Equal servers. The position is the window's size. */
export function windowFront({ ring, top }: RateRange): Front {
  const strategyAt = (size: number): WindowStrategy => ({ kind: "window", rate: top, size });
  const performanceAt = (size: number): Performance => atSpeed(ring, windowPerformance(ring.servers, strategyAt(size)));
  return {
    low: 1,
    high: PULLING_LIMITS.lead,
    openBelow: false,
    whole: true,
    strategyAt,
    performanceAt,
    best: alongRising((exponent, low, high) => bestWholeRatio(performanceAt, exponent, low, high)),
  };
}

/** A whole position between two others, near the lower one, since the best is seldom far out. */
export function splitWhole(low: number, high: number): number | null {
  return high - low < 2 ? null : low + Math.min(Math.floor((high - low) / 2), low + 1);
}

/** Branch and bound over whole positions: none between two others has more T than the upper or less B than the lower. */
export function bestWholeRatio(
  performanceAt: (position: number) => Performance,
  exponent: number,
  low: number,
  high: number,
): number {
  type Point = Performance & { readonly position: number };
  let best = { position: low, value: Number.NEGATIVE_INFINITY };
  const visit = (position: number): Point => {
    const performance = performanceAt(position);
    const value = logRatio(exponent, performance);
    if (value > best.value) best = { position, value };
    return { ...performance, position };
  };
  // Breadth first, so that a good position is known before any stretch is searched finely.
  const stretches = [[visit(low), visit(high)]];
  for (const [lower, upper] of stretches) {
    const between = splitWhole(lower.position, upper.position);
    if (between === null || logRatio(exponent, { ...upper, balance: lower.balance }) <= best.value) continue;
    const middle = visit(between);
    stretches.push([lower, middle], [middle, upper]);
  }
  return best.position;
}
