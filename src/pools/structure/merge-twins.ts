import { type AnyPool, isRandomPool, type Pool, type RandomPool } from "../pool.js";
import { type PackedLists, pack, transpose } from "./incidence.js";

/** A smaller pool with the same figures. */
export interface MergedPool {
  readonly pool: AnyPool;
  /** Where each class and server went. −1 marks a class that never waits or was dropped, and a server that is never busy. */
  readonly classSlots: ArrayLike<number>;
  readonly serverSlots: ArrayLike<number>;
}

/**
 * Merges classes with the same servers, and servers with the same classes. Under cancel-on-start (`waiting`) servers
 * must stay apart, as a job runs on only one; there, the servers that no traffic touches are dropped instead.
 * A class with no traffic is kept only if it is `watched`.
 */
export function mergeTwins(pool: AnyPool, waiting: boolean, watched: (jobClass: number) => boolean): MergedPool {
  if (isRandomPool(pool)) return mergeGroups(pool);
  const classes = pool.classes.map((row, i) => (row.traffic > 0 || watched(i) ? row : { traffic: 0, servers: [] }));
  return mergeListed({ rates: pool.rates, classes }, waiting);
}

function mergeListed(pool: Pool, waiting: boolean): MergedPool {
  const servers = pack(pool.classes.map((row) => row.servers));
  const serverSlots = waiting ? touchedServers(pool) : twinLabels(servers, pool.rates.length);
  const labels = twinLabels(transpose(servers, pool.rates.length), pool.classes.length);
  const rates: number[] = [];
  for (const [k, slot] of serverSlots.entries()) if (slot >= 0) rates[slot] = (rates[slot] ?? 0) + pool.rates[k];

  const unchanged = rates.length === pool.rates.length;
  const classes: { traffic: number; servers: readonly number[] }[] = [];
  const slotOfLabel: number[] = [];
  const classSlots = pool.classes.map((row, i) => {
    if (slotOfLabel[labels[i]] === undefined) {
      const slots = unchanged ? row.servers : [...new Set(row.servers.map((k) => serverSlots[k]))];
      slotOfLabel[labels[i]] =
        slots.length === 0 || slots.includes(-1) ? -1 : classes.push({ traffic: 0, servers: slots }) - 1;
    }
    const slot = slotOfLabel[labels[i]];
    if (slot >= 0) classes[slot].traffic += row.traffic;
    return slot;
  });
  return { pool: { rates, classes }, classSlots, serverSlots };
}

function touchedServers({ rates, classes }: Pool): Int32Array {
  const touched = new Int32Array(rates.length);
  for (const { traffic, servers } of classes) if (traffic > 0) for (const k of servers) touched[k] = 1;
  let next = 0;
  return touched.map((flag) => (flag ? next++ : -1));
}

/** Labels from 0, in order of first appearance, that are equal for items in exactly the same lists. */
function twinLabels({ starts, items }: PackedLists, count: number): Int32Array {
  // Each list moves its items to new labels. A label is new if it is at least `fresh`.
  const labels = new Int32Array(count);
  const moved = new Int32Array(items.length + 1);
  let next = 1;
  for (let list = 0; list + 1 < starts.length; list++) {
    const fresh = next;
    for (let at = starts[list]; at < starts[list + 1]; at++) {
      const old = labels[items[at]];
      if (moved[old] < fresh) moved[old] = next++;
      labels[items[at]] = moved[old];
    }
  }
  moved.fill(0);
  next = 1;
  return labels.map((label) => {
    moved[label] ||= next++;
    return moved[label] - 1;
  });
}

/** Groups of one rate are a single group to jobs that draw from the whole pool. */
function mergeGroups(pool: RandomPool): MergedPool {
  const classSlots = [...pool.types.keys()];
  if (pool.types.some(({ degree }) => typeof degree !== "number")) {
    return { pool, classSlots, serverSlots: [...pool.groups.keys()] };
  }
  const groups: { count: number; rate: number }[] = [];
  const slots = new Map<number, number>();
  const serverSlots = pool.groups.map(({ count, rate }) => {
    const slot = slots.get(rate) ?? groups.push({ count: 0, rate }) - 1;
    slots.set(rate, slot);
    groups[slot].count += count;
    return slot;
  });
  return { pool: { groups, types: pool.types }, classSlots, serverSlots };
}
