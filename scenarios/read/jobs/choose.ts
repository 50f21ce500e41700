// What one job takes from its several rows. `jobOf` and `timeOf` give each row's job and time.
import { quote } from "../../suggest.js";
import type { Sheet } from "../sheet.js";
import { Size } from "../units/size.js";
import { isPrimary } from "./copies.js";

export function chooseOrigins(
  sheet: Sheet,
  jobOf: Int32Array,
  timeOf: Int32Array,
  names: readonly string[],
  role?: number,
): number[] {
  const leads = (row: number): boolean => role !== undefined && isPrimary(sheet.columns[role][row]);
  const origins: number[] = [];
  for (let row = 0; row < jobOf.length; row++) {
    const best = origins[jobOf[row]];
    const isLevel = best !== undefined && timeOf[row] === timeOf[best];
    if (isLevel && leads(row) && leads(best))
      throw sheet.refuse(`${quote(names[jobOf[row]])} has a primary above.`, "Keep one primary a job.", row, role);
    if (best === undefined || timeOf[row] > timeOf[best] || (isLevel && leads(row))) origins[jobOf[row]] = row;
  }
  return origins;
}

export function listCopies(
  sheet: Sheet,
  all: readonly (string[] | undefined)[],
  jobOf: Int32Array,
  timeOf: Int32Array,
  origins: readonly number[],
  position: number,
): unknown[] {
  const lists = origins.map((row) => all[row] ?? []);
  for (const [row, servers = []] of all.entries()) {
    const [origin, list] = [origins[jobOf[row]], lists[jobOf[row]]];
    if (row === origin || timeOf[row] !== timeOf[origin]) continue;
    const twice = servers.find((server) => list.includes(server));
    if (twice !== undefined)
      throw sheet.refuse(`This job has another row on ${quote(twice)}.`, "Keep one row a copy.", row, position);
    for (const server of servers) list.push(server);
  }
  return lists.map((list) => (list.length > 0 ? list : undefined));
}

export function joinCopies(all: readonly unknown[], jobOf: Int32Array, jobs: number, key: string): unknown[] {
  const joined = new Array<number | undefined>(jobs).fill(undefined);
  for (const [row, figure] of (all as (number | undefined)[]).entries()) {
    const known = joined[jobOf[row]];
    if (figure !== undefined)
      joined[jobOf[row]] = known === undefined ? figure : key === "rate" ? known + figure : Math.max(known, figure);
  }
  return joined;
}

/** Weighted by the rates, which keeps the job's traffic. */
export function meanWork(
  all: readonly unknown[],
  rates: readonly unknown[],
  jobOf: Int32Array,
  origins: readonly number[],
): unknown[] {
  const { chosen, differs } = choose(all, jobOf, origins);
  if (differs < 0) return chosen;
  const [traffic, requests] = [new Float64Array(origins.length), new Float64Array(origins.length)];
  for (const [row, work] of all.entries()) {
    const rate = rates.length > 0 ? Number(rates[row]) || 0 : 1;
    if (work === undefined) continue;
    traffic[jobOf[row]] += rate * Number(work);
    requests[jobOf[row]] += rate;
  }
  return chosen.map((work, job) => (requests[job] > 0 ? traffic[job] / requests[job] : work));
}

/** Each job's value in the row that speaks for it, or else in any, and the first row that has another. */
export function choose(
  all: readonly unknown[],
  jobOf: Int32Array,
  origins: readonly number[],
): { chosen: unknown[]; differs: number } {
  const chosen = origins.map((row) => all[row]);
  for (let row = 0; row < all.length; row++) chosen[jobOf[row]] ??= all[row];
  const plain = (value: unknown): unknown =>
    value instanceof Size ? value.valueOf() : Array.isArray(value) ? value.join("\n") : value;
  return {
    chosen,
    differs: all.findIndex((value, row) => value !== undefined && plain(value) !== plain(chosen[jobOf[row]])),
  };
}
