import { type AnyPool, isRandomPool, type Pool, type RandomPool } from "../pool.js";

/** What is left of a pool after a loss, with the same traffic. Its classes keep their positions. */
export interface Remains {
  /** A class with no server left stands as it was. */
  readonly pool: AnyPool;
  /** The classes, or types, with traffic and no server left. */
  readonly stranded: readonly number[];
  /** The groups of a random pool that still have servers. */
  readonly kept?: readonly number[];
}

/** `lost` lists servers, or for a random pool the group of each lost server. */
export function poolAfterLoss(pool: AnyPool, lost: readonly number[]): Remains {
  return isRandomPool(pool) ? randomAfterLoss(pool, lost) : listedAfterLoss(pool, new Set(lost));
}

/** A lost server stays in the list, with no traffic. */
function listedAfterLoss(pool: Pool, lost: ReadonlySet<number>): Remains {
  const stranded: number[] = [];
  const classes = pool.classes.map((row, i) => {
    if (!row.servers.some((k) => lost.has(k))) return row;
    const servers = row.servers.filter((k) => !lost.has(k));
    if (servers.length === 0 && row.traffic > 0) stranded.push(i);
    return servers.length > 0 ? { ...row, servers } : row;
  });
  return { pool: { ...pool, classes }, stranded };
}

/** Jobs draw from the servers that remain, and take all of them if those are too few. */
function randomAfterLoss(pool: RandomPool, lost: readonly number[]): Remains {
  const counts = pool.groups.map(({ count }) => count);
  for (const g of lost) counts[g]--;
  const kept = [...counts.keys()].filter((g) => counts[g] > 0);
  const all = kept.reduce((total, g) => total + counts[g], 0);
  const stranded: number[] = [];
  const types = pool.types.map(({ traffic, degree: given }, u) => {
    const degree = typeof given === "number" ? Math.min(given, all) : kept.map((g) => Math.min(given[g], counts[g]));
    const served = [degree].flat().some((draws) => draws > 0);
    if (!served && traffic > 0) stranded.push(u);
    return { traffic, degree: served ? degree : 1 };
  });
  return {
    pool: { groups: kept.map((g) => ({ count: counts[g], rate: pool.groups[g].rate })), types },
    stranded,
    kept,
  };
}
