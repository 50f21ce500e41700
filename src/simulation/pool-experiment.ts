import { range, sum } from "../numeric/arrays.js";
import { type AnyPolicy, runsOnOneWorker } from "../policies/index.js";
import { checkPool } from "../pools/check-pool.js";
import { type AnyPool, type Bottleneck, withWrites } from "../pools/pool.js";
import { findBottleneck } from "../pools/stability/bottleneck.js";
import type { PoolTally } from "./engines/pool-tally.js";
import { type Measured, openIfUnseen, ratioOf, UNMEASURED, unzip } from "./estimate.js";
import { Experiment, SIMULATION_METHOD, type Subject } from "./experiment.js";
import { PooledHistogram } from "./histogram.js";
import { percentilesOf } from "./percentiles.js";
import { type PoolSimulationOptions, planPool } from "./plan-pool.js";
import type { PoolPlan } from "./pool-plan.js";
import { findOverload, isSurelyStable, type Overload } from "./pool-stability.js";
import type { RunSummary } from "./run-summary.js";

type Figure = number | null;

export interface SimulatedDelay {
  readonly meanJobs: Figure;
  readonly meanResponseTime: Figure;
  /** Only where one server does the whole of a job. */
  readonly meanWaitingTime?: Figure;
  /** With writes. `meanResponseTime` is then over both, and the wait and the percentiles are those of reads. */
  readonly meanReadTime?: Figure;
  readonly meanWriteTime?: Figure;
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
  readonly waitPercentiles?: SimulatedDelay["percentiles"];
  /** P(Q = 0) up. A count that was never met has 0, with a null half-width. */
  readonly distribution?: readonly Figure[] | null;
}

/** The figures of an unstable pool are null. */
export interface PoolEstimates extends SimulatedTotals {
  /** Null when the run was too short to tell. */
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

/** A pool's replications, and the figures drawn from them. */
export class PoolExperiment extends Experiment<PoolTally> {
  readonly plan: PoolPlan & { readonly policy: AnyPolicy };
  readonly bottleneck: Bottleneck;
  /** Present when the rates alone show that the pool is unstable. */
  readonly overload?: Overload;
  private readonly withDistribution: boolean;

  constructor(pool: AnyPool, options: PoolSimulationOptions, patience?: number) {
    checkPool(pool);
    const plan = planPool(pool, options);
    const found = findBottleneck(withWrites(pool, options.writes ?? []));
    const bottleneck = { ...found, classes: found.classes.filter((i) => i < plan.firstWrite) };
    const overload = findOverload(plan, bottleneck);
    super(subjectOf(plan, overload ? false : isSurelyStable(plan, bottleneck) || null), options, patience);
    this.plan = plan;
    this.bottleneck = bottleneck;
    this.overload = overload;
    this.withDistribution = options.distribution !== undefined;
  }

  /** Of one row, or by default of all jobs. */
  responseTime(row = this.plan.rows): Measured {
    return this.per(
      ({ reads, writes }) => reads.time[row] + this.ofWrites(writes.time, row),
      ({ reads, writes }) => reads.count[row] + this.ofWrites(writes.count, row),
    );
  }

  private get hasWrites(): boolean {
    return this.plan.firstWrite < this.plan.work.length;
  }

  private ofWrites(sums: Float64Array, row: number): number {
    return this.hasWrites ? sums[row] : 0;
  }

  /** The mean of one kind of time, for a row or, with `waitsAt`, for a server. */
  mean(kind: "reads" | "writes" | "waits" | "waitsAt" | "paces", row: number): Measured {
    return this.per(
      (tally) => tally[kind].time[row],
      (tally) => tally[kind].count[row],
    );
  }

  /** The mean wait of a row's reads. If none waited, three in as many might, for about one service of `service`. */
  waitOf(row: number, service: number): Measured {
    const wait = this.mean("waits", row);
    const reads = sum(this.tallies.map(({ waits }) => waits.count[row]));
    return wait.value === 0 && wait.halfWidth !== null ? { ...wait, halfWidth: (3 * service) / reads } : wait;
  }

  /** Of all reads. The level must be among the plan's `percentiles`. */
  percentile(level: number): Measured {
    const { rows } = this.plan;
    const reads = this.tallies.map((tally) => tally.reads.count[rows]);
    return percentilesOf(this.pooledHistogram(), rows, reads, [level])[0];
  }

  private pooledHistogram(): PooledHistogram | undefined {
    const histograms = this.tallies.flatMap(({ histogram }) => histogram ?? []);
    return histograms.length > 0 ? new PooledHistogram(histograms) : undefined;
  }

  /** P(Q ≤ q) for each q up to the plan's `distribution`. */
  cumulativeDistribution(): Measured[] {
    const durations = this.tallies.map(({ duration }) => duration);
    const below = durations.map(() => 0);
    return range(this.plan.distribution + 1).map((q) => {
      for (const [r, { occupancy }] of this.tallies.entries()) below[r] += occupancy[q];
      return ratioOf(below, durations);
    });
  }

