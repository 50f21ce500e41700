// The mean time of reads in a listed pool, from their simulated waits and their known sizes.
import { largest, smallest, sum } from "../numeric/arrays.js";
import { isRandomPool } from "../pools/pool.js";
import { blend, type Measured } from "../simulation/estimate.js";
import type { PoolExperiment } from "../simulation/pool-experiment.js";
import { forEachStream } from "./split/stations.js";
import type { Reads, System } from "./system.js";

/** For one job or for all, which bring `reads` in all and are the experiment's `row`. */
type ReadMeans = (jobs: readonly Reads[], reads: number, row: number) => { read: Measured; wait: Measured };

function pacesOf({ pool, workers }: System): number[] {
  return isRandomPool(pool) ? [] : Array.from(pool.rates, (rate, k) => workers[k] / rate);
}

/** Under a fixed split all reads at a server meet the same wait, which gives a mean for a job too rare to have been seen. */
export function splitMeans(system: System, experiment: PoolExperiment): ReadMeans {
  const paces = pacesOf(system);
  const waits = paces.map((_, k) => experiment.mean("waitsAt", k));
  return (jobs, reads) => {
    const shares = new Map<number, number>();
    let service = 0;
    for (const { rate, work, parts } of jobs) {
      const weight = jobs.length > 1 ? rate / reads : 1;
      if (!(weight > 0)) continue;
      forEachStream(system, parts, (k, share) => {
        shares.set(k, (shares.get(k) ?? 0) + weight * share);
        service += weight * share * work * paces[k];
      });
    }
    const parts = [...shares].map(([k, share]): [number, Measured] => [share, waits[k]]);
    return { read: blend(service, parts), wait: blend(0, parts) };
  };
}

/**
 * Elsewhere only the pace of the worker that a read gets is left to chance. A job with rare and very long requests
 * then weighs as it should, however few of them a run meets.
 */
export function dispatchedMeans(system: System, experiment: PoolExperiment): ReadMeans {
  const { pool } = system;
  const paces = pacesOf(system);
  return (jobs, reads, row) => {
    const parts: [number, Measured][] = [];
    let service = 0;
    for (const [j, { rate, work, parts: classes }] of jobs.entries()) {
      const weight = work * (jobs.length > 1 ? rate / reads : 1);
      if (!(weight > 0) || isRandomPool(pool)) continue;
      const own = classes.flatMap(({ index }) => pool.classes[index].servers.map((k) => paces[k]));
      const seen = smallest(own) < largest(own) ? experiment.mean("paces", jobs.length > 1 ? j : row) : undefined;
      if (seen && (seen.halfWidth !== null || jobs.length === 1)) parts.push([weight, seen]);
      else service += weight * (seen?.value ?? sum(own) / own.length);
    }
    const wait = experiment.waitOf(row, service + sum(parts.map(([weight, { value }]) => weight * (value ?? 0))));
    const read = blend(service, [[1, wait], ...parts]);
    const halfWidth =
      read.halfWidth === null ? null : Math.max(read.halfWidth, wait.value === 0 ? (wait.halfWidth ?? 0) : 0);
    return { read: { ...read, halfWidth }, wait };
  };
}
