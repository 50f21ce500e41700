import { sum } from "../numeric/arrays.js";
import type { AnyPolicy } from "../policies/index.js";
import type { Mixture } from "../pools/evaluation/metrics.js";
import { type AnyPool, isRandomPool, scaleTraffic, type Writes } from "../pools/pool.js";
import type { ServiceLaw } from "../simulation/service-law.js";

/** The reads of one job: a row of a result. */
export interface Reads {
  readonly rate: number;
  readonly work: number;
  /** The pool's classes (or its type) that carry them, with the share of each. */
  readonly parts: Mixture;
}

/** A pool with all that decides its delay. `pool` holds the reads, and its servers' rates are those of all their workers. */
export interface System {
  readonly policy: AnyPolicy;
  readonly pool: AnyPool;
  /** One a server, or one a group of a random pool. */
  readonly workers: readonly number[];
  readonly rows: readonly Reads[];
  /** At most one a row, and none of rate 0. */
  readonly writes: readonly Writes[];
  /** Default exponential. */
  readonly service?: ServiceLaw;
}

function totalRate(list: readonly { readonly rate: number }[]): number {
  const rates = new Float64Array(list.length);
  for (let i = 0; i < list.length; i++) rates[i] = list[i].rate;
  return sum(rates);
}

export function readRate({ rows }: System): number {
  return totalRate(rows);
}

export function writeRate({ writes }: System): number {
  return totalRate(writes);
}

/** The same system with all traffic multiplied by `factor`. */
export function scaleSystem(system: System, factor: number): System {
  if (factor === 1) return system;
  const scale = <Row extends { rate: number }>(row: Row): Row => ({ ...row, rate: row.rate * factor });
  const { pool, rows, writes } = system;
  return { ...system, pool: scaleTraffic(pool, factor), rows: rows.map(scale), writes: writes.map(scale) };
}

/** The number of pairs of a class and a server or group: the cost of one pass over the system. */
export function sizeOf({ pool }: System): number {
  if (isRandomPool(pool)) return pool.groups.length * pool.types.length;
  return pool.classes.reduce((total, { servers }) => total + servers.length, pool.rates.length);
}

export function hasEqualWork({ rows, writes }: System): boolean {
  const first = (rows.find(({ rate }) => rate > 0) ?? writes[0])?.work;
  return [rows, writes].every((list) => list.every(({ rate, work }) => work === first || rate === 0));
}
