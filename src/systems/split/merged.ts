import { isRandomPool, type JobClass } from "../../pools/pool.js";
import type { Reads, System } from "../system.js";
import { forEachStream } from "./stations.js";

/**
 * For a fixed split that has a formula: a system with the same queues, and one row for each server and work. Each
 * visit of a write is a request of its own there, so it has the same mean count of requests, but not the same times.
 */
export function mergedStreams(system: System): System {
  const { pool } = system;
  if (isRandomPool(pool)) return system;
  const streams = pool.rates.map(() => new Map<number, number>());
  const add = (k: number, rate: number, work: number): unknown =>
    streams[k].set(work, (streams[k].get(work) ?? 0) + rate);
  for (const { rate, work, parts } of system.rows)
    forEachStream(system, parts, (k, share) => add(k, rate * share, work));
  for (const { rate, work, servers } of system.writes) for (const k of servers) add(k, rate, work);
  const classes: JobClass[] = [];
  const rows = streams.flatMap((byWork, k) =>
    [...byWork].map(
      ([work, rate]): Reads => ({
        ...{ rate, work },
        parts: [{ index: classes.push({ traffic: rate * work, servers: [k] }) - 1, share: 1 }],
      }),
    ),
  );
  return { ...system, pool: { rates: pool.rates, classes }, rows, writes: [] };
}
