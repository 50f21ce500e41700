// From a sheet's columns to the entries of a scenario's list.
import { InputError, type KeyPath } from "../../src/errors.js";
import { plural } from "../../src/text.js";
import type { Warn } from "../source.js";
import { quote } from "../suggest.js";
import { setKey, type Tree } from "../tree.js";
import { readAdded } from "./added-columns.js";
import { readColumn } from "./cells.js";
import { isFigureKind, TABLES, type TableName } from "./columns.js";
import type { Table, TableContext } from "./context.js";
import { type Field, type Fields, isAdded, stepsOf } from "./fields.js";
import { setClock } from "./figures.js";
import type { Sheet } from "./sheet.js";
import { findTotals } from "./totals.js";

/** Each key's value in each row. */
export type Values = Map<string, unknown[]>;

/** Columns in which an empty cell is more likely a missing figure than a wish for the default. */
const ONE_BY_DEFAULT = ["rate", "work", "size", "weight"];

/** Makes a sheet ready to have its numbers read. `others` are columns of rates that are no key's. */
export function prepareFigures(sheet: Sheet, fields: Fields, others: readonly Field[], context: TableContext): void {
  const own = [...fields.values()].filter((field) => !isAdded(field));
  const counts = ({ column }: Field): boolean => isFigureKind(column.kind) || column.kind === "replicas";
  sheet.witnesses = [...own.filter(counts), ...others].map(({ position }) => position);
  setClock(sheet, [...fields.values(), ...others], context.clock);
}

/** Reads the fields that `values` lacks into it, and drops the rows of totals from both it and the sheet. */
export function readValues(
  sheet: Sheet,
  fields: Fields,
  list: TableName,
  context: TableContext,
  values: Values = new Map(),
): Values {
  const order = Object.keys(TABLES[list]);
  const own = order.flatMap((key) => fields.get(key) ?? []).filter((field) => !isAdded(field));
  for (const field of own) if (!values.has(field.key)) values.set(field.key, readColumn(sheet, field, context));
  const label = fields.get("name") ?? fields.get("source");
  if (label) {
    const counted = ["rate", ...order].filter((key, i) => values.has(key) && (i === 0 || key !== "rate"));
    const isFigure = (key: string): boolean =>
      key === "rate" || sheet.witnesses.includes(fields.get(key)?.position ?? -1);
    const totals = findTotals(sheet, label, values, counted.filter(isFigure), context);
    sheet.drop(totals);
    for (const [key, all] of totals.size > 0 ? values : [])
      values.set(
        key,
        all.filter((_, row) => !totals.has(row)),
      );
  }
  if (sheet.length === 0)
    throw new InputError("The table has a header and no rows.", `Add the ${list}.`, [], sheet.file);
  for (const field of [...fields.values()].filter(isAdded)) {
    const read = readAdded(sheet, field, list, context);
    if (read) values.set(field.key, read);
  }
  for (const { key, position, column } of own) {
    const blank = column.required ? (values.get(key)?.indexOf(undefined) ?? -1) : -1;
    if (blank >= 0) throw sheet.refuse("The cell is empty.", "Fill it in, or delete the row.", blank, position);
  }
  const work = sheet.headers[fields.get("work")?.position ?? -1] ?? "";
  if (values.has("work") && !context.workIsTime && /time|duration/i.test(work)) {
    const meaning =
      "A server's rate must then be the work that it does in a unit of time (1 for one worker), not requests";
    context.warn(`${sheet.file}: read ${quote(work)} as work, which multiplies the job's rate. ${meaning}.`);
  }
  return values;
}

/** `origins` gives each entry's row, where the entries are not the sheet's rows. */
export function toTable(
  sheet: Sheet,
  fields: Fields,
  list: TableName,
  values: Values,
  warn: Warn,
  origins?: readonly number[],
): Table {
  const rowOf = (entry: number): number => origins?.[entry] ?? entry;
  for (const key of ONE_BY_DEFAULT) {
    const blank = values.get(key)?.indexOf(undefined) ?? -1;
    if (blank < 0) continue;
    const cells = plural(values.get(key)?.filter((value) => value === undefined).length ?? 0, "empty cell");
    const usual = key === "rate" && values.has("workers") ? "the number of workers" : "1";
    warn(`${sheet.place(rowOf(blank), fields.get(key)?.position)}: read ${cells} in this column as ${usual}.`);
  }
  sheet.release();
  const rows = Array.from({ length: origins?.length ?? sheet.length }, (): Tree => ({}));
  for (const key of new Set([...Object.keys(TABLES[list]), ...values.keys()])) {
    const [outer, inner] = stepsOf(key);
    values.get(key)?.forEach((value, entry) => {
      if (value === undefined) return;
      const row = rows[entry];
      if (inner === undefined) row[outer] = value;
      else {
        // A range takes the place of a single count.
        if (typeof row[outer] !== "object") row[outer] = {};
        setKey(row[outer] as Tree, inner, value);
      }
    });
  }
  return { rows, locate: locator(sheet, fields, rows.length, origins) };
}

function locator(sheet: Sheet, fields: Fields, length: number, origins?: readonly number[]): Table["locate"] {
  return ([index, key, inner]: KeyPath): string => {
    if (!(Number(index) < length)) return sheet.file;
    const field = fields.get(`${key}.${inner}`) ?? fields.get(String(key));
    const place = sheet.place(origins?.[Number(index)] ?? Number(index), field?.position);
    return field || key === undefined ? place : `${place}, column ${inner === undefined ? key : `${key}.${inner}`}`;
  };
}
