// The figures of a system that no formula covers.
import { runsOnOneWorker, traitsOf } from "../policies/index.js";
import { isRandomPool } from "../pools/pool.js";
import { blend, type Measured, unzip } from "../simulation/estimate.js";
import type { PoolSimulationOptions } from "../simulation/plan-pool.js";
import { PoolExperiment } from "../simulation/pool-experiment.js";
import { isStableLoad } from "../stability.js";
import type { Figures, Request, RowFigures } from "./figures.js";
import { dispatchedMeans, splitMeans } from "./read-means.js";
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

/** A read's mean time is its simulated wait plus its known service, which has less noise than the times themselves. */
function sharpener(system: System, experiment: PoolExperiment): Sharpen {
  if (isRandomPool(system.pool) || !runsOnOneWorker(system.policy)) return (figures) => figures;
  const meansOf = (traitsOf(system.policy).share ? splitMeans : dispatchedMeans)(system, experiment);
  return (figures, jobs, reads, writes, row) => {
    const { read, wait } = meansOf(jobs, reads, row);
    const write = writes > 0 ? [[writes / (reads + writes), experiment.mean("writes", row)] as const] : [];
    const time = writes > 0 ? blend(0, [[reads / (reads + writes), read], ...write]) : read;
    if (time.value === null) return figures;
    const { values, halfWidths } = unzip({
      ...{ meanJobs: blend(0, [[reads + writes, time]]), meanResponseTime: time, meanWaitingTime: wait },
      ...(system.writes.length > 0 && { meanReadTime: read }),
    } as Record<"meanJobs" | "meanResponseTime", Measured>);
    return { ...figures, ...values, halfWidth: { ...figures.halfWidth, ...halfWidths } };
  };
}
