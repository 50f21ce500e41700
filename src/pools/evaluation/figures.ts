// Turns the solution of a merged pool into the figures of the pool as given.
import { largest, sum } from "../../numeric/arrays.js";
import { meanInterval } from "../../numeric/interval.js";
import { type AnyPool, groupsOf, reachOf, trafficOf } from "../pool.js";
import type { MergedPool } from "../structure/merge-twins.js";
import type { ClassFigures, Mixture, PoolMetrics } from "./metrics.js";
import type { Figure, Solution } from "./solve-pool.js";

type Row = PoolMetrics["classes"][number];

/** An event that n samples all miss has, with 95% confidence, a probability below 3/n. */
const UNSEEN = 3;

export class PoolFigures {
  private readonly traffic: readonly number[];
  /** Under cancel-on-start: each class's mean service time, which is NaN if its servers differ. */
  private readonly service?: readonly number[];
  private readonly capacities?: readonly number[];

  constructor(
    pool: AnyPool,
    private readonly merged: MergedPool,
    private readonly solution: Solution,
    private readonly waiting: boolean,
  ) {
    this.traffic = trafficOf(pool);
    if (!waiting) return;
    const rates = groupsOf(pool).map(({ rate }) => rate);
    const reach = reachOf(pool);
    this.service = reach.map((set) => (set.every((k) => rates[k] === rates[set[0]]) ? 1 / rates[set[0]] : Number.NaN));
    this.capacities = reach.map((set) => sum(set.map((k) => rates[k])));
  }

  /** The figures of all jobs together. */
  overall(bottleneckLoad: number, percentiles?: readonly (Figure | null)[]): Row {
    const { exact, samples } = this.solution;
    const total = sum(this.traffic);
    const slots = trafficOf(this.merged.pool).flatMap((traffic, index) =>
      exact.solved[index] || traffic === 0 ? [] : [{ index, share: traffic }],
    );
    const delayed = (chain: number): number =>
      exact.delayed + sum(slots.map(({ index, share }) => share * (samples?.delays[chain][index] ?? 0)));
    // The bottleneck's own queue is the most that one set of servers can add to a sample, or take from it.
    const unseen = bottleneckLoad / (1 - bottleneckLoad);
    const over = (value: (chain: number) => number): Figure =>
      samples && slots.length > 0 ? this.interval(value, unseen) : { mean: value(0) };
    const perJob = (figure: Figure): Figure | null => (total > 0 ? scaled(figure, 1 / total) : null);
    if (!this.waiting) {
      const jobs = over(delayed);
      return rowOf({ meanJobs: jobs, meanResponseTime: perJob(jobs) }, percentiles);
    }
    const jobs = over((chain) => delayed(chain) + this.inService(chain));
    return rowOf({ meanJobs: jobs, meanResponseTime: perJob(jobs), meanWaitingTime: perJob(over(delayed)) });
  }

  /** The figures of the jobs of some classes, whose traffic is theirs alone. */
  row(mixture: Mixture, percentiles?: readonly (Figure | null)[]): Row {
    const weighted = (values: readonly number[], power = 1): number =>
      mixture.reduce((total, { index, share }) => total + (share > 0 ? share * values[index] ** power : 0), 0);
    const traffic = mixture.reduce((total, { index }) => total + this.traffic[index], 0);
    const delay = this.delay(mixture, this.capacities ? weighted(this.capacities, -1) : 0);
    const service = this.service ? weighted(this.service) : 0;
    const time = delay && !Number.isNaN(service) ? { ...delay, mean: delay.mean + service } : null;
    const meanJobs = traffic === 0 ? { mean: 0 } : time && scaled(time, traffic);
    return rowOf({ meanJobs, meanResponseTime: time, ...(this.waiting && { meanWaitingTime: delay }) }, percentiles);
  }

