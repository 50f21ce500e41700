// Whether a system carries its traffic, as it is and after a loss.
import { largest, range } from "../numeric/arrays.js";
import { traitsOf } from "../policies/index.js";
import { isRandomPool, withWrites } from "../pools/pool.js";
import { findBottleneck } from "../pools/stability/bottleneck.js";
import { poolAfterLoss } from "../pools/stability/losses.js";
import { pooledFatalLosses } from "../pools/stability/survival.js";
import { isStableLoad } from "../stability.js";
import { splitFatalLosses } from "./split/losses.js";
import { forEachStream, stationsOf } from "./split/stations.js";
import type { System } from "./system.js";

/** The most loaded set of servers (or groups), and the rows whose traffic has to go there. */
export interface Standing {
  readonly load: number;
  readonly servers: readonly number[];
  readonly rows: readonly number[];
}

/** Under a fixed split that is the busiest server. Elsewhere requests can avoid any one server, so it is a set. */
export function standingOf(system: System): Standing {
  if (!traitsOf(system.policy).share) return pooledStanding(system);
  const loads = stationsOf(system).map(({ traffic, rate }) => traffic / rate);
  const load = largest(loads);
  const full = loads.map((each) => each > 0 && each >= load * (1 - 1e-12));
  const rows = new Set<number>();
  for (const [row, { rate, parts }] of system.rows.entries()) {
    if (rate > 0) forEachStream(system, parts, (k) => full[k] && rows.add(row));
  }
  return withWriters(
    system,
    load,
    range(loads.length).filter((k) => full[k]),
    rows,
  );
}

/** How the system would stand if requests were routed as well as they can be. */
export function pooledStanding(system: System): Standing {
  const { load, servers, classes } = findBottleneck(withWrites(system.pool, system.writes));
  const confined = new Set(classes);
  const rows = range(system.rows.length).filter((r) => system.rows[r].parts.some(({ index }) => confined.has(index)));
  return withWriters(system, load, servers, new Set(rows));
}

function withWriters({ writes }: System, load: number, servers: readonly number[], rows: Set<number>): Standing {
  const full = new Set(servers);
  for (const { row, servers: visited } of writes) if (visited.some((k) => full.has(k))) rows.add(row);
  return { load, servers, rows: [...rows].sort((a, b) => a - b) };
}

/** What is left of a system after a loss, with the same traffic. */
export interface Aftermath {
  readonly system: System;
  /** The rows with traffic and no server left. */
  readonly stranded: readonly number[];
  /** Null if a row is stranded. */
  readonly bottleneck: Standing | null;
  readonly stable: boolean;
}

/** `lost` lists servers, or for a random pool the group of each lost server. Only overall figures mean anything after it. */
export function afterLoss(given: System, lost: readonly number[]): Aftermath {
  const { pool, kept, stranded: classes } = poolAfterLoss(given.pool, lost);
  const gone = new Set(lost);
  const writes = given.writes.map((one) => ({ ...one, servers: one.servers.filter((k) => !gone.has(k)) }));
  const system = { ...given, pool, writes, workers: kept?.map((g) => given.workers[g]) ?? given.workers };
  const [unserved, unwritten] = [
    new Set(classes),
    new Set(writes.flatMap((one) => (one.servers.length ? [] : one.row))),
  ];
  const stranded = range(unserved.size + unwritten.size > 0 ? given.rows.length : 0).filter(
    (row) => unwritten.has(row) || given.rows[row].parts.some(({ index }) => unserved.has(index)),
  );
  const bottleneck = stranded.length > 0 ? null : standingOf(system);
  return { system, stranded, bottleneck, stable: bottleneck !== null && isStableLoad(bottleneck.load) };
}

/**
 * The positions of the first `most` of some disjoint losses that a listed pool does not survive. A class with no
 * traffic needs a server too. This is far quicker than `afterLoss` on each.
 */
export function fatalLosses(system: System, losses: readonly (readonly number[])[], most = losses.length): number[] {
  const { pool, writes } = system;
  const { share } = traitsOf(system.policy);
  if (isRandomPool(pool)) throw new Error("A random pool has no listed losses.");
  if (share) return splitFatalLosses(pool, writes, share, losses).slice(0, most);
  // A server's writes go when it goes, so they count as a cut in its rate.
  const rates = [...pool.rates];
  for (const { rate, work, servers } of writes) for (const k of servers) rates[k] -= rate * work;
  return rates.every((rate) => rate > 0)
    ? pooledFatalLosses({ ...pool, rates }, losses, most)
    : range(Math.min(most, losses.length));
}
