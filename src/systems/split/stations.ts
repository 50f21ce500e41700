// A fixed split of Poisson streams is Poisson, so each server is a queue of its own.
import { sum } from "../../numeric/arrays.js";
import { traitsOf } from "../../policies/index.js";
import type { Mixture } from "../../pools/evaluation/metrics.js";
import { groupsOf, isRandomPool } from "../../pools/pool.js";
import type { System } from "../system.js";

/** A server, or each of `count` alike ones, with what reaches it. */
export interface Station {
  readonly count: number;
  readonly rate: number;
  readonly workers: number;
  /** Σ λ·work and Σ λ·work², over reads and writes. */
  traffic: number;
  squares: number;
  /** The work of all its requests. It is 0 if there are none, and NaN if they differ. */
  work: number;
}

/** Visits each server (or group) that some reads go to, with their share. */
export function forEachStream(system: System, parts: Mixture, visit: (station: number, share: number) => void): void {
  const { pool } = system;
  // Where a job has one copy, every policy sends all to it.
  const split = traitsOf(system.policy).share ?? (() => 1);
  for (const { index, share } of parts) {
    if (share === 0) continue;
    if (!isRandomPool(pool)) {
      const { servers } = pool.classes[index];
      for (let slot = 0; slot < servers.length; slot++) {
        const part = split(slot, servers.length);
        if (part > 0) visit(servers[slot], share * part);
      }
      continue;
    }
    const { degree } = pool.types[index];
    const draws = typeof degree === "number" ? pool.groups.map(({ count }) => count) : degree;
    const total = sum(draws);
    for (const [g, count] of draws.entries()) if (count > 0) visit(g, (share * count) / total);
  }
}

export function stationsOf(system: System): Station[] {
  const stations = groupsOf(system.pool).map(
    ({ count, rate }, k): Station => ({ count, rate, workers: system.workers[k], traffic: 0, squares: 0, work: 0 }),
  );
  // What rounding has dropped from each total, which could otherwise put a full server on the stable side.
  const lost = new Float64Array(stations.length);
  const add = (k: number, rate: number, work: number): void => {
    const station = stations[k];
    const amount = (rate * work) / station.count - lost[k];
    const total = station.traffic + amount;
    lost[k] = total - station.traffic - amount;
    station.traffic = total;
    station.squares += (rate * work * work) / station.count;
    station.work = station.work === 0 || station.work === work ? work : Number.NaN;
  };
  for (const { rate, work, parts } of system.rows) {
    if (rate > 0) forEachStream(system, parts, (k, share) => add(k, rate * share, work));
  }
  for (const { rate, work, servers } of system.writes) for (const k of servers) add(k, rate, work);
  return stations;
}
