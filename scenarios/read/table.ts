import { INPUT_LIMITS } from "../limits.js";
import { readBody } from "./body.js";
import { isFigureKind, requiredKeys, type TableName } from "./columns.js";
import type { Table, TableContext } from "./context.js";
import { prepareFigures, readValues, toTable } from "./entries.js";
import { chooseFields, matchHeaders, warnOfUnused } from "./fields.js";
import { readGrids } from "./formats/index.js";
import { findHeader } from "./header.js";
import { readJobs } from "./jobs/index.js";
import { readProfiles } from "./profiles/index.js";
import { findTimeColumn, timeHeaders } from "./profiles/times.js";
import { readServers } from "./servers.js";
import type { Sheet } from "./sheet.js";

export type ListName = TableName | "profiles";

/** Reads a table, in any format, as the entries of a scenario's list. Every table goes through here. */
export async function readTable(file: string, list: ListName, context: TableContext): Promise<Table> {
  const { warn } = context;
  const grids = await readGrids(file, warn);
  if (list === "profiles") return readProfiles(grids, file, context);
  const header = findHeader(grids, list, file, warn);
  const headers = header.row.cells.map(String);
  const times = list === "jobs" ? timeHeaders(headers, true) : [];
  const isLong = list === "jobs" && findTimeColumn(headers) !== undefined;
  const matches = matchHeaders(headers, list);
  const figures = matches.filter(({ column }) => isFigureKind(column.kind));
  const options = {
    mostRows: isLong ? INPUT_LIMITS.profileRates : INPUT_LIMITS.rows,
    mostColumns: times.length > 0 ? INPUT_LIMITS.profileColumns : INPUT_LIMITS.columns,
    hasNotes: requiredKeys(list).length > 1,
    figures: [...figures.map(({ position }) => position), ...times],
    names: matches.filter(({ column }) => column.required && column.kind === "text").map(({ position }) => position),
  };
  const sheet = readBody(file, header, options, warn);
  const table = readList(sheet, list, context);
  warnOfUnused(sheet, warn);
  return table;
}

function readList(sheet: Sheet, list: TableName, context: TableContext): Table {
  if (list === "jobs") return readJobs(sheet, context);
  if (list === "servers") return readServers(sheet, context);
  const fields = chooseFields(matchHeaders(sheet.headers, list));
  prepareFigures(sheet, fields, [], context);
  return toTable(sheet, fields, list, readValues(sheet, fields, list, context), context.warn);
}
