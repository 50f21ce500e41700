import { InputError, type KeyPath } from "../../src/errors.js";
import { plural } from "../../src/text.js";
import { cellToNames, cellToOptions, cellToText } from "../cell-text.js";
import type { Warn } from "../source.js";
import { quote } from "../suggest.js";
import type { Tree } from "../tree.js";
import { type CellKind, type Columns, TABLES, type TableName } from "./columns.js";
import { type Cell, type Row, readGrids } from "./grid.js";
import { findHeader } from "./header.js";
import { type DecimalMark, provenMark, readNumber } from "./numbers.js";
import { type Entry, withoutTotals } from "./totals.js";

export interface Table {
  readonly rows: Tree[];
  /** The place of a path that starts at a row's index. */
  locate(path: KeyPath): string;
}

export interface TableContext {
  readonly warn: Warn;
  readonly isServer: (name: string) => boolean;
}

/** Columns in which an empty cell is more likely a missing figure than a wish for the default. */
const ONE_BY_DEFAULT = new Set(["rate", "work", "size", "weight"]);
const YES = /^(?:true|yes|y|1|x|on|wahr|ja|vrai|oui)$/i;
const NO = /^(?:false|no|n|0|-|off|falsch|nein|faux|non)$/i;

/** Reads a CSV, TSV or xlsx table as the entries of a scenario's list. Every table goes through here. */
export async function readTable(file: string, list: TableName, { warn, isServer }: TableContext): Promise<Table> {
  const columns: Columns = TABLES[list];
  const header = findHeader(await readGrids(file, warn), list, file, warn);
  const { grid, positions } = header;
  const titleOf = (key: string): string => String(header.cells[positions.get(key) ?? -1] ?? key).replace(/\s+/g, " ");
  const place = (line: number, key?: string | number): string =>
    `${file}, ${grid.sheet === undefined ? "line" : "row"} ${line}${key ? `, column ${titleOf(String(key))}` : ""}`;

  const isComment = ({ cells }: Row): boolean => /^#(?:\s|$)/.test(String(cells[0]));
  // Pasted pages or joined files repeat their header.
  const isHeader = ({ cells }: Row): boolean => header.cells.every((cell, position) => cell === cells[position]);
  const body = grid.rows().filter((row) => row.line > header.line && !isComment(row) && !isHeader(row));
  const required = Object.keys(columns).filter((key) => columns[key].required);
  // Where one cell makes an entry, a note cannot be told from one.
  const footer = required.length > 1 ? body.splice(footerStart(body)) : [];
  for (const { line } of footer) warn(`${place(line)}: skipped this row, which looks like a note under the table.`);
  const numberKeys = Object.keys(columns).filter((key) => positions.has(key) && columns[key].kind === "number");
  const marks = decimalMarks(body, numberKeys, positions);
  const plainPoints = grid.delimiter !== ";";

  const readCell = (cell: Cell, key: string, kind: CellKind): unknown => {
    if (kind === "number") {
      if (key === "replicas" && /[;|[]|,.*,/.test(String(cell)))
        throw new InputError(`${quote(cell)} is no count.`, 'If this column lists servers, name it "servers".');
      const mark = marks.get(key);
      return readNumber(cell, mark === "both" ? undefined : mark, plainPoints && mark !== "both");
    }
    const text = String(cell);
    if (kind === "text") return cellToText(text);
    if (kind === "servers") return cellToNames(text, isServer);
    if (kind === "options") return cellToOptions(text, isServer);
    if (YES.test(text) || NO.test(text)) return YES.test(text);
    throw new InputError(`Got ${quote(text)}.`, "Give true or false.");
  };

  const entries = body.map(({ line, cells }): Entry => {
    if (grid.delimiter && cells.some((cell, position) => position >= header.cells.length && cell !== "")) {
      const mend = `Put quotes around any cell that holds ${quote(grid.delimiter)}, such as a list or a number.`;
      throw new InputError("The row has more cells than the header.", mend, [], place(line));
    }
    const values: Tree = {};
    for (const [key, position] of positions) {
      try {
        if ((cells[position] ?? "") !== "") values[key] = readCell(cells[position], key, columns[key].kind);
      } catch (error) {
        throw error instanceof InputError ? error.at([], place(line, key)) : error;
      }
    }
    return { line, values };
  });

  const kept = list === "sizes" ? entries : withoutTotals(entries, numberKeys, file, warn);
  if (kept.length === 0) throw new InputError("The table has a header and no rows.", `Add the ${list}.`, [], file);
  for (const key of required) {
    const blank = kept.find(({ values }) => values[key] === undefined);
    if (blank) throw new InputError("The cell is empty.", "Fill it in, or delete the row.", [], place(blank.line, key));
  }
  for (const key of numberKeys.filter((known) => ONE_BY_DEFAULT.has(known))) {
    const blank = kept.filter(({ values }) => values[key] === undefined);
    if (blank.length > 0)
      warn(`${place(blank[0].line, key)}: read ${plural(blank.length, "empty cell")} in this column as 1.`);
  }
  return {
    rows: kept.map(({ values }) => values),
    locate: ([index, key]) => (kept[Number(index)] ? place(kept[Number(index)].line, key) : file),
  };
}

/** Where the notes begin: the last rows, after a gap, that hold only some words in their first cell. */
function footerStart(body: readonly Row[]): number {
  const isNote = ({ cells: [first, ...rest] }: Row): boolean =>
    /\s/.test(String(first)) && rest.every((cell) => cell === "");
  const start = body.findLastIndex((row) => !isNote(row)) + 1;
  return start > 0 && body[start]?.line > body[start - 1].line + 1 ? start : body.length;
}

/** Each column's decimal mark: the one that its own cells prove, or else the one that the whole table does. */
function decimalMarks(
  body: readonly Row[],
  keys: readonly string[],
  positions: ReadonlyMap<string, number>,
): Map<string, DecimalMark | "both" | undefined> {
  const own = keys.map((key) => provenMark(body.map(({ cells }) => cells[positions.get(key) ?? 0] ?? "")));
  const proven = [...new Set(own.filter(Boolean))];
  return new Map(keys.map((key, k) => [key, own[k] ?? (proven.length > 1 ? "both" : proven[0])]));
}
