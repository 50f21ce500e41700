// Delays as functions of a set table, on arrays that are allocated once. Each needs a stable table.
import { sum } from "../../../src/numeric/arrays.js";
import { familyOf } from "../../../src/policies/index.js";
import { busyChances, fillWaits, weighBusySets } from "../../../src/pools/subsets/busy-sets.js";
import { passDown, passUp, sumSupersets } from "../../../src/pools/subsets/subset-passes.js";
import type { Space } from "../space.js";
import type { SetTable } from "./set-table.js";

/** An objective for what a table holds. */
export type TableGoal = () => number;

/** A unit job on a set takes `times[set]` and then `service` more. */
export type Times = () => { readonly times: Float64Array; readonly service: number };

/** Whether a request's delay is a wait for the first free server. More traffic can then lower the mean. */
export function isWaiting({ problem }: Space): boolean {
  return familyOf(problem.policy) === "waiting";
}

/** The work of so many passes over the sets, in inner-loop steps. `byJob` adds a pass over the jobs. */
export function tableWork({ open, problem }: Space, passes: number, byJob: boolean): number {
  return 100 + passes * open.length * 2 ** (open.length - 1) + (byJob ? 10 * problem.jobs.length : 0);
}

export function arraysFor({ all }: SetTable, count: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(all + 1));
}

/** Writes T(e) for every set e, and returns Z. */
export function fillTimes(table: SetTable, up: Float64Array, times: Float64Array): number {
  const { rates, all } = table;
  passUp(rates, table.gaps(times), up);
  passDown(rates, times, times);
  const empty = 1 / up[all];
  for (let set = 1; set <= all; set++) times[set] *= up[set] * empty;
  sumSupersets(times);
  return up[all];
}

export function timesOf(table: SetTable): Times {
  if (isWaiting(table.space)) return waits(table);
  const [up, times] = arraysFor(table, 2);
  return () => {
    fillTimes(table, up, times);
    return { times, service: 0 };
  };
}

function waits(table: SetTable): Times {
  const { rates, traffic, all } = table;
  const [gaps, up, idle] = arraysFor(table, 3);
  return () => {
    // A trickle stands in for the traffic of a server that has none, and leaves it always idle.
    for (let set = 0; set <= all; set++) idle[set] = Math.max(traffic[all] - traffic[all ^ set], 1e-14 * traffic[all]);
    const total = weighBusySets(rates, table.gaps(gaps), idle, up, idle);
    const service = sum(busyChances(rates.length, up, idle, total)) / traffic[all];
    fillWaits(rates, gaps, up, idle, total, up);
    return { times: up, service };
  };
}

/** The time of a unit write that visits each server of a set. */
export function writeTime(times: Float64Array, service: number, mask: number): number {
  let total = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) total += times[rest & -rest] + service;
  return total;
}
