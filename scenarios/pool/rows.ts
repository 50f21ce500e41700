// The named rows of a pool's result.
import { range } from "../../src/numeric/arrays.js";
import { isRandomPool } from "../../src/pools/pool.js";
import type { Standing } from "../../src/systems/standing.js";
import type { PoolModel } from "./model.js";
import type { JobAssignment, PoolEvaluation } from "./result.js";

/** A random pool with more servers than this has one row a group. */
const MOST_LISTED = 1000;
/** Past these, the assignment is too large to draw. */
const [MOST_DRAWN_SERVERS, MOST_DRAWN_JOBS] = [80, 1000];

/** A server, or `count` alike ones. `index` is that of its server, or group, in the model's pool. */
export interface ServerUnit {
  readonly name: string;
  readonly count?: number;
  readonly index: number;
}

export function serverUnits({ system: { pool }, servers }: PoolModel): ServerUnit[] {
  const random = isRandomPool(pool);
  if (!random || servers.count <= MOST_LISTED) {
    return range(servers.count).map((k) => ({ name: servers.name(k), index: random ? servers.entryIndex[k] : k }));
  }
  return servers.entries.map(({ name, count }, index) => ({
    name: name || `1..${count}`,
    ...(count && { count }),
    index,
  }));
}

/** One row a server, or one a group of a large random pool. `figures` follow the pool's servers or groups. */
export function serverRows<Figures extends object>(
  model: PoolModel,
  figures: readonly Figures[],
): (Omit<ServerUnit, "index"> & Figures)[] {
  return serverUnits(model).map(({ index, ...unit }) => ({ ...unit, ...figures[index] }));
}

export function nameBottleneck(model: PoolModel, { load, servers, rows }: Standing): PoolEvaluation["bottleneck"] {
  const loaded = new Set(servers);
  return {
    load,
    servers: serverUnits(model).flatMap(({ name, index }) => (loaded.has(index) ? [name] : [])),
    jobs: rows.map((row) => model.jobs[row].name),
  };
}

/** Which job uses which server, if a chart can show it. */
export function assignmentOf({ system: { pool }, jobs, servers }: PoolModel): JobAssignment[] | undefined {
  if (isRandomPool(pool) || servers.count > MOST_DRAWN_SERVERS || jobs.length > MOST_DRAWN_JOBS) return undefined;
  return jobs.map(({ name, parts }) => {
    const traffic = new Map<number, number>();
    for (const row of parts.flatMap(({ index, share }) => (share > 0 ? [pool.classes[index]] : []))) {
      for (const k of row.servers) traffic.set(k, (traffic.get(k) ?? 0) + row.traffic);
    }
    return { name, servers: [...traffic.keys()].map((k) => servers.name(k)), traffic: [...traffic.values()] };
  });
}
