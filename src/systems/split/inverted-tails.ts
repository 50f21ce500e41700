// Percentiles of single workers with unequal work, from the Pollaczek–Khinchine transform of the wait.
import type { Mixture } from "../../pools/evaluation/metrics.js";
import { exactPercentiles } from "../../pools/exact/percentiles.js";
import type { TailTransform } from "../../pools/exact/plan.js";
import type { SizeLaw } from "../../simulation/service-law.js";
import type { System } from "../system.js";
import { chanceToWait } from "./queue.js";
import { forEachStream, type Station } from "./stations.js";

/** Reads of one work at one station. */
export interface Leg {
  readonly station: number;
  readonly work: number;
}

type Complex = readonly [re: number, im: number];

const MOST_LEGS = 20_000;

export function canInvert({ kind }: SizeLaw, legs: number): boolean {
  return (kind === "exponential" || kind === "erlang") && legs <= MOST_LEGS;
}

function over([a, b]: Complex, [c, d]: Complex): Complex {
  const size = c * c + d * d;
  return [(a * c + b * d) / size, (b * c - a * d) / size];
}

/** 1 − E[exp(−sS)] for a size of mean 1, written so that a small s keeps its digits. */
function shortfall({ kind, shape }: SizeLaw, re: number, im: number): Complex {
  if (kind === "exponential") return over([re, im], [1 + re, im]);
  const [x, y] = [re / shape, im / shape];
  const [fall, angle] = [(-shape / 2) * Math.log1p(x * (2 + x) + y * y), shape * Math.atan2(y, 1 + x)];
  return [2 * Math.sin(angle / 2) ** 2 - Math.expm1(fall) * Math.cos(angle), Math.exp(fall) * Math.sin(angle)];
}

/** By mixture and percentile. Undefined for a law with no smooth transform, too many legs, or a series that will not settle. */
export function invertedPercentiles(
  system: System,
  stations: readonly Station[],
  law: SizeLaw,
  waits: readonly number[],
  legs: readonly Leg[],
  mixtures: readonly Mixture[],
  percentiles: readonly number[],
): number[][] | undefined {
  if (!canInvert(law, legs.length)) return undefined;
  const arrivals = stations.map(() => new Map<number, number>());
  const add = (k: number, rate: number, work: number): void => {
    arrivals[k].set(work, (arrivals[k].get(work) ?? 0) + rate / stations[k].count);
  };
  for (const { rate, work, parts } of system.rows)
    forEachStream(system, parts, (k, share) => add(k, rate * share, work));
  for (const { rate, work, servers } of system.writes) for (const k of servers) add(k, rate, work);
  const timeOf = (k: number, work: number): number => (work * stations[k].workers) / stations[k].rate;

  const waitAt = (k: number, re: number, im: number): Complex => {
    const { workers, traffic, rate, work } = stations[k];
    if (workers > 1) {
      const [chance, drain] = [chanceToWait(workers, traffic / rate), (rate - traffic) / (work || 1)];
      const [x, y] = over([chance * drain, 0], [drain + re, im]);
      return [1 - chance + x, y];
    }
    let [x, y] = [re, im];
    for (const [size, arrivalRate] of arrivals[k]) {
      const [a, b] = shortfall(law, re * timeOf(k, size), im * timeOf(k, size));
      [x, y] = [x - arrivalRate * a, y - arrivalRate * b];
    }
    return over([(1 - traffic / rate) * re, (1 - traffic / rate) * im], [x, y]);
  };
  const transform: TailTransform = (re, im, outRe, outIm) => {
    const waiting = stations.map((_, k) => waitAt(k, re, im));
    for (const [i, { station: k, work }] of legs.entries()) {
      const [[a, b], [c, d]] = [waiting[k], shortfall(law, re * timeOf(k, work), im * timeOf(k, work))];
      [outRe[i], outIm[i]] = over([1 - a * (1 - c) - b * d, a * d - b * (1 - c)], [re, im]);
    }
  };
  const means = Float64Array.from(legs, ({ station, work }) => waits[station] + timeOf(station, work));
  return mixtures.length > 0 ? exactPercentiles(transform, means, mixtures, percentiles) : [];
}
