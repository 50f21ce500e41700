// Tells a table's data from its comments, repeated headers, units and notes.
import { InputError, LimitError } from "../../src/errors.js";
import { formatCount, plural } from "../../src/text.js";
import { INPUT_LIMITS } from "../limits.js";
import type { Warn } from "../source.js";
import { quote } from "../suggest.js";
import { type Cell, filled, type Row } from "./formats/grid.js";
import { checkWidth, type Header, placeOf, Sheet } from "./sheet.js";
import { rateUnitOf } from "./units/rate.js";
import { bytesIn } from "./units/size.js";
import { timeUnitOf } from "./units/time.js";

export interface BodyOptions {
  readonly mostRows: number;
  readonly mostColumns: number;
  /** False where one cell makes an entry, so that a note cannot be told from one. */
  readonly hasNotes: boolean;
  /** The columns that should hold numbers, under which a row may give units. */
  readonly figures: readonly number[];
  /** The columns in which such a row has no name. */
  readonly names: readonly number[];
}

/** Past this many rows, a column's repeated texts are stored once, unless it has too many different ones. */
const MANY = 20_000;

export function readBody(file: string, header: Header, options: BodyOptions, warn: Warn): Sheet {
  const { grid, row: title } = header;
  checkWidth(header, filled(title), options.mostColumns, file);
  if (grid.exceeds?.(title, options.mostRows)) throw tooMany(options.mostRows, "rows", file);
  const sheet = new Sheet(file, header);
  const { columns } = sheet;
  const pools: (Map<Cell, Cell> | undefined)[] = [];
  const comments: Row[] = [];
  for (const row of grid.below(title)) {
    const { line, cells } = row;
    const literal = (row.quoted ?? 0) & ~(title.quoted ?? 0);
    if (isComment(row)) {
      if (filled(row) >= Math.min(columns.length, 2)) comments.push(row);
      continue;
    }
    // Pasted pages or joined files repeat their header.
    if (literal === 0 && title.cells.every((cell, position) => cell === cells[position])) continue;
    if (cells.length > columns.length) checkLength(row, sheet);
    if (sheet.length === 0 && sheet.units.length === 0 && isUnits(row, title, options)) {
      sheet.units = cells.map((cell, position) => unitIn(cell, title.cells[position]));
      continue;
    }
    if (sheet.length === MANY) for (const _ of columns) pools.push(new Map());
    for (let position = 0; position < columns.length; position++) {
      const cell = cells[position] ?? "";
      const pool = pools[position];
      const known = pool?.get(cell);
      if (pool && known === undefined && pool.set(cell, cell).size > MANY) pools[position] = undefined;
      columns[position].push(known ?? cell);
    }
    sheet.quoted.push(literal);
    if (sheet.lines.push(line) > options.mostRows) throw tooMany(options.mostRows, "rows", file);
    if (sheet.length * columns.length > INPUT_LIMITS.cells) throw tooMany(INPUT_LIMITS.cells, "cells", file);
  }
  if (comments.length > 0) {
    const skipped = `skipped ${plural(comments.length, "row")} that "#" marks as a comment but that could be data`;
    warn(`${placeOf(file, grid, comments[0].line)}: ${skipped}. To keep one, put its first cell in quotes.`);
  }
  if (options.hasNotes) dropNotes(sheet, warn);
  return sheet;
}

function tooMany(most: number, noun: string, file: string): LimitError {
  return new LimitError(`It has more than ${formatCount(most)} ${noun}.`, "Merge small rows.", [], file);
}

function isComment({ cells: [first], quoted = 0 }: Row): boolean {
  return typeof first === "string" && first[0] === "#" && /^#(?:\s|$)/.test(first) && (quoted & 1) === 0;
}

function checkLength({ line, cells }: Row, { file, grid, columns }: Sheet): void {
  if (!grid.delimiter || cells.every((cell, position) => position < columns.length || cell === "")) return;
  const mend = `Put quotes around any cell that holds ${quote(grid.delimiter)}, such as a list or a number.`;
  throw new InputError("The row has more cells than the header.", mend, [], placeOf(file, grid, line));
}

/** A header cell that is merged downwards repeats itself. */
function unitIn(cell: Cell | undefined, header: Cell): string {
  return cell === header
    ? ""
    : String(cell ?? "")
        .replace(/^[([]\s*(.*?)\s*[)\]]$/, "$1")
        .replace(/^[-–—]$|^1(?=\/)/, "");
}

function isUnits({ cells }: Row, title: Row, { figures, names }: BodyOptions): boolean {
  const units = title.cells.map((header, position) => unitIn(cells[position], header));
  if (units.every((text) => text === "")) return true;
  const isUnit = (text: string): boolean => (bytesIn(text) ?? timeUnitOf(text) ?? rateUnitOf(text)) !== undefined;
  return (
    figures.some((position) => isUnit(units[position])) &&
    figures.every((position) => !/\d/.test(units[position])) &&
    names.every((position) => /^(?:units?|text|string|name|id)?:?$/i.test(units[position]))
  );
}

/** The notes are the last rows, after a gap, that hold only some words in their first cell. */
function dropNotes(sheet: Sheet, warn: Warn): void {
  const [first, ...rest] = sheet.columns;
  const isNote = (cell: Cell, row: number): boolean =>
    /\s/.test(String(cell)) && rest.every((cells) => cells[row] === "");
  const start = first.findLastIndex((cell, row) => !isNote(cell, row)) + 1;
  if (start === 0 || !(sheet.lines[start] > sheet.lines[start - 1] + 1)) return;
  const notes = sheet.lines.slice(start).map((_, i) => start + i);
  for (const row of notes) warn(`${sheet.place(row)}: skipped this row, which looks like a note under the table.`);
  sheet.drop(new Set(notes));
}
