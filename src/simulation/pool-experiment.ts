import { range, sum } from "../numeric/arrays.js";
import { findBottleneck } from "../pools/bottleneck.js";
import type { AnyPool, Bottleneck } from "../pools/pool.js";
import { type Measured, ratioOf, UNMEASURED, unzip } from "./estimate.js";
import { Experiment, type RunSummary, SIMULATION_METHOD } from "./experiment.js";
import { PooledHistogram } from "./histogram.js";
import type { PoolTally } from "./pool-engine.js";
import { type PoolPlan, type PoolSimulationOptions, planPool } from "./pool-plan.js";
import { provenStability } from "./pool-stability.js";

type Figure = number | null;

export interface SimulatedDelay {
  readonly meanJobs: Figure;
  readonly meanResponseTime: Figure;
  /** Only where one server does the whole of a job. */
  readonly meanWaitingTime?: Figure;
  /** By percentile, as in `{"99": 3.2}`. Null where fewer than ten jobs lie beyond it. */
  readonly percentiles?: Readonly<Record<string, Figure>>;
}

export interface SimulatedRow extends SimulatedDelay {
  /** The jobs counted. */
  readonly samples: number;
  readonly halfWidth: SimulatedDelay;
}

export interface SimulatedTotals extends SimulatedDelay {
  /** Null when the pool was never seen empty. */
  readonly emptyProbability: Figure;
  readonly logEmptyProbability: Figure;
  /** P(Q = 0) up. A count that was never met has 0, with a null half-width. */
  readonly distribution?: readonly Figure[];
}

/** The figures of an unstable pool are null. */
export interface PoolEstimates extends SimulatedTotals {
  /** Null only when a run was stopped before it could tell. */
  readonly stable: boolean | null;
  readonly exact: false;
  readonly method: string;
  readonly run: RunSummary;
  readonly bottleneck: Bottleneck;
  readonly halfWidth: SimulatedTotals;
  /** One a class or type, unless `rows` groups them. */
  readonly classes: readonly SimulatedRow[];
  /** One a server, or one a group of a random pool. */
  readonly servers: readonly { readonly utilization: Figure; readonly halfWidth: { readonly utilization: Figure } }[];
}

const LEAST_TAIL = 10;

/** A pool's replications, and the figures drawn from them. */
export class PoolExperiment extends Experiment<PoolTally> {
  readonly plan: PoolPlan;
  readonly bottleneck: Bottleneck;
  private readonly withDistribution: boolean;

  constructor(pool: AnyPool, options: PoolSimulationOptions, patience?: number) {
    const bottleneck = findBottleneck(pool as never);
    const plan = planPool(pool, options);
    const mean = (of: (source: number) => number): number => sum(plan.share.map((share, i) => share * of(i)));
    const moment = (power: number): number => mean((i) => (plan.work[i] / plan.meanWork) ** power);
    const servers = plan.rates.length;
    const subject = {
      ...{ plan, servers, stable: provenStability(plan, bottleneck.load) },
      concurrency: servers * Math.min(1, (plan.arrivalRate * plan.meanWork) / sum(plan.rates)),
      cost: (1 + plan.interruptions / 2) * Math.max(1, mean((i) => plan.degree[i]) / 3),
      tailWeight: (plan.law.tailWeight * moment(4)) / moment(2) / moment(2),
    };
    super(subject, options, patience);
    this.plan = plan;
    this.bottleneck = bottleneck;
    this.withDistribution = options.distribution !== undefined;
  }

  /** Of one row, or by default of all jobs. */
  responseTime(row = this.plan.rows): Measured {
    return ratioOf(
      this.each(({ responseTime }) => responseTime[row]),
      this.each(({ departures }) => departures[row]),
    );
  }

  /** P(Q ≤ q) for each q up to the plan's `distribution`. */
  cumulativeDistribution(): Measured[] {
    const durations = this.each(({ occupancy }) => sum(occupancy));
    const below = durations.map(() => 0);
    return range(this.plan.distribution + 1).map((q) => {
      for (const [r, { occupancy }] of this.tallies.entries()) below[r] += occupancy[q];
      return ratioOf(below, durations);
    });
  }