  estimates(overallOnly = false): PoolEstimates {
    const { rows, groupStart, waitPercentiles } = this.plan;
    const pooled = this.pooledHistogram();
    const { samples: _, halfWidth, ...delay } = this.rowFigures(rows, pooled);
    const counts = this.countFigures();
    const starts = this.tallies.map(({ waits }) => waits.count[rows]);
    const waits = waitPercentiles.length > 0 && byLevel(pooled, rows + 1, starts, waitPercentiles);
    return {
      stable: this.stable,
      exact: false,
      method: SIMULATION_METHOD,
      run: this.summary(this.responseTime()),
      bottleneck: this.bottleneck,
      ...delay,
      ...counts.values,
      ...(waits && { waitPercentiles: waits.values }),
      halfWidth: { ...halfWidth, ...counts.halfWidths, ...(waits && { waitPercentiles: waits.halfWidths }) },
      classes: range(overallOnly ? 0 : rows).map((row) => this.rowFigures(row, pooled)),
      servers: range(overallOnly ? 0 : groupStart.length - 1).map((g) => {
        const busy = this.overTime(({ busyTime }) => busyTime[g] / (groupStart[g + 1] - groupStart[g]));
        return { utilization: busy.value, halfWidth: { utilization: busy.halfWidth } };
      }),
    };
  }

  private overTime(integral: (tally: PoolTally) => number): Measured {
    return this.per(integral, ({ duration }) => duration);
  }

  private rowFigures(row: number, pooled: PooledHistogram | undefined): SimulatedRow {
    const { policy, rows, percentiles, tailed } = this.plan;
    const reads = this.tallies.map((tally) => tally.reads.count[row]);
    const samples = sum(reads) + sum(this.tallies.map(({ writes }) => this.ofWrites(writes.count, row)));
    const present = this.overTime((tally) =>
      row === rows ? tally.jobTime : tally.reads.time[row] + this.ofWrites(tally.writes.time, row),
    );
    const { values, halfWidths } = unzip({
      meanJobs: samples > 0 ? present : UNMEASURED,
      meanResponseTime: this.responseTime(row),
      ...(runsOnOneWorker(policy) && { meanWaitingTime: openIfUnseen(this.mean("waits", row)) }),
      ...(this.hasWrites && { meanReadTime: this.mean("reads", row), meanWriteTime: this.mean("writes", row) }),
    } as Record<Exclude<keyof SimulatedDelay, "percentiles">, Measured>);
    if (percentiles.length === 0) return { ...values, samples, halfWidth: halfWidths };
    const tails = byLevel(row === rows || tailed[row] ? pooled : undefined, row, reads, percentiles);
    return {
      ...values,
      percentiles: tails.values,
      samples,
      halfWidth: { ...halfWidths, percentiles: tails.halfWidths },
    };
  }

  private countFigures(): Record<
    "values" | "halfWidths",
    Omit<SimulatedTotals, keyof SimulatedDelay | "waitPercentiles">
  > {
    const law = range(this.plan.distribution + 1).map((q) =>
      openIfUnseen(this.overTime(({ occupancy }) => occupancy[q])),
    );
    const { value, halfWidth } = law[0].value ? law[0] : UNMEASURED;
    const listed = (key: "value" | "halfWidth"): Pick<SimulatedTotals, "distribution"> =>
      this.withDistribution ? { distribution: this.tallies.length > 0 ? law.map((share) => share[key]) : null } : {};
    return {
      values: { emptyProbability: value, logEmptyProbability: value && Math.log(value), ...listed("value") },
      halfWidths: {
        emptyProbability: halfWidth,
        logEmptyProbability: value && halfWidth && halfWidth / value,
        ...listed("halfWidth"),
      },
    };
  }
}

function byLevel(...asked: Parameters<typeof percentilesOf>): ReturnType<typeof unzip<string>> {
  const times = percentilesOf(...asked);
  return unzip(Object.fromEntries(asked[3].map((level, i) => [level, times[i]])));
}

function subjectOf(plan: PoolPlan, stable: boolean | null): Subject {
  const mean = (of: (source: number) => number): number => sum(plan.share.map((share, i) => share * of(i)));
  const moment = (power: number): number => mean((i) => (plan.work[i] / plan.meanWork) ** power);
  const servers = plan.rates.length;
  return {
    plan,
    servers,
    stable,
    concurrency: plan.workerStart[servers] * Math.min(1, (plan.arrivalRate * plan.meanWork) / sum(plan.rates)),
    cost:
      (1 + plan.interruptions / 2) *
      Math.max(
        1,
        mean((i) => plan.degree[i] / (i < plan.firstWrite ? 3 : 1)),
      ),
    tailWeight: (plan.law.tailWeight * moment(4)) / moment(2) / moment(2),
    fadesFast: true,
  };
}
