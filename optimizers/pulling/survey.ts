// What surrounds one strategy: the other kinds, their trade-offs, and other numbers of servers.

import { range } from "../../src/numeric/arrays.js";
import { findBoundary } from "../../src/numeric/boundary.js";
import type { Performance } from "../../src/pulling/closed-forms.js";
import { evaluateRing } from "../../src/pulling/evaluate-pulling.js";
import { capacityOf, equalRing, isEqual } from "../../src/pulling/ring.js";
import type { Strategy } from "../../src/pulling/strategy.js";
import { unlessTooLarge } from "../within-limits.js";
import type { Front, RateRange } from "./front.js";
import { type Goal, objectiveValue } from "./goal.js";
import { frontOf, type SearchSpace, type Setting, settingAt, tune } from "./tune.js";

/** The T and B that one kind of strategy can reach, in rising order. */
export interface TradeOff {
  readonly kind: Strategy["kind"];
  readonly points: readonly Performance[];
}

/** For each kind, the strategy with the least B among those with at least this T. */
export interface EqualThroughput {
  readonly throughput: number;
  readonly settings: readonly Setting[];
}

const CURVE_POINTS = 40;
const SERVER_COUNTS = [2, 3, 5, 10, 20, 50, 100, 1000, 10_000];

/** Past this imbalance a server, tables are slow to evaluate and gain next to nothing over windows. */
const WIDE_IMBALANCE = 25;

function isWide({ ring, top, floor }: RateRange, design: Performance | null): boolean {
  // A table costs unequal servers no more than a window does.
  if (!isEqual(ring)) return false;
  // The least imbalance a server is about floor / (top − floor).
  return Math.max((design?.balance ?? 0) / ring.servers, floor / (top - floor)) > WIDE_IMBALANCE;
}

/** The tunable kinds to set beside a design. Tables may have any length. */
export function allSpaces(rates: RateRange, design: Performance | null): SearchSpace[] {
  const { ring, top, floor } = rates;
  return [
    { kind: "bimodal", ring, top, floor },
    { kind: "window", ring, top, floor: 0 },
    ...(isWide(rates, design) ? [] : [{ kind: "table" as const, ring, top, floor, from: -1 }]),
  ];
}

export function proportionalSetting({ ring, top }: RateRange): Setting {
  const strategy: Strategy = { kind: "proportional", rate: top };
  const { throughput, balance } = evaluateRing(ring, strategy) as Performance;
  return { strategy, throughput, balance };
}

/** Positions spread evenly over a front, up to where B passes `mostBalance`. Closer where the front starts steeply. */
function samplePositions(front: Front, mostBalance: number): number[] {
  const within = (position: number): boolean => front.performanceAt(position).balance <= mostBalance;
  if (!within(front.low)) return [front.low];
  const { low, high, whole, corners } = front;
  const end = within(high) ? high : findBoundary(within, low, high, { whole, tolerance: 1e-3 });
  const spread = range(CURVE_POINTS + 1).map((i) => low + (end - low) * (i / CURVE_POINTS) ** 1.5);
  // Moving the nearest point onto each corner keeps the corner on the curve.
  const onCorner = (position: number, i: number): number =>
    i > 0 && Math.floor(position) > spread[i - 1] ? Math.floor(position) : position;
  return [...new Set(whole ? spread.map(Math.round) : corners ? spread.map(onCorner) : spread)];
}

/** The trade-offs of all kinds, far enough out to show the design. */
export function traceTradeOffs(rates: RateRange, design: Performance | null, proportional: Performance): TradeOff[] {
  const mostBalance = Math.max(2.5 * rates.ring.servers, 1.5 * (design?.balance ?? 0));
  const point = ({ throughput, balance }: Performance): Performance => ({ throughput, balance });
  const tunable = allSpaces(rates, design).flatMap((space) =>
    unlessTooLarge((): TradeOff[] => {
      const front = frontOf(space);
      return [{ kind: space.kind, points: samplePositions(front, mostBalance).map(front.performanceAt).map(point) }];
    }),
  );
  return [...tunable, { kind: "proportional", points: [point(proportional)] }];
}

/** The objective along the front, around the choice. Limits play no part in it. */
export function traceObjective(
  space: SearchSpace,
  goal: Goal,
  choice: Performance,
): (Setting & { value: number | null })[] {
  const front = frontOf(space);
  return samplePositions(front, Math.max(4 * space.ring.servers, 3 * choice.balance))
    .map((position) => settingAt(front, position))
    .map((setting) => ({ ...setting, value: objectiveValue(goal, setting) }));
}

export function matchThroughput(rates: RateRange, design: Performance): EqualThroughput {
  const { throughput } = design;
  // Unequal servers often reach their capacity to rounding, which no search could match.
  const most = isEqual(rates.ring) ? throughput : capacityOf(rates.ring, rates.top) * (1 - 1e-6);
  const goal: Goal = { objective: "balance", exponent: 1, minThroughput: Math.min(throughput, most) };
  const tunings = allSpaces(rates, design).flatMap((space) => unlessTooLarge(() => [tune(space, goal)]));
  return { throughput, settings: tunings.flatMap(({ choice }) => choice ?? []) };
}

/** The same search on other numbers of equal servers, with the limits kept the same for each server. */
export function tuneByServers(
  space: SearchSpace,
  goal: Goal,
  design: Performance,
): { servers: number; choice: Setting | null }[] {
  if (!isEqual(space.ring) || (space.kind === "table" && isWide(space, design))) return [];
  const counts = [...new Set([...SERVER_COUNTS, space.ring.servers])].sort((a, b) => a - b);
  return counts.flatMap((servers) => {
    const scale = (limit?: number): number | undefined => limit && limit * (servers / space.ring.servers);
    const scaled = { ...goal, maxBalance: scale(goal.maxBalance), minThroughput: scale(goal.minThroughput) };
    return unlessTooLarge(() => [
      { servers, choice: tune({ ...space, ring: equalRing(servers, space.ring.slowest) }, scaled).choice },
    ]);
  });
}
