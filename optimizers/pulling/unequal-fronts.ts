// The slow rate and the window on servers of unequal speeds. docs/models/pulling.md proves the bounds used here.

import type { TaskControl } from "../../src/control.js";
import { capacityOf, type Ring, rateCeiling } from "../../src/pulling/ring.js";
import { type BimodalStrategy, PULLING_LIMITS, type WindowStrategy } from "../../src/pulling/strategy.js";
import {
  endFor,
  type Found,
  type Front,
  leastBalanceAt,
  NEAREST_SHARE,
  performanceAlong,
  type RateRange,
  splitWhole,
} from "./front.js";
import { type Goal, merit, PROOF_TOLERANCE } from "./goal.js";
import { findPeak } from "./peak.js";
import { type Stretches, searchStretches } from "./stretches.js";

/** The search comes this close to the ceiling, as a share of it. */
const CEILING_GAP = 10 * PULLING_LIMITS.ceilingGap;

/** An evaluation costs in proportion to the distinct speeds, so with many of them a bound is left looser. */
function affordableSplits({ groups }: Ring, most: number): number {
  return Math.round(Math.max(40, Math.min(most, (200 * most) / groups.length)));
}

/** The position is the slow rate. T and B both rise with it, but the ratio is not known to have only one peak. */
export function unequalBimodalFront(rates: RateRange, control: TaskControl): Front {
  const { ring, top, floor } = rates;
  const ceiling = rateCeiling(ring, top);
  const strategyAt = (slow: number): BimodalStrategy => ({ kind: "bimodal", slow, fast: top });
  const performanceAt = performanceAlong(ring, strategyAt);
  const lowest = floor > 0 ? floor : ceiling * NEAREST_SHARE;
  const highest = Math.max(lowest, ceiling * (1 - CEILING_GAP));
  // The figures change on a logarithmic scale near both 0 and the ceiling.
  const logit = (slow: number): number => Math.log(slow / (ceiling - slow));
  const slowAt = (odds: number): number => ceiling / (1 + Math.exp(-odds));
  const stretches: Stretches = {
    performanceAt,
    split(low, high) {
      const middle = slowAt((logit(low) + logit(high)) / 2);
      return low < middle && middle < high ? middle : null;
    },
    leastBalance: ({ balance }) => balance,
    mostSplits: affordableSplits(ring, 250),
  };

  const bestRatio = (goal: Goal, low: number, high: number): Found => {
    const value = (slow: number): number => merit(goal, performanceAt(slow));
    const { position, open, visits } = searchStretches(stretches, goal, { starts: [low, high] }, control);
    let best = position ?? low;
    if (open) {
      const i = visits.findIndex((visit) => visit.position === best);
      const [from, to] = [visits[i - 1] ?? visits[i], visits[i + 1] ?? visits[i]].map((visit) => visit.position);
      const within = (odds: number): number => Math.min(to, Math.max(from, slowAt(odds)));
      const peak = within(findPeak((odds) => value(within(odds)), logit(from), logit(to), control));
      if (value(peak) > value(best) + 1e-12) best = peak;
    }
    // The rates past each cut-off need a bound too.
    const { throughput } = performanceAt(low);
    const below = { throughput, balance: goal.exponent < 1 ? 0 : leastBalanceAt(rates, throughput) };
    const above = { throughput: capacityOf(ring, top), balance: performanceAt(high).balance };
    const [hope] = [open ?? [], floor === 0 && low === lowest ? below : [], high === highest ? above : []]
      .flat()
      .sort((a, b) => merit(goal, b) - merit(goal, a));
    return { position: best, open: hope && merit(goal, hope) > value(best) + PROOF_TOLERANCE ? hope : null };
  };

  return {
    low: lowest,
    high: highest,
    openBelow: floor === 0,
    whole: false,
    stopped: control.stopped,
    strategyAt,
    performanceAt,
    best: (goal, low, high) =>
      goal.objective === "ratio" && high !== null
        ? bestRatio(goal, low, high)
        : { position: endFor(goal, low, high), open: null },
  };
}

/** The position is the window's size. B is not proven to rise with it, so every size is either tried or bounded. */
export function unequalWindowFront({ ring, top }: RateRange, control: TaskControl): Front {
  const strategyAt = (size: number): WindowStrategy => ({ kind: "window", rate: top, size });
  const performanceAt = performanceAlong(ring, strategyAt);
  const others = ring.servers - 1;
  const stretches: Stretches = {
    performanceAt,
    split: splitWhole,
    leastBalance: (lower, upper) =>
      Math.max(
        (lower.balance + upper.balance - others * (upper.position - lower.position)) / 2,
        (others * lower.position) / 4,
      ),
    mostSplits: affordableSplits(ring, 2000),
  };
  return {
    low: 1,
    high: PULLING_LIMITS.lead,
    openBelow: false,
    whole: true,
    stopped: control.stopped,
    strategyAt,
    performanceAt,
    best(goal, low, high) {
      // T soon equals the capacity to rounding, where the search could not tell which size has the most.
      const favourite = goal.objective === "throughput" ? (high ?? low) : low;
      return searchStretches(stretches, goal, { starts: [low, high ?? low, PULLING_LIMITS.lead], favourite }, control);
    },
  };
}
