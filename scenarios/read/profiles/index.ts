import { InputError } from "../../../src/errors.js";
import { listNames } from "../../../src/text.js";
import { cellToText, isSummaryLabel } from "../../cell-text.js";
import { INPUT_LIMITS } from "../../limits.js";
import { quote } from "../../suggest.js";
import { readBody } from "../body.js";
import type { Table, TableContext } from "../context.js";
import { chooseFields, type Field, matchHeaders, warnOfUnused } from "../fields.js";
import type { Grid } from "../formats/grid.js";
import { joinNames, NAME_PAIRS } from "../jobs/names.js";
import { matchHeader, positionsOf } from "../match.js";
import type { Sheet } from "../sheet.js";
import { findProfileHeader, isRate } from "./header.js";
import { countJobs } from "./labels.js";
import { readLong, readRowAJob, readRowATime } from "./layouts.js";
import { rateField } from "./rates.js";
import type { Series } from "./series.js";
import { chooseTime } from "./time-column.js";
import { isTime, timeHeaders, VALUE_HEADER } from "./times.js";
import { isWrittenLayout, readWritten } from "./written.js";

/** How many columns may hold names and labels, before those that hold rates. */
const LABEL_COLUMNS = 40;

/** Reads a table of profiles. The jobs' names show which way round it is. */
export function readProfiles(grids: readonly Grid[], file: string, context: TableContext): Table {
  const header = findProfileHeader(grids, file, context.warn);
  const figures = [...header.row.cells.keys()].slice(1, LABEL_COLUMNS);
  const limits = { mostRows: INPUT_LIMITS.profileRates, mostColumns: INPUT_LIMITS.profileColumns };
  const sheet = readBody(file, header, { ...limits, hasNotes: true, figures, names: [0] }, context.warn);
  if (isWrittenLayout(header.row.cells)) return readWritten(sheet, context).toTable();
  const series = readLayout(sheet, context);
  warnOfUnused(sheet, context.warn);
  sheet.release();
  series.fillGaps("the job's own rate");
  series.warnOfMissing(context.jobNames());
  const table = series.toTable();
  if (table.rows.length === 0) throw new InputError("It holds no rates.", "Export it again with data.", [], file);
  return table;
}

function readLayout(sheet: Sheet, context: TableContext): Series {
  const jobs = context.jobNames();
  const positions = [...sheet.headers.keys()];
  const time = hasRowAJob(sheet, jobs) ? undefined : chooseTime(sheet);
  const inHeader = countJobs(sheet.headers.filter((_, position) => position !== (time ?? 0)).map(cellToText), jobs);
  const name = findNames(sheet, jobs, time);
  const isNamed = name && matchHeader(sheet.headers[name.from[0]], "jobs")?.key === "name";
  if (!name && inHeader === 0) {
    const mend = `Head a column, or start a row, with the name of each job, such as ${listNames([...jobs].slice(0, 2).map(quote)) || "those under jobs"}.`;
    throw sheet.refuse("Neither the header nor any column holds the names of jobs.", mend);
  }
  if (name && !isNamed && name.count === inHeader && time === undefined) {
    throw sheet.refuse(
      "Both the header and a column hold the names of jobs.",
      'Head the first column "time" or "job".',
    );
  }
  if (!name || (inHeader >= name.count && !isNamed)) return readRowATime(sheet, time ?? 0, context);

  const position = name.from.length > 1 ? sheet.add(name.from, name.cells()) : name.from[0];
  const others = positions.filter((one) => !name.from.includes(one) && one !== time && !sheet.used.has(one));
  const numeric = others.filter((one) => sheet.columns[one].some(isRate));
  const times = timeHeaders(sheet.headers, false);
  if (time === undefined || times.length > 0) {
    const isProfile = (one: number): boolean =>
      sheet.headers[one] !== "" && !matchHeader(sheet.headers[one], "jobs") && !isSummaryLabel(sheet.headers[one]);
    return readRowAJob(sheet, position, times.length > 0 ? times : numeric.filter(isProfile), context);
  }
  const fields = valueFields(sheet, numeric, others);
  const labels = others.filter((one) => !fields.some((field) => field.position === one));
  return readLong(sheet, position, time, fields, labels, context);
}

/** Under "name, day, night" the day is a profile, and no column of times. */
function hasRowAJob({ headers, columns: [first] }: Sheet, jobs: ReadonlySet<string>): boolean {
  const isValue = (header: string): boolean =>
    VALUE_HEADER.test(header) || matchHeader(header, "jobs")?.column.kind === "rate";
  const isNamed = headers[0] === "" || matchHeader(headers[0], "jobs")?.key === "name";
  return (
    isNamed && !headers.some(isValue) && new Set(first).size === first.length && countJobs(first.map(String), jobs) > 0
  );
}

interface Names {
  readonly from: readonly number[];
  readonly count: number;
  readonly cells: () => Sheet["columns"][number];
}

/** The column, or the pair such as topic and partition, that names the most jobs. */
function findNames(sheet: Sheet, jobs: ReadonlySet<string>, time?: number): Names | undefined {
  const pairs = NAME_PAIRS.flatMap(({ whole, part, joint }) => {
    const from = [whole, part].map((form) => positionsOf(sheet.headers, form)[0]);
    return from.some((one) => one === undefined)
      ? []
      : [{ from, cells: () => joinNames(sheet, from[0], from[1], joint) }];
  });
  // Rates may look like the names of numbered jobs.
  const couldName = (header: string, position: number): boolean => {
    const key = matchHeader(header, "jobs")?.key;
    if (position === time || isTime(header) || VALUE_HEADER.test(header)) return false;
    return key === "name" || position === 0 || !sheet.columns[position].slice(0, 100).some(isRate);
  };
  const singles = sheet.headers
    .slice(0, LABEL_COLUMNS)
    .flatMap((header, position) =>
      couldName(header, position) ? [{ from: [position], cells: () => sheet.columns[position] }] : [],
    );
  const counted = [...pairs, ...singles].map((one) => {
    const texts = [...new Set(one.cells())].map((cell) => cellToText(String(cell)));
    return { ...one, count: countJobs(texts, jobs) };
  });
  return counted.filter(({ count }) => count > 0).sort((a, b) => b.count - a.count)[0];
}

function valueFields(sheet: Sheet, numeric: readonly number[], others: readonly number[]): Field[] {
  const fields = chooseFields(matchHeaders(sheet.headers, "jobs").filter(({ position }) => others.includes(position)));
  const writes = fields.get("writeRate");
  const values = numeric.filter((position) => VALUE_HEADER.test(sheet.headers[position]));
  const unknown =
    values.length > 0 ? values : numeric.filter((position) => !matchHeader(sheet.headers[position], "jobs"));
  const reads =
    fields.get("rate") ?? (unknown.length === 1 && (values.length > 0 || !writes) ? rateField(unknown[0]) : undefined);
  if (!reads && !writes) {
    const found = listNames(others.map((position) => quote(sheet.headers[position])));
    throw sheet.refuse(`No "rate" column${found && ` among ${found}`}.`, 'Rename the column that holds it to "rate".');
  }
  return [reads ?? [], writes ?? []].flat();
}