  estimates(): PoolEstimates {
    const { plan } = this;
    const durations = this.each(({ occupancy }) => sum(occupancy));
    const overTime = (of: (tally: PoolTally) => number): Measured => ratioOf(this.each(of), durations);
    const histograms = this.tallies.flatMap(({ histogram }) => histogram ?? []);
    const pooled = histograms.length > 0 ? new PooledHistogram(histograms) : undefined;
    const waits = plan.policy !== "balanced-fairness" && plan.policy !== "cancel-on-complete";

    const rowOf = (row: number): SimulatedRow => {
      const departures = this.each((tally) => tally.departures[row]);
      const samples = sum(departures);
      const meanJobs = overTime((tally) => (row === plan.rows ? tally.jobTime : tally.responseTime[row]));
      const wait = (): Measured =>
        ratioOf(
          this.each(({ waitingTime }) => waitingTime[row]),
          this.each(({ starts }) => starts[row]),
        );
      const { values, halfWidths } = unzip({
        meanJobs: samples > 0 ? meanJobs : UNMEASURED,
        meanResponseTime: this.responseTime(row),
        ...((waits && { meanWaitingTime: wait() }) as object),
      });
      if (plan.percentiles.length === 0) return { ...values, samples, halfWidth: halfWidths };
      const tails = unzip(
        Object.fromEntries(
          percentilesOf(pooled, row, departures, plan.percentiles).map((tail, i) => [plan.percentiles[i], tail]),
        ),
      );
      return {
        ...values,
        percentiles: tails.values,
        samples,
        halfWidth: { ...halfWidths, percentiles: tails.halfWidths },
      };
    };

    const law = range(plan.distribution + 1).map((q) => {
      const share = overTime(({ occupancy }) => occupancy[q]);
      return share.value === 0 ? { ...share, halfWidth: null } : share;
    });
    const empty = law[0].value ? law[0] : UNMEASURED;
    const { samples: _, halfWidth, ...overall } = rowOf(plan.rows);
    return {
      ...{ stable: this.stable, exact: false, method: SIMULATION_METHOD, run: this.summary(this.responseTime()) },
      bottleneck: this.bottleneck,
      ...overall,
      emptyProbability: empty.value,
      logEmptyProbability: empty.value === null ? null : Math.log(empty.value),
      ...(this.withDistribution && { distribution: law.map(({ value }) => value) }),
      halfWidth: {
        ...halfWidth,
        emptyProbability: empty.halfWidth,
        logEmptyProbability: empty.value && empty.halfWidth !== null ? empty.halfWidth / empty.value : null,
        ...(this.withDistribution && { distribution: law.map((share) => share.halfWidth) }),
      },
      classes: range(plan.rows).map(rowOf),
      servers: range(plan.groupStart.length - 1).map((g) => {
        const count = plan.groupStart[g + 1] - plan.groupStart[g];
        const { values, halfWidths } = unzip({ utilization: overTime(({ busyTime }) => busyTime[g] / count) });
        return { ...values, halfWidth: halfWidths };
      }),
    };
  }
}

/**
 * Woodruff's intervals: the replications' spread gives an interval for the share of jobs below the pooled percentile,
 * and the pooled histogram turns its ends back into times.
 */
function percentilesOf(
  pooled: PooledHistogram | undefined,
  row: number,
  departures: readonly number[],
  levels: readonly number[],
): Measured[] {
  const samples = sum(departures);
  const known = levels.map((level) => (samples * Math.min(level, 100 - level)) / 100 >= LEAST_TAIL);
  if (!pooled || !known.includes(true)) return levels.map(() => UNMEASURED);
  const ranks = levels.map((level) => (samples * level) / 100);
  const middles = pooled.quantiles(row, ranks);
  const slacks = middles.map(({ below }) => ratioOf(below, departures).halfWidth);
  const ends = pooled.quantiles(
    row,
    ranks.flatMap((rank, i) => [-1, 1].map((side) => rank + side * samples * (slacks[i] ?? 0))),
  );
  return middles.map(({ time, bucketWidth }, i) => {
    // The floor covers many jobs with one and the same time, which interpolation spreads over their bucket.
    const halfWidth = Math.max(time - ends[2 * i].time, ends[2 * i + 1].time - time, bucketWidth);
    return known[i] ? { value: time, halfWidth: slacks[i] === null ? null : halfWidth, errors: [] } : UNMEASURED;
  });
}
