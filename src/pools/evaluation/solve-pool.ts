// Decides which figures of a stable pool are computed exactly and which are sampled.
import { LimitError } from "../../errors.js";
import { largest, smallest, sum } from "../../numeric/arrays.js";
import { exactPercentiles, POINTS, windowCount } from "../exact/percentiles.js";
import { refuseExact } from "../exact/refusal.js";
import { type ExactMeans, exactCounts, exactMeans, exactTails, type PlannedPart, planParts } from "../exact/solve.js";
import { type AnyPool, groupsOf, isRandomPool, trafficOf } from "../pool.js";
import { CHAINS, type ChainFamily, leastSamplingCost, listedChains, PATIENCE } from "../sampled/backlog-sampler.js";
import { randomChains } from "../sampled/random-chain.js";
import { type Samples, samplePool } from "../sampled/sample-pool.js";
import { sampledPercentiles, stepsForPercentiles } from "../sampled/sampled-percentiles.js";
import { splitParts } from "../structure/parts.js";
import type { Mixture } from "./metrics.js";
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

/** By the effort asked for: the most work for exact percentiles, and the share of the budget for sampling enough of them. */
const PERCENTILE_EFFORT = {
  full: { exact: 8e9, plenty: PATIENCE, fewest: 3 },
  modest: { exact: 3e9, plenty: PATIENCE / 2, fewest: 2 * PATIENCE },
  incidental: { exact: 5e8 },
};
/** The doubles that the points of a transform, or the states kept for percentiles, may take. */
const MOST_STORED = 2e7;
/** The most that a backlog may exceed the fastest service time, before rounding loses the order of the backlogs. */
const WIDEST_SAMPLED = 1e15;

/** `load` is the bottleneck's, and `mixtures` are those whose percentiles are wanted. The pool's twins must be merged. */
export function solvePool(pool: AnyPool, load: number, mixtures: readonly Mixture[], settings: Settings): Solution {
  const { method, seed, precision, control, distribution: most, percentiles } = settings;
  const { waiting } = settings;
  const family = chainsOf(pool, waiting);
  const canSample = method !== "exact" && !(waiting && isRandomPool(pool));
  const solution = solveExactly(pool, mixtures, family, canSample, settings);

  const countsLeft = most !== undefined && !solution.counts;
  const tailsLeft = mixtures.length > 0 && !solution.percentiles;
  const meansLeft = solution.exact.solved.includes(0);
  const needed = meansLeft || countsLeft || (tailsLeft && settings.percentileEffort !== "incidental");
  if (!needed || !canSample) return solution;

  const rates = groupsOf(pool).map(({ rate }) => rate);
  if (largest(rates) / smallest(rates) / (1 - load) > WIDEST_SAMPLED) throw tooWide();
  const samples = samplePool(family, {
    ...{ seed, precision, control, load, budget: settings.samplingBudget, chains: settings.chains },
    classes: solution.exact.solved.length,
    most: countsLeft ? most : undefined,
    ...(tailsLeft ? percentileSteps(family, settings) : { leastSteps: 0, snapshots: 0 }),
  });
  return {
    ...solution,
    methods: [...solution.methods, "backlog sampler"],
    samples,
    ...(tailsLeft && { percentiles: sampledPercentiles(family, samples, mixtures, percentiles, seed) }),
  };
}

/** All that is exact within the budget. What cannot be sampled either is refused, where possible before any work. */
function solveExactly(
  pool: AnyPool,
  mixtures: readonly Mixture[],
  family: ChainFamily,
  canSample: boolean,
  settings: Settings,
): Solution {
  const { method, distribution: most, exactBudget: budget } = settings;
  const { waiting } = settings;
  const classes = [...trafficOf(pool).keys()];
  const parts: PlannedPart[] =
    method === "sampled"
      ? splitParts(pool, classes).map((part) => ({ ...part, plans: [] }))
      : planParts(pool, waiting, budget);
  const unsolved = parts.find(({ chosen }) => !chosen);
  if (unsolved && !canSample) throw method === "exact" ? refuseExact(unsolved, waiting) : noSampler();

  const tails = mixtures.length > 0 && !unsolved ? planPercentiles(parts, classes.length, family, settings) : undefined;
  const tailsDue = mixtures.length > 0 && settings.percentileEffort === "full" && !canSample;
  if (tailsDue && !tails) throw inexact("percentiles");

  const exact = exactMeans(pool, parts, settings.overallOnly ? 0 : budget / 2);
  const counts = most === undefined ? undefined : exactCounts(parts, exact.logEmpties, { most, waiting, budget });
  if (most !== undefined && !counts && !canSample) throw inexact("distribution");
  const times = tails?.(exact.delays, mixtures);
  if (tailsDue && !times) throw inexact("percentiles");
  const methods = [...new Set(parts.flatMap(({ chosen }) => chosen?.method ?? []))];
  return { methods, exact, counts, percentiles: times?.map((row) => row.map((mean) => ({ mean }))) };
}

/** The exact way to the percentiles, if there is one within the budget. It declines when the means lie too far apart. */
function planPercentiles(
  parts: readonly PlannedPart[],
  classes: number,
  family: ChainFamily,
  { method, percentiles, percentileEffort, exactBudget }: Settings,
): ((means: Float64Array, mixtures: readonly Mixture[]) => number[][] | undefined) | undefined {
  const tails = exactTails(parts, classes);
  const sampling = percentileEffort === "incidental" ? 0 : leastSamplingCost(family.sweep);
  const insisted = method === "exact" && percentileEffort === "full";
  const budget = insisted
    ? exactBudget
    : Math.max(sampling, Math.min(exactBudget, PERCENTILE_EFFORT[percentileEffort].exact));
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
  const { percentiles, samplingBudget } = settings;
  // The steps change the sampled means too, and those must not depend on whether a report is made.
  const percentileEffort = settings.percentileEffort === "full" ? "full" : "modest";
  const steps = (share: number): number => Math.floor((share * samplingBudget) / family.sweep / CHAINS);
  // Plenty of samples if they are cheap, or else the fewest that will do if those can be had.
  const shares = PERCENTILE_EFFORT[percentileEffort];
  const [plenty, fewest] = [percentileEffort === "full" ? 40 : 10, 1].map((beyond) =>
    stepsForPercentiles(percentiles, beyond),
  );
  const leastSteps = Math.max(Math.min(plenty, steps(shares.plenty)), fewest <= steps(shares.fewest) ? fewest : 0);
  const storable = Math.max(1, Math.floor(MOST_STORED / (family.width + 30) / CHAINS));
  return { leastSteps, snapshots: Math.min(storable, Math.max(leastSteps, fewest)) };
}

function inexact(key: string): LimitError {
  const mend = 'Ask for less, or use "method: auto" or the "simulate" command for an estimate.';
  return new LimitError(`The exact ${key} of this pool would take too much work or memory.`, mend, [key]);
}

function tooWide(): LimitError {
  return new LimitError(
    "The servers' rates are so far apart, for a load this near 1, that sampling would lose its digits.",
    "Leave out the servers that are too slow to matter, or lower the load.",
  );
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
