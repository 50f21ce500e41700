import { findRoot } from "../../src/numeric/root.js";
import { bimodalPerformance, type Performance, windowPerformance } from "../../src/pulling/closed-forms.js";
import {
  type BimodalStrategy,
  PULLING_LIMITS,
  type Strategy,
  type WindowStrategy,
} from "../../src/pulling/strategy.js";
import { logRatio } from "./goal.js";

/** The rates that a strategy may use on these servers. */
export interface RateRange {
  readonly servers: number;
  readonly top: number;
  readonly floor: number;
}

/** Strategies of one kind, along which T and B both rise with a position from `low` to `high`. */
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
  /** The position between two others with the most T^exponent / B. */
  bestRatio(exponent: number, low: number, high: number): number;
}

/** A search comes this close, in units of the top rate, to a rate that it cannot use. */
export const NEAREST_SHARE = 1e-12;

/** The position is the slow rate. T is concave in it, so the ratio has one peak (see docs/models/pulling.md). */
export function bimodalFront({ servers, top, floor }: RateRange): Front {
  const strategyAt = (slow: number): BimodalStrategy => ({ kind: "bimodal", slow, fast: top });
  const lowest = floor > 0 ? floor : top * NEAREST_SHARE;
  return {
    low: lowest,
    high: Math.max(lowest, top * (1 - NEAREST_SHARE)),
    openBelow: floor === 0,
    whole: false,
    strategyAt,
    performanceAt: (slow) => bimodalPerformance(servers, strategyAt(slow)),
    bestRatio(exponent, low, high) {
      const rise = (slow: number): number => {
        const { throughput, slope } = bimodalPerformance(servers, strategyAt(slow));
        return ((exponent - 1) * slope * (top - slow) - throughput) / top;
      };
      if (rise(low) <= 0) return low;
      return rise(high) >= 0 ? high : findRoot(rise, low, high);
    },
  };
}

/** The position is the window's size. */
export function windowFront({ servers, top }: RateRange): Front {
  const strategyAt = (size: number): WindowStrategy => ({ kind: "window", rate: top, size });
  const performanceAt = (size: number): Performance => windowPerformance(servers, strategyAt(size));
  return {
    low: 1,
    high: PULLING_LIMITS.lead,
    openBelow: false,
    whole: true,
    strategyAt,
    performanceAt,
    bestRatio: (exponent, low, high) => bestWholeRatio(performanceAt, exponent, low, high),
  };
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
    const width = upper.position - lower.position;
    if (width < 2 || logRatio(exponent, { ...upper, balance: lower.balance }) <= best.value) continue;
    const middle = visit(lower.position + Math.min(Math.floor(width / 2), lower.position + 1));
    stretches.push([lower, middle], [middle, upper]);
  }
  return best.position;
}
