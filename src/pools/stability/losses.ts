import { type AnyPool, isRandomPool, type JobType, type Pool, type RandomPool } from "../pool.js";

/** What is left of a pool after a loss, with the same traffic. */
export interface Remains {
  /** Without the stranded classes. */
  readonly pool: AnyPool;
  /** The classes, or types, with traffic and no server left. */
  readonly stranded: readonly number[];
}

/** `lost` lists servers, or for a random pool the group of each lost server. */
export function afterLoss(pool: AnyPool, lost: readonly number[]): Remains {
  return isRandomPool(pool) ? randomAfterLoss(pool, lost) : listedAfterLoss(pool, new Set(lost));
}

/** A lost server stays in the list, with no class. */
function listedAfterLoss({ rates, classes }: Pool, lost: ReadonlySet<number>): Remains {
  const left = classes.map((row) =>
    row.servers.some((k) => lost.has(k)) ? { ...row, servers: row.servers.filter((k) => !lost.has(k)) } : row,
  );
  return {
    pool: { rates, classes: left.filter(({ servers }) => servers.length > 0) },
    stranded: [...left.keys()].filter((i) => left[i].servers.length === 0 && left[i].traffic > 0),
  };
}

/** Jobs draw from the servers that remain, and take all of them if those are too few. */
function randomAfterLoss(pool: RandomPool, lost: readonly number[]): Remains {
  const counts = pool.groups.map(({ count }) => count);
  for (const g of lost) counts[g]--;
  const kept = [...counts.keys()].filter((g) => counts[g] > 0);
  const all = kept.reduce((total, g) => total + counts[g], 0);
  const types = pool.types.map(({ traffic, degree }) => ({
    traffic,
    degree: typeof degree === "number" ? Math.min(degree, all) : kept.map((g) => Math.min(degree[g], counts[g])),
  }));
  const served = ({ degree }: JobType): boolean => [degree].flat().some((draws) => draws > 0);
  return {
    pool: { groups: kept.map((g) => ({ count: counts[g], rate: pool.groups[g].rate })), types: types.filter(served) },
    stranded: [...types.keys()].filter((u) => !served(types[u]) && types[u].traffic > 0),
  };
}