  servers(): PoolMetrics["servers"] {
    const { exact, samples } = this.solution;
    const clamp = (value: number): number => Math.min(1, Math.max(0, value));
    return Array.from(this.merged.serverSlots, (slot) => {
      const known = slot < 0 ? 0 : exact.utilization[slot];
      if (!samples || !Number.isNaN(known)) return { utilization: clamp(known) };
      const { mean, halfWidth = 0 } = this.interval((chain) => 1 - samples.idle[chain][slot], 0.2);
      return { utilization: clamp(mean), halfWidth: { utilization: halfWidth } };
    });
  }

  distribution(): { distribution: number[]; halfWidth?: number[] } | undefined {
    const { counts, samples } = this.solution;
    if (counts) return { distribution: [...counts] };
    if (!samples?.counts[0].length) return undefined;
    const figures = [...samples.counts[0]].map((_, q) => meanInterval(samples.counts.map((law) => law[q])));
    // Far in a tail the few samples that count may all have been missed, so no interval is narrower than a share of the peak.
    const least = largest(figures.map(({ halfWidth }) => halfWidth)) / 10;
    return {
      distribution: figures.map(({ mean }) => mean),
      halfWidth: figures.map(({ halfWidth }) => Math.max(halfWidth, least)),
    };
  }

  private delay(mixture: Mixture, unseen: number): Figure | null {
    const { exact, samples } = this.solution;
    const blend = (sampled?: Float64Array): number => {
      let total = 0;
      for (const { index, share } of mixture) {
        const slot = this.merged.classSlots[index];
        if (slot < 0 || share === 0) continue;
        total += share * (sampled && Number.isNaN(exact.delays[slot]) ? sampled[slot] : exact.delays[slot]);
      }
      return total;
    };
    const mean = blend();
    if (!Number.isNaN(mean)) return { mean };
    if (!samples) return null;
    return this.interval((chain) => blend(samples.delays[chain]), unseen + blend(samples.delays[0]) / 2);
  }

  /** The mean number of busy servers. Where every class has one service time, Little's law gives it exactly. */
  private inService(chain: number): number {
    const { exact, samples } = this.solution;
    const known = sum(this.traffic.map((traffic, i) => (traffic > 0 ? traffic * (this.service?.[i] ?? 0) : 0)));
    if (!Number.isNaN(known)) return known;
    const busy = (k: number): number =>
      samples && Number.isNaN(exact.utilization[k]) ? 1 - samples.idle[chain][k] : exact.utilization[k];
    return sum(groupsOf(this.merged.pool).map(({ count }, k) => count * busy(k)));
  }

  /** The interval of a value over the chains, widened for a rare event of size `unseen` that all may have missed. */
  private interval(value: (chain: number) => number, unseen: number): Figure {
    const { delays = [], steps = 1 } = this.solution.samples ?? {};
    const { mean, halfWidth } = meanInterval(delays.map((_, chain) => value(chain)));
    return { mean, halfWidth: halfWidth + (UNSEEN * unseen) / steps };
  }
}

function scaled({ mean, halfWidth }: Figure, factor: number): Figure {
  return { mean: mean * factor, halfWidth: halfWidth === undefined ? undefined : halfWidth * factor };
}

type MeanKey = Exclude<keyof ClassFigures, "percentiles">;

function rowOf(figures: Partial<Record<MeanKey, Figure | null>>, percentiles?: readonly (Figure | null)[]): Row {
  const row: { -readonly [Key in keyof Row]: Row[Key] } = { meanJobs: null, meanResponseTime: null };
  for (const key of Object.keys(figures) as MeanKey[]) {
    const figure = figures[key];
    row[key] = figure?.mean ?? null;
    if (figure?.halfWidth !== undefined) row.halfWidth = { ...row.halfWidth, [key]: figure.halfWidth };
  }
  if (percentiles) row.percentiles = percentiles.map((figure) => figure?.mean ?? null);
  if (percentiles?.some((figure) => figure?.halfWidth !== undefined)) {
    row.halfWidth = { ...row.halfWidth, percentiles: percentiles.map((figure) => figure?.halfWidth ?? null) };
  }
  return row;
}
