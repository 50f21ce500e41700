import { sum } from "../../numeric/arrays.js";
import { type Estimate, meanInterval } from "../../numeric/interval.js";
import { Random } from "../../numeric/random.js";
import type { Mixture } from "../evaluation/metrics.js";
import { CHAINS, type ChainFamily } from "./backlog-sampler.js";
import type { Samples } from "./sample-pool.js";

/** With fewer samples beyond a percentile, its interval would not be honest. */
const LEAST_BEYOND = 10;
/** The most response times that a mixture takes from each state. */
const MOST_DRAWS = 256;
/** The most that it takes in all, if that leaves two from each state. */
const MOST_MIXED = 1_000_000;
/** How far to either side of a percentile, in log-odds, the slope of the quantile function is taken. */
const SLOPE_STEP = 0.7;

/** The steps that each chain needs for `beyond` times the least number of samples beyond every percentile. */
export function stepsForPercentiles(percentiles: readonly number[], beyond: number): number {
  const rarest = Math.min(...percentiles.map((p) => Math.min(p, 100 - p) / 100));
  return Math.ceil((beyond * LEAST_BEYOND) / rarest / CHAINS);
}

/** The percentiles of each mixture of classes, with 95% intervals. Null where the samples are too few. */
export function sampledPercentiles(
  family: ChainFamily,
  { snapshots }: Samples,
  mixtures: readonly Mixture[],
  percentiles: readonly number[],
  seed: number,
): (Estimate | null)[][] {
  const states = snapshots.flat();
  const count = states.length;
  // By position, so that a class's times in all states are read in order.
  const columns = new Float64Array(family.width * count);
  for (const [s, times] of states.entries()) for (let k = 0; k < times.length; k++) columns[k * count + s] = times[k];
  const random = new Random(seed, 0x7a11);
  const single = new Float64Array(count);
  const draws = Math.max(2, Math.min(MOST_DRAWS, Math.floor(MOST_MIXED / count)));
  const scratch = new Float64Array(draws * count);
  const enough = (p: number, samples: number): boolean => samples * Math.min(p, 100 - p) >= 99.9 * LEAST_BEYOND;

  return mixtures.map((mixture) => {
    const probes = mixture.flatMap(({ index, share }) =>
      family.probes(index).map((set, _, all) => ({ set, share: share / all.length })),
    );
    // Draws from one state are not independent, so they count for no more than the distinct times in it.
    const worth = count * Math.min(1 / sum(probes.map(({ share }) => share ** 2)), family.width, Math.ceil(draws / 8));
    if (!percentiles.some((p) => enough(p, worth))) return percentiles.map(() => null);
    const times =
      probes.length === 1
        ? leastOf(columns, probes[0].set, single)
        : drawMixed(states, probes, Math.min(draws, 2 * probes.length), random);
    const ranked = scratch.subarray(0, times.length);
    ranked.set(times);
    return percentiles.map((p) => (enough(p, worth) ? estimate(times, ranked, p / 100) : null));
  });
}

function leastOf(columns: Float64Array, set: readonly number[], least: Float64Array): Float64Array {
  least.fill(Number.POSITIVE_INFINITY);
  for (const k of set) {
    for (let s = 0, at = k * least.length; s < least.length; s++, at++)
      if (columns[at] < least[s]) least[s] = columns[at];
  }
  return least;
}

/** From each state, the times of some probes picked by share, at even steps from a random start. */
function drawMixed(
  states: readonly Float64Array[],
  probes: readonly { readonly set: readonly number[]; readonly share: number }[],
  draws: number,
  random: Random,
): Float64Array {
  const ends = new Float64Array(probes.length);
  for (const [j, { share }] of probes.entries()) ends[j] = (ends[j - 1] ?? 0) + share;
  const times = new Float64Array(states.length * draws);
  for (const [s, state] of states.entries()) {
    const offset = random.uniform();
    for (let draw = 0; draw < draws; draw++) {
      const pick = (draw + offset) / draws;
      let [low, high] = [0, probes.length - 1];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (ends[middle] > pick) high = middle;
        else low = middle + 1;
      }
      let least = Number.POSITIVE_INFINITY;
      for (const k of probes[low].set) least = Math.min(least, state[k]);
      times[s * draws + draw] = least;
    }
  }
  return times;
}

/**
 * The chains' shares of samples above the pooled quantile give an interval on the probability, and the slope of the
 * quantile function turns that into one on the time (Woodruff's method). `times` lists the chains one after another.
 */
function estimate(times: Float64Array, ranked: Float64Array, level: number): Estimate {
  const rankAt = (shift: number): number =>
    Math.min(times.length - 1, Math.floor(times.length / (1 + (Math.exp(-shift) * (1 - level)) / level)));
  const [lowRank, rank, highRank] = [-SLOPE_STEP, 0, SLOPE_STEP].map(rankAt);
  const low = select(ranked, 0, lowRank);
  const mean = select(ranked, lowRank, rank);
  const high = select(ranked, rank, highRank);
  const each = times.length / CHAINS;
  const above = new Float64Array(CHAINS).map((_, c) => {
    let count = 0;
    for (let s = c * each; s < (c + 1) * each; s++) if (times[s] > mean) count++;
    return count / each;
  });
  const variance = level * (1 - level);
  const width = Math.max(meanInterval(above).halfWidth, 1.96 * Math.sqrt(variance / times.length));
  return { mean, halfWidth: ((width / variance) * (high - low)) / (2 * SLOPE_STEP) };
}

/** Hoare's selection: reorders the values from `from` on, so that the one of a given rank is in its place. */
function select(values: Float64Array, from: number, rank: number): number {
  for (let left = from, right = values.length - 1; left < right; ) {
    const pivot = values[rank];
    let i = left;
    let j = right;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < rank) left = i;
    if (rank < i) right = j;
  }
  return values[rank];
}
