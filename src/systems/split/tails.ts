// Percentiles under a fixed split. A job's tail, like the pool's, is the mixture of its servers' tails by read rates.
import { range, sum } from "../../numeric/arrays.js";
import { findRoot } from "../../numeric/root.js";
import type { SizeLaw } from "../../simulation/service-law.js";
import { type ByPercentile, byPercentile, type Request } from "../figures.js";
import { readRate, type System } from "../system.js";
import { invertedPercentiles, type Leg } from "./inverted-tails.js";
import { chanceToWait, responseTail } from "./queue.js";
import { forEachStream, type Station } from "./stations.js";

interface Tails {
  readonly percentiles?: ByPercentile;
  readonly waitPercentiles?: ByPercentile;
  readonly rows?: readonly ByPercentile[];
}

/** Whether a station is an M/M/c queue. */
export function isMarkovian({ work }: Station, law: SizeLaw): boolean {
  return work === 0 || (law.kind === "exponential" && !Number.isNaN(work));
}

/** The time beyond which a falling `tail` leaves 100 − `level` per cent. `typical` is any time of about that size. */
export function timeAtLevel(tail: (t: number) => number, level: number, typical: number): number {
  const wanted = 1 - level / 100;
  if (!(tail(0) > wanted)) return 0;
  let [low, high] = [0, typical];
  while (tail(high) > wanted) [low, high] = [high, 2 * high];
  // The logarithm of a tail is nearly straight.
  return findRoot((t) => Math.log(tail(t) / wanted), low, high, 1e-11);
}

/** Whatever has no formula is left out. `waits` are the stations' mean waits. */
export function splitTails(
  system: System,
  stations: readonly Station[],
  law: SizeLaw,
  waits: readonly number[],
  { percentiles = [], waitPercentiles = [], overallOnly }: Request,
): Tails {
  if (percentiles.length + waitPercentiles.length === 0) return {};
  const legs: Leg[] = [];
  const known = stations.map(() => new Map<number, number>());
  const [overall, reads] = [[] as number[], readRate(system)];
  const mixtures = system.rows.map(({ rate, work, parts }) => {
    const mixture: { index: number; share: number }[] = [];
    forEachStream(system, parts, (station, share) => {
      const index = known[station].get(work) ?? legs.push({ station, work }) - 1;
      known[station].set(work, index);
      overall[index] = (overall[index] ?? 0) + (rate * share) / reads;
      if (!overallOnly) mixture.push({ index, share });
    });
    return mixture;
  });
  const everyRead = overall.map((share, index) => ({ index, share }));
  const wanted = [...(overallOnly ? [] : mixtures), ...(reads > 0 ? [everyRead] : [])];
  const markovian = law.kind === "exponential" && stations.every((station) => isMarkovian(station, law));
  const chances = stations.map(({ workers, traffic, rate }) => chanceToWait(workers, traffic / rate));
  const drains = stations.map(({ rate, traffic, work }) => (rate - traffic) / (work || 1));
  const speeds = legs.map(({ station, work }) => stations[station].rate / stations[station].workers / work);

  const solve = (mixture: (typeof wanted)[number]): number[] => {
    const mean = sum(mixture.map(({ index, share }) => share * (waits[legs[index].station] + 1 / speeds[index])));
    const tail = (t: number): number => {
      let total = 0;
      for (const { index, share } of mixture) {
        const k = legs[index].station;
        total += share * responseTail(chances[k], speeds[index], drains[k], t);
      }
      return total;
    };
    return percentiles.map((level) => timeAtLevel(tail, level, -1.2 * mean * Math.log1p(-level / 100)));
  };
  const alone: number[][] = [];
  const solveOnce = (mixture: (typeof wanted)[number]): number[] => {
    if (mixture.length > 1) return solve(mixture);
    alone[mixture[0].index] ??= solve(mixture);
    return alone[mixture[0].index];
  };
  const times =
    percentiles.length > 0 &&
    (markovian ? wanted.map(solveOnce) : invertedPercentiles(system, stations, law, waits, legs, wanted, percentiles));
  const waitTail = (t: number): number =>
    sum(legs.map(({ station: k }, index) => overall[index] * chances[k] * Math.exp(-drains[k] * t)));
  const named = (position: number): ByPercentile =>
    byPercentile(percentiles, (_, p) => (times || [])[position]?.[p] ?? null);
  return {
    ...(times && { percentiles: named(reads > 0 ? wanted.length - 1 : -1) }),
    ...(times && !overallOnly && { rows: range(mixtures.length).map(named) }),
    ...(markovian &&
      waitPercentiles.length > 0 && {
        waitPercentiles: byPercentile(waitPercentiles, (level) =>
          reads > 0 ? timeAtLevel(waitTail, level, 1 / drains[legs[0].station]) : null,
        ),
      }),
  };
}
