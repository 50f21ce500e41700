import { groupBy } from "../../numeric/arrays.js";
import { type AnyPool, isRandomPool, reachOf } from "../pool.js";
import { findSet } from "./incidence.js";

/** Where the classes and servers of a part are in the whole pool. */
export interface Place {
  readonly classes: readonly number[];
  readonly servers: readonly number[];
}

/** A connected part of a pool, with every place at which it occurs. Parts are independent of one another. */
export interface Part {
  readonly pool: AnyPool;
  readonly places: Place[];
}

/** Larger parts are too few for a repeated one to matter. */
const LARGEST_COMPARED = 64;

/** The connected parts that some of a pool's classes make. */
export function splitParts(pool: AnyPool, classes: readonly number[]): Part[] {
  const reach = reachOf(pool);
  const parents = Int32Array.from(isRandomPool(pool) ? pool.groups.keys() : pool.rates.keys());
  const used = new Uint8Array(parents.length);
  for (const i of classes) {
    const root = findSet(parents, reach[i][0]);
    for (const k of reach[i]) {
      parents[findSet(parents, k)] = root;
      used[k] = 1;
    }
  }
  const serversByRoot = groupBy(parents.keys(), (k) => (used[k] ? findSet(parents, k) : -1));
  const positions = new Int32Array(parents.length);
  const parts = new Map<string | number, Part>();
  for (const [root, members] of groupBy(classes, (i) => findSet(parents, reach[i][0]))) {
    const place = { classes: members, servers: serversByRoot.get(root) ?? [] };
    for (const [position, k] of place.servers.entries()) positions[k] = position;
    const part = cutDown(pool, place, positions);
    const key = members.length + place.servers.length > LARGEST_COMPARED ? root : JSON.stringify(part);
    if (!parts.has(key)) parts.set(key, { pool: part, places: [] });
    parts.get(key)?.places.push(place);
  }
  return [...parts.values()];
}

function cutDown(pool: AnyPool, { classes, servers }: Place, positions: Int32Array): AnyPool {
  if (isRandomPool(pool)) {
    const types = classes.map((u) => {
      const { traffic, degree } = pool.types[u];
      return { traffic, degree: typeof degree === "number" ? degree : servers.map((g) => degree[g]) };
    });
    return { groups: servers.map((g) => pool.groups[g]), types };
  }
  if (servers.length === pool.rates.length) return { rates: pool.rates, classes: classes.map((i) => pool.classes[i]) };
  return {
    rates: servers.map((k) => pool.rates[k]),
    classes: classes.map((i) => ({
      traffic: pool.classes[i].traffic,
      servers: pool.classes[i].servers.map((k) => positions[k]),
    })),
  };
}
