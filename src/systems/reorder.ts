import { isRandomPool, type JobClass } from "../pools/pool.js";
import type { Figures } from "./figures.js";
import type { System } from "./system.js";

/** For each position of `order`'s items, where that item now stands. */
export function inverse(order: readonly number[]): number[] {
  const places = new Array<number>(order.length);
  for (const [place, item] of order.entries()) places[item] = place;
  return places;
}

/** A system with its servers and rows in other orders. */
export interface Reordered {
  readonly system: System;
  /** Where a server of the given system now stands. */
  serverAt(server: number): number;
  /** From its figures back to those of the given system. */
  restore(figures: Figures): Figures;
}

export function asGiven(system: System): Reordered {
  return { system, serverAt: (server) => server, restore: (figures) => figures };
}

export function reorder(system: System, servers: readonly number[], rows: readonly number[]): Reordered {
  const { pool } = system;
  const isKept = (order: readonly number[]): boolean => order.every((item, place) => item === place);
  if (isRandomPool(pool) || (isKept(servers) && isKept(rows))) return asGiven(system);
  const [serverAt, rowAt] = [inverse(servers), inverse(rows)];
  const renamed = <Item extends Pick<JobClass, "servers">>(item: Item): Item => ({
    ...item,
    servers: item.servers.map((k) => serverAt[k]),
  });
  const classes: JobClass[] = [];
  const moved = rows.map((r) => ({
    ...system.rows[r],
    parts: system.rows[r].parts.map(({ index, share }) => ({
      index: classes.push(renamed(pool.classes[index])) - 1,
      share,
    })),
  }));
  const back = <Item>(items: readonly Item[], places: readonly number[]): Item[] =>
    items.length > 0 ? places.map((place) => items[place]) : [];
  const given = (items: readonly number[], order: readonly number[]): number[] =>
    items.map((item) => order[item]).sort((a, b) => a - b);
  return {
    system: {
      ...system,
      pool: { rates: servers.map((k) => pool.rates[k]), classes },
      workers: servers.map((k) => system.workers[k]),
      rows: moved,
      writes: system.writes.map((one) => ({ ...renamed(one), row: rowAt[one.row] })).sort((a, b) => a.row - b.row),
    },
    serverAt: (server) => serverAt[server],
    restore: ({ bottleneck, ...figures }) => ({
      ...figures,
      bottleneck: { ...bottleneck, servers: given(bottleneck.servers, servers), rows: given(bottleneck.rows, rows) },
      rows: back(figures.rows, rowAt),
      servers: back(figures.servers, serverAt),
    }),
  };
}
