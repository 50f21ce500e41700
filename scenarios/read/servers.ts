// A table of servers. Monitoring exports use the same headers for what a server is doing as for what it can do.
import { InputError } from "../../src/errors.js";
import { sum } from "../../src/numeric/arrays.js";
import { formatNumber } from "../../src/text.js";
import type { Warn } from "../source.js";
import { quote } from "../suggest.js";
import { listAt, valueAt } from "../tree.js";
import { TABLES } from "./columns.js";
import type { Table, TableContext } from "./context.js";
import { prepareFigures, readValues, toTable } from "./entries.js";
import { chooseFields, type Field, matchHeaders } from "./fields.js";
import { LATER, plainHeader, positionsOf, sizeUnitIn } from "./match.js";
import type { Sheet } from "./sheet.js";
import { bracketed, splitAmount } from "./units/amount.js";
import { rateUnitOf } from "./units/rate.js";
import { bytesIn } from "./units/size.js";

const DISK_USE =
  /^(?:disk|storage|space)?(?:used|free|avail|available|remaining)(?:disk|space|storage)?(?:[kmgtp]i?b|bytes|percent|pct)?$/;
const MEASURED = /^(?:qps|rps|throughput)$/;
const ONE_MACHINE = /^(?:host|hostname|node|nodename|nodeid|broker|brokerid|machine)$/;

export function readServers(sheet: Sheet, context: TableContext): Table {
  const matches = matchHeaders(sheet.headers, "servers");
  const fields = chooseFields(matches.map((field) => settleCapacity(sheet, field, matches, context.warn)));
  prepareFigures(sheet, fields, [], context);
  const values = readValues(sheet, fields, "servers", context);
  if (!context.sizing) {
    // A fleet's present count stands until a search is asked to choose from its range.
    for (const [row, count] of values.get("count")?.entries() ?? [])
      for (const key of ["count.min", "count.max"])
        if (count !== undefined) values.get(key)?.fill(undefined, row, row + 1);
  }
  const table = toTable(sheet, fields, "servers", values, context.fillsRates ? () => {} : context.warn);
  const [name, count, rate] = ["name", "count", "rate"].map((key) => fields.get(key));
  return {
    ...table,
    checkAgainst(jobs: readonly unknown[]): void {
      if (name && count) doubtCounts(sheet, table, plainHeader(sheet.headers[name.position]), jobs, context.warn);
      if (rate && rate.rank > 0) doubtRates(sheet, table, sheet.headers[rate.position], jobs, context.warn);
    },
  };
}

/** A server's "capacity" is its speed, unless it is in bytes or stands beside the disk in use. */
function settleCapacity(sheet: Sheet, field: Field, all: readonly Field[], warn: Warn): Field {
  const { position } = field;
  const header = sheet.headers[position];
  if (plainHeader(header) !== "capacity") return field;
  const storage = { ...field, key: "storage", column: TABLES.servers.storage, rank: 1 };
  const units = sheet.columns[position].flatMap((cell) => splitAmount(String(cell))?.unit ?? []);
  units.push(sheet.units[position] ?? "", bracketed(header) ?? "");
  if (sizeUnitIn(header, field) || units.some((unit) => bytesIn(unit) && !rateUnitOf(unit))) return storage;
  const [used] = positionsOf(sheet.headers, DISK_USE);
  const hasStorage = all.some(({ key }) => key === "storage");
  if (used === undefined || hasStorage || units.some((unit) => rateUnitOf(unit)?.per)) return field;
  const reading = `read ${quote(header)} as storage, not speed, since it stands beside ${quote(sheet.headers[used])}`;
  warn(`${sheet.file}: ${reading}. Name it "storage" or "rate" to settle that.`);
  return all.some(({ key, rank }) => key === "rate" && rank === 0) ? { ...storage, rank: LATER } : storage;
}

/** A count of the shards on each host would multiply the hosts. */
function doubtCounts(sheet: Sheet, { rows, locate }: Table, noun: string, jobs: readonly unknown[], warn: Warn): void {
  const counted = rows.flatMap(({ name, count }, row) =>
    typeof count === "number" ? [{ name: String(name), count, row }] : [],
  );
  const held = new Set(jobs.flatMap((job) => listAt(job, ["servers"])));
  const counts = new Map(counted.map(({ name, count }) => [name, count]));
  const isMade = (name: string): boolean =>
    Number(/-(\d+)$/.exec(name)?.[1]) <= (counts.get(name.replace(/-\d+$/, "")) ?? 0);
  const meaning = (name: string): string => `A count makes that many servers, ${quote(`${name}-1`)} and so on`;
  const mend = "If the column counts something else, such as shards, rename or delete it.";
  const named = counted.find(({ name }) => held.has(name) && !isMade(name));
  if (named) {
    const problem = `${meaning(named.name)}, yet a job is on ${quote(named.name)} itself.`;
    throw new InputError(problem, mend, [], locate([named.row, "count"]));
  }
  const several = counted.find(({ count }) => count > 1);
  const areMachines = ONE_MACHINE.test(noun) || counted.every(({ name }) => /\d$|\d\.\p{L}+\.\p{L}|-\d+\./u.test(name));
  if (several && areMachines && held.size === 0)
    warn(`${sheet.file}: the names look like single machines, yet each has a count. ${meaning(several.name)}. ${mend}`);
}

/** The traffic that each server gets today is not the most that it can take. */
function doubtRates(sheet: Sheet, { rows }: Table, header: string, jobs: readonly unknown[], warn: Warn): void {
  const figure = (entry: unknown, key: string, usual: number): number => Number(valueAt(entry, [key]) ?? usual);
  const capacity = sum(rows.map((row) => figure(row, "rate", 1) * figure(row, "count", 1)));
  const traffic = sum(jobs.map((job) => figure(job, "rate", 0)));
  const isMeasure = MEASURED.test(plainHeader(header));
  const addsUp = Math.abs(capacity - traffic) <= (isMeasure ? 0.1 : 0.02) * traffic;
  if (!addsUp && !(isMeasure && rows.length > 2 && new Set(rows.map(({ rate }) => rate)).size === rows.length)) return;
  const sign = addsUp
    ? `it adds up to ${formatNumber(capacity)}, about the jobs' traffic`
    : "no two servers have the same";
  const mend = 'If it is measured traffic, delete it and set "load"; if not, name it "rate"';
  warn(`${sheet.file}: read ${quote(header)} as the most that each server can do, yet ${sign}. ${mend}.`);
}
