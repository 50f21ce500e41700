import { InputError, LimitError } from "../errors.js";
import { sum } from "../numeric/arrays.js";
import { isStableLoad } from "../stability.js";
import type { MemberClass, MergedClass } from "./classes.js";
import { type StateSums, sumOverStates } from "./state-passes.js";
import { countStates } from "./states.js";

/** Classes that share capacity with each other and with no others. */
export interface Part {
  readonly classes: readonly MergedClass[];
  /** How many independent parts like this one there are. */
  readonly copies: number;
  /** The rank of every state. A function, so that only one part's table is in memory at a time. */
  ranks(): Float64Array;
}

/** A checked system under balanced fairness, ready to be measured at any level of traffic. */
export interface SharedSystem {
  readonly classes: readonly MemberClass[];
  /** The greatest traffic over rank, of any set of members. */
  readonly load: number;
  /** Throws a `LimitError` when the parts have too many states. */
  parts(): readonly Part[];
}

/** A high end is null when it is out of the range of a number. */
export type Bounds = readonly [low: number, high: number | null];

/** Figures for one member of a class. */
export interface MemberFigures<Figure = number> {
  readonly meanJobs: Figure;
  /** γ: the mean rate while the member is active, which is its traffic over the probability of that. */
  readonly throughput: Figure;
  /** The mean rate of one job: traffic over mean jobs. */
  readonly serviceRate: Figure;
  /** The mean delay of a job of size 1. */
  readonly meanResponseTime: Figure;
}

export interface StableMetrics {
  readonly stable: true;
  readonly load: number;
  readonly emptyProbability: number;
  readonly logEmptyProbability: number;
  readonly meanJobs: number;
  /** With a tolerance each class has `bounds`, which are null when ranks that much lower would be unstable. */
  readonly classes: readonly (MemberFigures & { readonly bounds?: MemberFigures<Bounds> | null })[];
}

export type PolymatroidMetrics = StableMetrics | { readonly stable: false; readonly load: number };

export interface BoundOptions {
  /** ε: every rank is known only within this share, from 0 up to 1. It asks for the bounds of Theorem 4. */
  readonly tolerance?: number;
}

/** The steps that one measurement without bounds takes: states times classes, over all parts. */
export function workOf(system: SharedSystem): number {
  return sum(system.parts().map(({ classes }) => countStates(classes.map(({ count }) => count)) * classes.length));
}

/** The sums for the given classes, at each scale of the ranks. */
function sumOverParts(system: SharedSystem, scales: readonly number[]): StateSums[] {
  const blank = (): number[] => system.classes.map(() => 0);
  const totals = scales.map(() => ({ logEmptyProbability: 0, responseTimes: blank(), throughputs: blank() }));
  for (const { classes, copies, ranks } of system.parts()) {
    const [counts, traffic] = [classes.map(({ count }) => count), classes.map((each) => each.traffic)];
    for (const [i, sums] of sumOverStates({ counts, traffic, rank: ranks() }, scales).entries()) {
      totals[i].logEmptyProbability += copies * sums.logEmptyProbability;
      for (const [merged, { sources }] of classes.entries()) {
        for (const k of sources) {
          totals[i].responseTimes[k] = sums.responseTimes[merged];
          totals[i].throughputs[k] = sums.throughputs[merged];
        }
      }
    }
  }
  return totals;
}

/** Theorem 4: the figures with lower and with higher ranks, widened by the ratio of their empty probabilities. */
function boundsBetween(lower: MemberFigures, higher: MemberFigures, widening: number): MemberFigures<Bounds> {
  const widen = (low: number, high: number): Bounds => {
    const top = high === 0 ? 0 : high * widening;
    return [low / widening, Number.isFinite(top) ? top : null];
  };
  return {
    meanJobs: widen(higher.meanJobs, lower.meanJobs),
    throughput: widen(lower.throughput, higher.throughput),
    serviceRate: widen(lower.serviceRate, higher.serviceRate),
    meanResponseTime: widen(higher.meanResponseTime, lower.meanResponseTime),
  };
}

/** The metrics with all traffic multiplied by `growth`, which is the same as dividing the ranks by it. */
export function measure(system: SharedSystem, { tolerance }: BoundOptions = {}, growth = 1): PolymatroidMetrics {
  if (tolerance !== undefined && !(tolerance >= 0 && tolerance < 1)) {
    throw new InputError(`Got ${tolerance}.`, "Give a share from 0 up to 1, such as 0.001.", ["tolerance"]);
  }
  const load = system.load * growth;
  if (!isStableLoad(load)) return { stable: false, load };
  const bounded = tolerance !== undefined && isStableLoad(load / (1 - tolerance));
  const scales = (bounded ? [1, 1 - tolerance, 1 + tolerance] : [1]).map((scale) => scale / growth);
  const [own, lower, higher] = sumOverParts(system, scales);
  const figures = ({ responseTimes, throughputs }: StateSums, k: number): MemberFigures => ({
    meanJobs: system.classes[k].traffic * responseTimes[k],
    throughput: throughputs[k] * growth,
    serviceRate: growth / responseTimes[k],
    meanResponseTime: responseTimes[k] / growth,
  });
  const widening = bounded ? Math.exp(higher.logEmptyProbability - lower.logEmptyProbability) : 1;
  const classes = system.classes.map((_, k) => {
    if (tolerance === undefined) return figures(own, k);
    return {
      ...figures(own, k),
      bounds: bounded ? boundsBetween(figures(lower, k), figures(higher, k), widening) : null,
    };
  });
  const { logEmptyProbability } = own;
  const meanJobs = sum(classes.map((each, k) => each.meanJobs * system.classes[k].count));
  if (!Number.isFinite(meanJobs + logEmptyProbability + sum(classes.map((each) => each.serviceRate)))) {
    const mend = "Use units that bring the traffic and the capacities nearer to 1.";
    throw new LimitError("These rates take the figures out of the range of a number.", mend, ["classes"]);
  }
  return {
    stable: true,
    load,
    emptyProbability: Math.exp(logEmptyProbability),
    logEmptyProbability,
    meanJobs,
    classes,
  };
}
