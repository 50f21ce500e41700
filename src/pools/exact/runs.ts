import { range, smallest } from "../../numeric/arrays.js";
import type { Pool } from "../pool.js";
import { consecutiveOrder } from "./consecutive-order.js";

/** A pool laid out so that every class is a run of neighbours. */
export interface Runs {
  /** Whether some run wraps from the last position to the first. */
  readonly ring: boolean;
  /** Each server's position. */
  readonly positions: Int32Array;
  /** By position. */
  readonly rates: readonly number[];
  readonly classes: readonly { readonly traffic: number; readonly start: number; readonly length: number }[];
}

/** Recognizes a line or a ring, in whatever order its servers are listed. */
export function findRuns(pool: Pool): Runs | undefined {
  const count = pool.rates.length;
  const sets = pool.classes.map(({ servers }) => servers);
  const listed = layOut(pool, range(count));
  if (listed && (!listed.ring || count > 2000)) return listed;
  const line = consecutiveOrder(sets, count);
  if (line) return layOut(pool, line);
  const ring = listed ? undefined : consecutiveOrder(cutOpen(sets, count), count);
  return ring ? layOut(pool, ring) : listed;
}

/** The complement of an arc is an arc, so complementing the sets through one server turns a ring into a line (Tucker). */
function cutOpen(sets: readonly (readonly number[])[], count: number): (readonly number[])[] {
  const degrees = new Int32Array(count);
  for (const set of sets) for (const k of set) degrees[k]++;
  const cut = degrees.indexOf(smallest(degrees));
  const complement = (set: Set<number>): number[] => range(count).filter((k) => !set.has(k));
  return sets.map((set) => (set.includes(cut) ? complement(new Set(set)) : set)).filter((set) => set.length > 0);
}

function layOut(pool: Pool, order: readonly number[]): Runs | undefined {
  const count = order.length;
  const positions = new Int32Array(count);
  for (const [position, k] of order.entries()) positions[k] = position;
  const holder = new Int32Array(count).fill(-1);
  const classes: Runs["classes"][number][] = [];
  for (const [i, { traffic, servers }] of pool.classes.entries()) {
    for (const k of servers) holder[positions[k]] = i;
    const firsts = servers.filter((k) => holder[(positions[k] + count - 1) % count] !== i);
    if (firsts.length > 1) return undefined;
    classes.push({ traffic, start: firsts.length ? positions[firsts[0]] : 0, length: servers.length });
  }
  const ring = classes.some(({ start, length }) => start + length > count);
  return { ring, positions, rates: order.map((k) => pool.rates[k]), classes };
}
