// Decides which figures of a stable pool are computed exactly and which are sampled.
import { LimitError } from "../errors.js";
import { largest, smallest, sum } from "../numeric/arrays.js";
import { CHAINS, type ChainFamily, leastSamplingCost, listedChains, PATIENCE } from "./backlog-sampler.js";
import { exactPercentiles, POINTS, windowCount } from "./exact/percentiles.js";
import { refuseExact } from "./exact/refusal.js";
import { type ExactMeans, exactCounts, exactMeans, exactTails, type PlannedPart, planParts } from "./exact/solve.js";
import type { Mixture } from "./metrics.js";
import { splitParts } from "./parts.js";
import { type AnyPool, isRandomPool, trafficOf } from "./pool.js";
import { randomChains } from "./random-chain.js";
import { type Samples, samplePool } from "./sample-pool.js";
import { sampledPercentiles, stepsForPercentiles } from "./sampled-percentiles.js";
import type { Settings } from "./settings.js";

/** A figure, with its 95% half-width if it is estimated. */
export interface Figure {
  readonly mean: number;
  readonly halfWidth?: number;
}

export interface Solution {
  readonly methods: readonly string[];
  readonly exact: ExactMeans;
  /** For what `exact` and `counts` lack. */
  readonly samples?: Samples;
  readonly counts?: Float64Array;
  /** For each mixture. */
  readonly percentiles?: readonly (readonly (Figure | null)[])[];
}

/** The most work that exact percentiles may take, by the effort asked for, as a share of the exact budget. */
const PERCENTILE_SHARE = { full: 1, modest: 0.25, incidental: 0.04 };
/** The doubles that the points of a transform, or the states kept for percentiles, may take. */
const MOST_STORED = 2e7;

/** `mixtures` are those whose percentiles are wanted. The pool's twins must be merged. */
export function solvePool(pool: AnyPool, mixtures: readonly Mixture[], settings: Settings): Solution {
  const { method, distribution: most, exactBudget: budget, overallOnly } = settings;
  const waiting = settings.policy === "cancel-on-start";
  const traffic = trafficOf(pool);
  const parts: PlannedPart[] =
    method === "sampled" && traffic.length > 0
      ? splitParts(pool, [...traffic.keys()]).map((part) => ({ ...part, plans: [] }))
      : planParts(pool, waiting, budget);
  const unsolved = parts.find(({ chosen }) => !chosen);
  if (unsolved && method === "exact") throw refuseExact(unsolved, waiting);
  const family = chainsOf(pool, waiting);
  if (unsolved && waiting && isRandomPool(pool)) throw noSampler();

  const wanted = settings.percentiles.length > 0 && mixtures.length > 0;
  const tails = wanted && !unsolved ? planPercentiles(parts, traffic.length, family, settings) : undefined;
  const insisted = wanted && settings.percentileEffort === "full";
  if (insisted && !tails && method === "exact") throw inexact("percentiles");

  const exact = exactMeans(pool, parts, overallOnly ? 0 : budget / 2);
  const counts = most === undefined ? undefined : exactCounts(parts, exact.logEmpties, { most, waiting, budget });
  const countsLeft = most !== undefined && !counts;
  if (countsLeft && (method === "exact" || (waiting && isRandomPool(pool)))) throw inexact("distribution");
  const times = tails?.(exact.delays, mixtures);
  if (insisted && !times && method === "exact") throw inexact("percentiles");
  const methods = [...new Set(parts.flatMap(({ chosen }) => chosen?.method ?? []))];
  const solution = { methods, exact, counts, percentiles: times?.map((row) => row.map((mean) => ({ mean }))) };

  // A class with no traffic may have been left out to keep the others exact.
  const classesLeft = !overallOnly && exact.solved.includes(0);
  const tailsLeft = wanted && !times;
  const needed = unsolved || classesLeft || countsLeft || (tailsLeft && settings.percentileEffort !== "incidental");
  if (!needed || method === "exact" || (waiting && isRandomPool(pool))) return solution;

  const samples = samplePool(family, {
    ...{
      seed: settings.seed,
      precision: settings.precision,
      budget: settings.samplingBudget,
      control: settings.control,
    },
    classes: traffic.length,
    most: countsLeft ? most : undefined,
    ...(tailsLeft ? percentileSteps(family, settings) : { leastSteps: 0, snapshots: 0 }),
  });
  return {
    ...solution,
    methods: [...methods, "backlog sampler"],
    samples,
    ...(tailsLeft && {
      percentiles: sampledPercentiles(family, samples, mixtures, settings.percentiles, settings.seed),
    }),
  };
}

/** The exact way to the percentiles, if there is one within the budget. It declines when the means lie too far apart. */
function planPercentiles(
  parts: readonly PlannedPart[],
  classes: number,
  family: ChainFamily,
  { percentiles, percentileEffort, exactBudget }: Settings,
): ((means: Float64Array, mixtures: readonly Mixture[]) => number[][] | undefined) | undefined {
  const tails = exactTails(parts, classes);
  const sampling = percentileEffort === "incidental" ? 0 : leastSamplingCost(family.sweep);
  const budget = Math.max(exactBudget * PERCENTILE_SHARE[percentileEffort], sampling);
  const affordable = (windows: number): boolean =>
    POINTS * (windows * (tails?.cost ?? 0) + 150 * classes * percentiles.length) <= budget &&
    POINTS * windows * classes <= 2 * MOST_STORED;
  if (!tails || !affordable(windowCount(percentiles, 1, 1))) return undefined;
  return (means, mixtures) => {
    // However far apart the means are, each class takes only so many windows.
    const windows = Math.min(
      windowCount(percentiles, smallest(means), largest(means)),
      2 * classes * percentiles.length,
    );
    if (!Number.isFinite(sum(means)) || !affordable(windows / 2)) return undefined;
    return exactPercentiles(tails.run(), means, mixtures, percentiles);
  };
}

function percentileSteps(family: ChainFamily, settings: Settings): { leastSteps: number; snapshots: number } {
  const { percentiles, percentileEffort, samplingBudget } = settings;
  const steps = (share: number): number => Math.floor((share * samplingBudget) / family.sweep / CHAINS);
  // Plenty of samples if they are cheap; the fewest that will do, if they were asked for and are within the budget.
  const fewest = stepsForPercentiles(percentiles, 1);
  const plenty = Math.min(
    stepsForPercentiles(percentiles, 40),
    steps(percentileEffort === "full" ? PATIENCE : PATIENCE / 3),
  );
  const leastSteps = Math.max(plenty, percentileEffort === "full" && fewest <= steps(1) ? fewest : 0);
  return {
    leastSteps,
    snapshots: Math.max(1, Math.min(Math.floor(MOST_STORED / family.width / CHAINS), leastSteps || fewest)),
  };
}

function inexact(key: string): LimitError {
  const mend = 'Ask for less, or use "method: auto" or the "simulate" command for an estimate.';
  return new LimitError(`The exact ${key} of this pool would take too much work or memory.`, mend, [key]);
}

function noSampler(): LimitError {
  return new LimitError(
    "Cancel-on-start on a random topology has no sampler, and is exact only while its groups are few or small.",
    'Use "method: auto" with fewer server groups, or the "simulate" command.',
  );
}

export function chainsOf(pool: AnyPool, waiting: boolean): ChainFamily {
  return isRandomPool(pool) ? randomChains(pool) : listedChains(pool, waiting);
}
