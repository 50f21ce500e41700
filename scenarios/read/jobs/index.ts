import { InputError } from "../../../src/errors.js";
import { plural } from "../../../src/text.js";
import { quote } from "../../suggest.js";
import { ranBefore } from "../added-columns.js";
import type { Table, TableContext } from "../context.js";
import { prepareFigures, readValues, toTable, type Values } from "../entries.js";
import { chooseFields, type Field, type Fields, matchHeaders, refuseRival } from "../fields.js";
import { profileColumns } from "../profiles/layouts.js";
import { headerLabels, rateField, readRates } from "../profiles/rates.js";
import { chooseTime } from "../profiles/time-column.js";
import { findTimeColumn, timeHeaders, VALUE_HEADER } from "../profiles/times.js";
import { placeOf, type Sheet } from "../sheet.js";
import { dropUnassigned, findRole, mayListCopies } from "./copies.js";
import { mergeRows, type Shape } from "./merge.js";
import { settleName } from "./names.js";
import { settleServers } from "./placement.js";

/** Reads a table with a row a job, a row a copy or a row a time, or with a column a time. */
export function readJobs(sheet: Sheet, context: TableContext): Table {
  const { warn } = context;
  const fields = chooseFields(matchHeaders(sheet.headers, "jobs"));
  const role = findRole(sheet, fields);
  const byCopy = mayListCopies(sheet, fields, role);
  const value = sheet.headers.findIndex((header) => VALUE_HEADER.test(header));
  const hasTimes = findTimeColumn(sheet.headers) !== undefined;
  if (!fields.has("rate") && hasTimes && value >= 0) fields.set("rate", rateField(value));
  const wideAt = fields.has("rate") && context.hasProfiles ? [] : timeHeaders(sheet.headers, !fields.has("rate"));
  settleName(sheet, fields, byCopy, context);
  settleServers(sheet, fields, role, context);
  const unassigned = byCopy ? dropUnassigned(sheet, fields) : [];
  if (unassigned.length > 0)
    warn(
      `${placeOf(sheet.file, sheet.grid, unassigned[0])}: skipped ${plural(unassigned.length, "copy", "copies")} with no server.`,
    );

  const names = sheet.columns[(fields.get("name") as Field).position];
  const repeats = (byCopy || hasTimes) && new Set(names).size < names.length;
  const time = repeats && hasTimes && wideAt.length === 0 ? chooseTime(sheet) : undefined;
  const isLong =
    time !== undefined && sheet.columns[time].some((cell) => cell !== "" && cell !== sheet.columns[time][0]);
  const columns = profileColumns(sheet, wideAt, context);
  prepareFigures(sheet, fields, columns, context);
  const wide = readWide(sheet, columns, fields, context);
  const rows: Values = new Map();
  if (isLong) rows.set("rate", readRates(sheet, fields.get("rate") as Field, context));
  // Totals show in any one time.
  if (wide && !fields.has("rate")) rows.set("rate", sheet.columns[wide.positions[0]]);
  readValues(sheet, fields, "jobs", context, rows);
  if (!isLong && !wide && !(repeats && byCopy)) return toTable(sheet, fields, "jobs", rows, warn);
  return fromMerged(sheet, fields, rows, { time: isLong ? time : undefined, wide, byCopy, role }, context);
}

/** Reads the columns of times. Beside a column of rates, which is enough to run, a fault only leaves them out. */
function readWide(sheet: Sheet, columns: readonly Field[], fields: Fields, context: TableContext): Shape["wide"] {
  const rate = fields.get("rate");
  if (rate) refuseRival(sheet, rate);
  if (columns.length === 0 && !rate) throw sheet.refuse("No time has a rate.", "Fill in the rates.");
  if (columns.length === 0) return undefined;
  const positions = columns.map(({ position }) => position);
  try {
    for (const field of columns) readRates(sheet, field, context);
    return { positions, names: headerLabels(sheet, positions) };
  } catch (error) {
    if (!(error instanceof InputError) || !rate || !ranBefore(context)) throw error;
    context.warn(`${error.place}: ${error.problem} So the columns of times are still ignored. ${error.mend}`);
    return undefined;
  }
}

function fromMerged(sheet: Sheet, fields: Fields, rows: Values, shape: Shape, context: TableContext): Table {
  const { warn } = context;
  const { values, origins, series } = mergeRows(sheet, fields, rows, shape, warn);
  const hasProfiles = shape.time !== undefined || shape.wide !== undefined;
  const own = values.has("rate");
  if (hasProfiles) series.fillGaps(own ? "the job's own rate" : "the job's mean rate");
  for (const key of ["rate", "writeRate"] as const)
    if (!values.has(key))
      values.set(
        key,
        origins.map((_, job) => series.mean(key, job)),
      );
  const blank = values.get("rate")?.indexOf(undefined) ?? -1;
  if (blank >= 0)
    throw sheet.refuse(
      `${quote(series.jobs[blank])} has no rate at any time.`,
      "Give it one, or delete it.",
      origins[blank],
    );
  const table = toTable(sheet, fields, "jobs", values, warn, origins);
  if (!hasProfiles) return table;
  if (context.hasProfiles) {
    warn(`${sheet.file}: took only each job's mean rate, since the scenario has profiles of its own.`);
    return table;
  }
  if (own && ranBefore(context))
    warn(`${sheet.file}: the columns of times, which earlier versions ignored, now count as profiles.`);
  return { ...table, profiles: series.toTable() };
}
