// The three layouts in which people keep profiles.
import { listNames } from "../../../src/text.js";
import { isSummaryLabel, isTotalLabel } from "../../cell-text.js";
import { quote } from "../../suggest.js";
import type { TableContext } from "../context.js";
import type { Field } from "../fields.js";
import { setClock } from "../figures.js";
import type { Sheet } from "../sheet.js";
import { findJobs } from "./labels.js";
import { enumerate, headerLabels, isGap, rateField, readLabels, readRates } from "./rates.js";
import { findRepeat, repeated } from "./repeats.js";
import { type RateKey, Series } from "./series.js";
import { isTime, listTimes } from "./times.js";

const WRITES = /^writeRates\./;

/** The jobs that some series stand for, and each series' index among them, or -1. */
function resolve(
  sheet: Sheet,
  labels: readonly string[],
  { jobNames, warn }: TableContext,
): { jobs: string[]; jobOf: number[] } {
  const found = findJobs(labels, jobNames());
  const index = new Map<string, number>();
  const summed = new Set<string>();
  const jobOf = found.map((job) => {
    if (job === undefined) return -1;
    if (index.has(job)) summed.add(job);
    else index.set(job, index.size);
    return index.get(job) as number;
  });
  const unknown = labels.filter((label, i) => label !== "" && jobOf[i] < 0);
  if (unknown.length > 0) warn(`${sheet.file}: ignored ${listNames(unknown.map(quote))}, as no job has that name.`);
  if (summed.size > 0) warn(`${sheet.file}: added up several series for ${listNames([...summed].map(quote))}.`);
  return { jobs: [...index.keys()], jobOf };
}

function prepare(sheet: Sheet, fields: readonly Field[], { clock }: TableContext): void {
  sheet.witnesses = fields.map(({ position }) => position);
  setClock(sheet, fields, clock);
}

/** Exports start and end with times at which nothing was measured, and may close with a summary. */
function isProfile(
  name: string,
  cells: () => boolean,
  among: "times" | "names",
  place: string,
  { warn }: TableContext,
): boolean {
  const isSummary = among === "times" ? isSummaryLabel(name) || /^(?:min|max|last)$/i.test(name) : isTotalLabel(name);
  if (!isSummary && cells()) return true;
  warn(`${place}: skipped ${quote(name)}, which ${isSummary ? "looks like a summary" : "has no figures"}.`);
  return false;
}

export function readRowATime(sheet: Sheet, time: number, context: TableContext): Series {
  const others = [...sheet.headers.keys()].filter((position) => position !== time);
  const headers = headerLabels(sheet, others);
  const { names: labels, indexOf } = enumerate(headers.map((header) => header.replace(WRITES, "")));
  const { jobs, jobOf } = resolve(sheet, labels, context);
  const seen = new Set<string>();
  const columns = others.flatMap((position, k) => {
    sheet.used.add(position);
    if (jobOf[indexOf[k]] < 0) return [];
    if (seen.has(headers[k]))
      throw sheet.refuse("The column comes twice.", "Keep one, or add them up.", undefined, position);
    seen.add(headers[k]);
    const key: RateKey = WRITES.test(headers[k]) ? "writeRate" : "rate";
    return [{ field: rateField(position), key, job: jobOf[indexOf[k]] }];
  });
  const among = sheet.columns[time].some((cell) => isTime(String(cell))) ? "times" : "names";
  const hasFigures = (row: number) => (): boolean =>
    columns.some(({ field }) => !isGap(sheet.columns[field.position][row]));
  const isOther = (row: number): boolean =>
    !isProfile(String(sheet.columns[time][row]), hasFigures(row), among, sheet.place(row), context);
  sheet.drop(new Set([...sheet.lines.keys()].filter(isOther)));
  prepare(
    sheet,
    columns.map(({ field }) => field),
    context,
  );
  const series = new Series(sheet.file, jobs, readLabels(sheet, time), context.warn);
  for (const { field, key, job } of columns)
    for (const [profile, rate] of readRates(sheet, field, context).entries()) series.put(key, job, profile, rate);
  return series;
}

/** The columns, among those that stand for profiles, that hold one. */
export function profileColumns(sheet: Sheet, positions: readonly number[], context: TableContext): Field[] {
  const kept = positions.filter((position) => {
    sheet.used.add(position);
    return isProfile(
      sheet.headers[position],
      () => !sheet.columns[position].every(isGap),
      "names",
      sheet.place(),
      context,
    );
  });
  return kept.map(rateField);
}

export function readRowAJob(sheet: Sheet, name: number, positions: readonly number[], context: TableContext): Series {
  const { names: labels, indexOf } = enumerate(readLabels(sheet, name));
  const again = indexOf.findIndex((index, row) => index !== row);
  if (again >= 0) {
    const mend = 'Give each job one row. In the long form, call the column of times "time".';
    throw sheet.refuse(`${quote(labels[indexOf[again]])} has a row above.`, mend, again, name);
  }
  const { jobs, jobOf } = resolve(sheet, labels, context);
  sheet.drop(new Set(jobOf.flatMap((job, row) => (job < 0 ? [row] : []))));
  const kept = jobOf.filter((job) => job >= 0);
  const fields = profileColumns(sheet, positions, context);
  prepare(sheet, fields, context);
  const series = new Series(
    sheet.file,
    jobs,
    headerLabels(
      sheet,
      fields.map(({ position }) => position),
    ),
    context.warn,
  );
  for (const [profile, field] of fields.entries()) {
    const rates = readRates(sheet, field, context);
    for (let row = 0; row < rates.length; row++) series.put("rate", kept[row], profile, rates[row]);
  }
  return series;
}

/** `labels` are further columns that may tell two series of one job apart. */
export function readLong(
  sheet: Sheet,
  name: number,
  time: number,
  fields: readonly Field[],
  labels: readonly number[],
  context: TableContext,
): Series {
  const last = sheet.length - 1;
  if (!isProfile(String(sheet.columns[time][last]), () => true, "names", sheet.place(last), context))
    sheet.drop(new Set([last]));
  const { names, indexOf } = enumerate(readLabels(sheet, name));
  const { jobs, jobOf } = resolve(sheet, names, context);
  const { names: times, timeOf } = listTimes(readLabels(sheet, time));
  const series = new Series(sheet.file, jobs, times, context.warn);
  const repeat = findRepeat(indexOf, timeOf);
  if (repeat >= 0) {
    const keys = sheet.lines.map((_, row) =>
      JSON.stringify([indexOf[row], timeOf[row], ...labels.map((k) => sheet.columns[k][row])]),
    );
    const again = enumerate(keys).indexOf.findIndex((index, row) => index !== row);
    if (again >= 0) throw repeated(sheet, again, names[indexOf[again]], times[timeOf[again]]);
    for (const position of labels) sheet.used.add(position);
    context.warn(
      `${sheet.place(repeat)}: added up the rows of one job and time that differ in ${listNames(labels.map((k) => quote(sheet.headers[k])))}.`,
    );
  }
  prepare(sheet, fields, context);
  for (const field of fields) {
    const rates = readRates(sheet, field, context);
    for (let row = 0; row < rates.length; row++) {
      const job = jobOf[indexOf[row]];
      if (job >= 0) series.put(field.key as RateKey, job, timeOf[row], rates[row]);
    }
  }
  return series;
}
