import { range } from "../../../src/numeric/arrays.js";
import type { Random } from "../../../src/numeric/random.js";
import { BacklogChain, BacklogGraph } from "../../../src/pools/sampled/backlog-chain.js";
import type { Gauge } from "../local/cost.js";
import type { Layout } from "../local/layout.js";

const WARM_UP_STEPS = 50;
const FIRST_LOOK = 96;
/** A move must gain this many standard errors, or the search would learn the noise of its sample. */
const CAUTION = 1.5;

/**
 * The marginal cost of a move in mean jobs, from sampled orders of the servers' backlogs. The servers from some rank
 * up form a level. An order has weight Π 1/gap and holds Σ M/gap − K jobs, both over its levels, so one sample serves
 * every nearby placement once it is reweighted. It starts from a stable layout of at most 256 servers, with one profile and no writes.
 */
export class SampledCost implements Gauge {
  /** By server, then by sample. */
  private readonly ranks: Uint8Array;
  /** By sample, then by level. */
  private readonly gaps: Float64Array;
  private readonly capacities: Float64Array;
  private readonly weights: Float64Array;
  private readonly counts: Float64Array;
  private readonly size: number;
  private readonly shifts: Float64Array;
  private meanCount = 0;
  /** What `shift` found for one sample. */
  private ratio = 1;
  private change = 0;

  constructor(
    private readonly layout: Layout,
    private readonly samples: number,
    random: Random,
  ) {
    const { rates, problem, peak } = layout.space;
    const pool = { rates: [...rates], classes: layout.sets.map((servers, j) => ({ traffic: peak.reads[j], servers })) };
    const size = rates.length;
    this.size = size;
    this.ranks = new Uint8Array(samples * size);
    [this.gaps, this.capacities] = [0, 1].map(() => new Float64Array(samples * size));
    this.weights = new Float64Array(samples).fill(1);
    this.counts = new Float64Array(samples);
    this.shifts = new Float64Array(size);
    const chain = new BacklogChain(new BacklogGraph(pool), random);
    const order = range(size);
    const confined = new Float64Array(size);
    for (let s = -WARM_UP_STEPS; s < samples; s++) {
      chain.step();
      if (s < 0) continue;
      order.sort((a, b) => chain.times[a] - chain.times[b]);
      confined.fill(0);
      for (let job = 0; job < problem.jobs.length; job++) confined[chain.lowest[job]] += peak.reads[job];
      for (let level = size - 1, capacity = 0, gap = 0; level >= 0; level--) {
        const k = order[level];
        capacity += rates[k];
        gap += rates[k] - confined[k];
        this.ranks[k * samples + s] = level;
        this.capacities[s * size + level] = capacity;
        this.gaps[s * size + level] = gap;
        this.counts[s] += capacity / gap;
      }
      this.meanCount += this.counts[s] / samples;
    }
  }

  /** The mean number of jobs. */
  get level(): number {
    return this.meanCount - this.size;
  }

  value(): number {
    return this.level;
  }

  /** Looks at ever more of the sample, until the move is plainly no gain or the sample is used up. */
  delta(threshold: number): number {
    const { weights, counts, meanCount, samples } = this;
    if (!this.layout.isStagedCarried()) return Number.POSITIVE_INFINITY;
    let [before, after, countBefore, countAfter, squares] = [0, 0, 0, 0, 0];
    for (let s = 0, look = FIRST_LOOK; ; look *= 2) {
      for (const end = Math.min(look, samples); s < end; s++) {
        if (!this.shift(s, false)) return Number.POSITIVE_INFINITY;
        const count = counts[s] - meanCount;
        const weight = weights[s] * this.ratio;
        before += weights[s];
        after += weight;
        countBefore += weights[s] * count;
        countAfter += weight * (count + this.change);
        squares += (weight * (count + this.change) - weights[s] * count) ** 2;
      }
      const delta = countAfter / after - countBefore / before;
      const error = Math.sqrt(squares) / after;
      // A gain too small to pass at the end is dropped as soon as it looks so.
      const cautious = delta + CAUTION * error * Math.sqrt(s / samples);
      if (s === samples || cautious > threshold) return cautious;
    }
  }

  commit(): void {
    let [total, count] = [0, 0];
    for (let s = 0; s < this.samples; s++) {
      this.shift(s, true);
      this.weights[s] *= this.ratio;
      this.counts[s] += this.change;
      total += this.weights[s];
      count += this.weights[s] * this.counts[s];
    }
    this.meanCount = count / total;
  }

  /** Finds what the staged move does to one order's weight and count. It is false if a level would be overloaded. */
  private shift(sample: number, keep: boolean): boolean {
    const { shifts, gaps, capacities } = this;
    const { staged, stagedJobs, stagedSets, sets, space } = this.layout;
    let low = this.size;
    let high = 0;
    for (let i = 0; i < staged; i++) {
      const from = this.lowestRank(sets[stagedJobs[i]], sample);
      const to = this.lowestRank(stagedSets[i], sample);
      if (from === to) continue;
      const traffic = space.peak.reads[stagedJobs[i]];
      shifts[from] += traffic;
      shifts[to] -= traffic;
      low = Math.min(low, from, to);
      high = Math.max(high, from, to);
    }
    let [ratio, change, freed, stable] = [1, 0, 0, true];
    // A job is confined to every level up to that of its lowest server.
    for (let level = high, at = sample * this.size + high; level > low; level--, at--) {
      freed += shifts[level];
      shifts[level] = 0;
      const gap = gaps[at] + freed;
      const inverse = 1 / (gap * gaps[at]);
      if (!(gap > 0)) stable = false;
      ratio *= gaps[at] * gaps[at] * inverse;
      change -= capacities[at] * freed * inverse;
      if (keep) gaps[at] = gap;
    }
    if (low < high) shifts[low] = 0;
    this.ratio = ratio;
    this.change = change;
    return stable;
  }

  private lowestRank(set: readonly number[], sample: number): number {
    let rank = this.size;
    for (let i = 0; i < set.length; i++) rank = Math.min(rank, this.ranks[set[i] * this.samples + sample]);
    return rank;
  }
}
