/** Jobs that may use the same servers. */
export interface JobClass {
  /** λ_i: the work that the class brings per unit of time, 0 or more. */
  readonly traffic: number;
  /** K_i: distinct indices into the pool's `rates`, at least one. */
  readonly servers: readonly number[];
}

/** An explicit assignment graph. */
export interface Pool {
  /** μ_k: each server's speed, above 0. */
  readonly rates: readonly number[];
  readonly classes: readonly JobClass[];
}

/** Alike servers of a random pool. */
export interface ServerGroup {
  readonly count: number;
  readonly rate: number;
}

export interface JobType {
  readonly traffic: number;
  /** How many servers each job draws: a number from the whole pool, or one number a group. */
  readonly degree: number | readonly number[];
}

/** A pool in which every job samples its servers afresh. Servers are numbered group by group. */
export interface RandomPool {
  readonly groups: readonly ServerGroup[];
  readonly types: readonly JobType[];
}

export type AnyPool = Pool | RandomPool;

export function isRandomPool(pool: AnyPool): pool is RandomPool {
  return "groups" in pool;
}

/** A job's writes. Each visits `servers` in turn, and needs `work` at each. */
export interface Writes {
  /** The row of the result that they belong to. */
  readonly row: number;
  readonly rate: number;
  readonly work: number;
  readonly servers: readonly number[];
}

/**
 * The set of servers S with the greatest Λ(S)/M(S), and the classes confined to it. For a random pool these are
 * groups, and the types that may be confined to them.
 */
export interface Bottleneck {
  readonly load: number;
  readonly servers: readonly number[];
  readonly classes: readonly number[];
}

/** The same pool with all traffic multiplied by `factor`. */
export function scaleTraffic<Given extends AnyPool>(pool: Given, factor: number): Given {
  const scale = <Row extends { traffic: number }>(row: Row): Row => ({ ...row, traffic: row.traffic * factor });
  return isRandomPool(pool) ? { ...pool, types: pool.types.map(scale) } : { ...pool, classes: pool.classes.map(scale) };
}

/** The traffic of each class, or of each type of a random pool. */
export function trafficOf(pool: AnyPool): number[] {
  return (isRandomPool(pool) ? pool.types : pool.classes).map(({ traffic }) => traffic);
}

/** The groups of a random pool, or each listed server as a group of one. */
export function groupsOf(pool: AnyPool): readonly ServerGroup[] {
  return isRandomPool(pool) ? pool.groups : pool.rates.map((rate) => ({ count: 1, rate }));
}

/** The servers that each class may use, or the groups that each type may draw from. */
export function reachOf(pool: AnyPool): (readonly number[])[] {
  if (!isRandomPool(pool)) return pool.classes.map(({ servers }) => servers);
  const all = [...pool.groups.keys()];
  return pool.types.map(({ degree }) => (typeof degree === "number" ? all : all.filter((g) => degree[g] > 0)));
}

/** The pool with one more class for each server that writes reach: to a server, they are traffic that it alone can do. */
export function withWrites(pool: AnyPool, writes: readonly Writes[]): AnyPool {
  if (writes.length === 0 || isRandomPool(pool)) return pool;
  const traffic = new Map<number, number>();
  for (const { rate, work, servers } of writes)
    for (const k of servers) traffic.set(k, (traffic.get(k) ?? 0) + rate * work);
  return { ...pool, classes: [...pool.classes, ...[...traffic].map(([k, each]) => ({ traffic: each, servers: [k] }))] };
}
