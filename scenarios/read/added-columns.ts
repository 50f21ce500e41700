// Columns that version 0.1 ignored. A table that ran then must run now, and its user must hear what has changed.
import { InputError } from "../../src/errors.js";
import { quote } from "../suggest.js";
import { entryKeyCheck } from "../validate.js";
import { readColumn } from "./cells.js";
import { isFigureKind, type TableName } from "./columns.js";
import type { TableContext } from "./context.js";
import { type Field, stepsOf } from "./fields.js";
import { releasedPolicy } from "./released-policy.js";
import type { Sheet } from "./sheet.js";
import { Size } from "./units/size.js";

/** These change nothing unless the scenario has a key that version 0.1 refused. */
const INERT = new Set(["group", "cost"]);

export function ranBefore({ policies, sizing }: TableContext): boolean {
  return !sizing && policies.every((policy) => releasedPolicy(policy));
}

export function warnThatItCounts(sheet: Sheet, position: number, meaning: string, context: TableContext): void {
  if (!ranBefore(context)) return;
  const header = quote(sheet.headers[position]);
  const as = meaning === header ? "" : ` as ${meaning}`;
  context.warn(`${sheet.file}: the column ${header}, which earlier versions ignored, now counts${as}.`);
}

/** The column's values, or undefined if it is still ignored. */
export function readAdded(sheet: Sheet, field: Field, list: TableName, context: TableContext): unknown[] | undefined {
  const { key, position, rank, column } = field;
  // Nobody has a column "limits.memory" or "maxCopies" by chance.
  const isMeant =
    rank === 0 && (key.endsWith("Copies") || (key.includes(".") && sheet.headers[position].includes(".")));
  if (key.startsWith("count.") && !isMeant && !context.sizing) return undefined;
  if (sheet.columns[position].every((cell) => cell === "")) {
    sheet.used.add(position);
    return undefined;
  }
  try {
    const values = readColumn(sheet, field, context);
    checkValues(sheet, field, list, values);
    if (isMeant) return values;
    if (ranBefore(context)) checkReleased(sheet, field, values, context);
    if (!INERT.has(key)) warnThatItCounts(sheet, position, `"${key}"`, context);
    return values;
  } catch (error) {
    const meansOther =
      isFigureKind(column.kind) &&
      sheet.columns[position].every((cell) => typeof cell === "string" && !/\d/.test(cell));
    const mayIgnore = ranBefore(context) || meansOther || (INERT.has(key) && !context.sizing);
    if (!(error instanceof InputError) || isMeant || !mayIgnore) throw error;
    sheet.used.add(position);
    context.warn(`${error.place}: ${error.problem} So the column is still ignored. ${error.mend}`);
    return undefined;
  }
}

function checkValues(sheet: Sheet, { key, position }: Field, list: TableName, values: readonly unknown[]): void {
  const [outer, inner] = stepsOf(key);
  const check = entryKeyCheck(list, outer);
  for (const [row, given] of values.entries()) {
    if (given === undefined || given === values[row - 1]) continue;
    const value = given instanceof Size ? given.figure : given;
    const isRange = inner === "min" || inner === "max";
    const fault = check(inner === undefined ? value : { [isRange ? "max" : "name"]: value });
    if (fault) throw fault.at([], sheet.place(row, position));
  }
}

/** Refuses what would make a table fail that ran without the column. */
function checkReleased(
  sheet: Sheet,
  { key, position }: Field,
  values: readonly unknown[],
  { policies }: TableContext,
): void {
  const several = key === "workers" ? values.findIndex((workers) => Number(workers) > 1) : -1;
  if (several >= 0 && policies.some((policy) => !releasedPolicy(policy)?.takesWorkers)) {
    const mend = 'To have it count, choose a policy that takes several, such as "random".';
    throw sheet.refuse("This policy takes one worker a server.", mend, several, position);
  }
  const blank = key === "layer" ? values.indexOf(undefined) : -1;
  if (blank >= 0) throw sheet.refuse("This job has no layer, but others have one.", "Give it one.", blank, position);
  const sizes = values.filter((size) => size instanceof Size);
  const bare = sizes.length > 0 ? values.findIndex((size) => typeof size === "number" && size !== 0) : -1;
  if (bare >= 0) throw sheet.refuse("This size has no unit, but others have.", "Give it one.", bare, position);
  for (const size of sizes) size.mayYield = true;
}
