import { InputError } from "../../src/errors.js";
import { plural } from "../../src/text.js";
import { cellToNames, cellToOptions, cellToText } from "../cell-text.js";
import { quote } from "../suggest.js";
import { isFigureKind } from "./columns.js";
import type { TableContext } from "./context.js";
import { type Field, refuseRival } from "./fields.js";
import { figureReader } from "./figures.js";
import { type Cell, Flaw } from "./formats/grid.js";
import { readNumber } from "./numbers.js";
import type { Sheet } from "./sheet.js";

const YES = /^(?:true|yes|y|1|x|on|wahr|ja|vrai|oui)$/i;
const NO = /^(?:false|no|n|0|-|off|falsch|nein|faux|non)$/i;
/** A spreadsheet's error, as a CSV export spells it. */
const ERROR_TEXT = /^#(?:N\/A|REF!|DIV\/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!)$/;

export function readFlag(text: string): boolean | undefined {
  return YES.test(text) || (NO.test(text) ? false : undefined);
}

/** The values of a field's cells, with `blank` for an empty one. */
export function readColumn(
  sheet: Sheet,
  field: Field,
  context: TableContext,
  isBlank = (cell: Cell): boolean => cell === "",
  blank?: number,
): unknown[] {
  const { position, column } = field;
  refuseRival(sheet, field);
  sheet.used.add(position);
  const read = cellReader(sheet, field, context);
  const cells = sheet.columns[position];
  const values = cells.map((cell, row) => {
    try {
      if (cell instanceof Flaw) throw new InputError(cell.problem, cell.mend);
      return isBlank(cell) ? blank : read(cell);
    } catch (error) {
      throw error instanceof InputError ? error.at([], sheet.place(row, position)) : error;
    }
  });
  if (column.kind === "text") {
    const odd = cells.findIndex((cell) => typeof cell === "string" && cell[0] === "#" && ERROR_TEXT.test(cell));
    if (odd >= 0) context.warn(`${sheet.place(odd, position)}: read the spreadsheet error ${cells[odd]} as a name.`);
  }
  const merged =
    sheet.grid.repeats && isFigureKind(column.kind)
      ? sheet.lines.filter((line) => sheet.grid.repeats?.(line, position))
      : [];
  if (merged.length > 0) {
    const place = sheet.place(sheet.lines.indexOf(merged[0]), position);
    context.warn(`${place}: ${plural(merged.length, "cell")} in this column took the whole figure of a merged range.`);
  }
  return values;
}

function cellReader(sheet: Sheet, field: Field, context: TableContext): (cell: Exclude<Cell, Flaw>) => unknown {
  const { kind } = field.column;
  const { isServer } = context;
  if (isFigureKind(kind)) {
    const read = figureReader(sheet, field, context);
    return (cell) => read(typeof cell === "object" ? JSON.stringify(cell) : cell);
  }
  if (kind === "text") return (cell) => cellToText(String(cell));
  if (kind === "servers") {
    // A few names come a million times, and are stored once.
    const stored = new Map<string, string>();
    const store = (name: string): string => stored.get(name) ?? (stored.set(name, name).get(name) as string);
    return (cell) => namesIn(cell, isServer).map(store);
  }
  if (kind === "options")
    return (cell) => cellToOptions(typeof cell === "object" ? cell.join(";") : String(cell), isServer);
  if (kind === "replicas") {
    return (cell) => {
      if (typeof cell === "number") return cell;
      if (typeof cell === "object" || /[;|[]|,.*,/.test(cell))
        throw new InputError(`${quote(cell)} is no count.`, 'If this column lists servers, name it "servers".');
      return cell.toLowerCase() === "all" ? "all" : readNumber(cell, () => sheet.reading(field.position));
    };
  }
  return (cell) => {
    const flag = readFlag(String(cell));
    if (flag === undefined) throw new InputError(`Got ${quote(cell)}.`, "Give true or false.");
    return flag;
  };
}

export function namesIn(cell: Cell, isServer: (name: string) => boolean): string[] {
  return Array.isArray(cell) ? [...cell] : cell === "" ? [] : cellToNames(String(cell), isServer);
}
