// The figures of a system that no formula covers.
import { traitsOf } from "../policies/index.js";
import { isRandomPool } from "../pools/pool.js";
import { blend, type Measured, unzip } from "../simulation/estimate.js";
import type { PoolSimulationOptions } from "../simulation/plan-pool.js";
import { PoolExperiment } from "../simulation/pool-experiment.js";
import { isStableLoad } from "../stability.js";
import type { Figures, Request, RowFigures } from "./figures.js";
import { forEachStream } from "./split/stations.js";
import type { Standing } from "./standing.js";
import { type Reads, readRate, type System, writeRate } from "./system.js";

/** `options` come last, so they may give another law of sizes. `patience` caps the work of longer warm-ups. */
export function experimentOn(system: System, options: PoolSimulationOptions, patience?: number): PoolExperiment {
  const { policy, pool, workers, writes, service } = system;
  const [work, rows] = [[] as number[], [] as number[]];
  for (const [row, job] of system.rows.entries())
    for (const { index } of job.parts) [work[index], rows[index]] = [job.work, row];
  return new PoolExperiment(pool, { policy, workers, writes, work, rows, service, ...options }, patience);
}

/** What a request asks of a simulation. */
export function simulationOptions(request: Request): PoolSimulationOptions {
  const { seed, percentiles, waitPercentiles, distribution, overallOnly } = request;
  return { ...request.simulation, seed, percentiles, waitPercentiles, distribution, overallOnly };
}

/** From an experiment that is over. A run that could not tell counts as unstable, and says so. */
export function plainFigures(bottleneck: Standing, experiment: PoolExperiment, overallOnly?: boolean): Figures {
  const { stable, run, classes, servers, distribution, halfWidth, ...overall } = experiment.estimates(overallOnly);
  const { distribution: spread, ...widths } = halfWidth;
  const waste = traitsOf(experiment.plan.policy).races ? "no work were done twice" : "it were routed better";
  const verdict =
    stable === false && isStableLoad(bottleneck.load)
      ? [`The queues kept growing in a simulation, although the servers could carry the traffic if ${waste}.`]
      : [];
  return {
    ...{ ...overall, stable: stable === true || overall.meanResponseTime !== null, bottleneck },
    ...(distribution !== undefined && { distribution: distribution?.map((share) => share ?? 0) ?? null }),
    halfWidth: { ...widths, ...(spread && { distribution: spread.map((width) => width ?? 0) }) },
    rows: classes.map(({ samples: _, ...row }) => row),
    servers: servers.map(({ utilization, halfWidth: { utilization: width } }) => ({
      utilization,
      ...(width !== null && { halfWidth: { utilization: width } }),
    })),
    doubts: [...verdict, ...run.warnings],
  };
}

/** As `plainFigures`, with the noise taken out of the means where the system allows. */
export function simulatedFigures(
  system: System,
  bottleneck: Standing,
  experiment: PoolExperiment,
  request: Request,
): Figures {
  const plain = plainFigures(bottleneck, experiment, request.overallOnly);
  const sharpen = sharpener(system, experiment);
  const written = new Map(system.writes.map(({ row, rate }) => [row, rate]));
  return {
    ...plain,
    ...sharpen(plain, system.rows, readRate(system), writeRate(system), system.rows.length),
    rows: plain.rows.map((row, r) => sharpen(row, [system.rows[r]], system.rows[r].rate, written.get(r) ?? 0, r)),
  };
}

type Sharpen = (figures: RowFigures, jobs: readonly Reads[], reads: number, writes: number, row: number) => RowFigures;

/**
 * Under a fixed split all reads at a server meet the same wait, and their service times are known. That gives a mean
 * with less noise, and gives one for a job too rare to have been seen.
 */
function sharpener(system: System, experiment: PoolExperiment): Sharpen {
  const { pool, workers, policy } = system;
  if (isRandomPool(pool) || !traitsOf(policy).share) return (figures) => figures;
  const waits = pool.rates.map((_, k) => experiment.mean("waitsAt", k));
  return (figures, jobs, reads, writes, row) => {
    const shares = new Map<number, number>();
    let service = 0;
    for (const { rate, work, parts } of jobs) {
      const weight = jobs.length > 1 ? rate / reads : 1;
      if (!(weight > 0)) continue;
      forEachStream(system, parts, (k, share) => {
        shares.set(k, (shares.get(k) ?? 0) + weight * share);
        service += (weight * share * work * workers[k]) / pool.rates[k];
      });
    }
    const parts = [...shares].map(([k, share]): [number, Measured] => [share, waits[k]]);
    const read = blend(service, parts);
    const write = writes > 0 ? [[writes / (reads + writes), experiment.mean("writes", row)] as const] : [];
    const time = blend(0, [[writes > 0 ? reads / (reads + writes) : 1, read], ...write]);
    if (time.value === null) return figures;
    const { values, halfWidths } = unzip({
      ...{ meanJobs: blend(0, [[reads + writes, time]]), meanResponseTime: time, meanWaitingTime: blend(0, parts) },
      ...(system.writes.length > 0 && { meanReadTime: read }),
    } as Record<"meanJobs" | "meanResponseTime", Measured>);
    return { ...figures, ...values, halfWidth: { ...figures.halfWidth, ...halfWidths } };
  };
}
