import { InputError } from "../../src/errors.js";
import { listNames } from "../../src/text.js";
import { INPUT_LIMITS } from "../limits.js";
import type { Warn } from "../source.js";
import { quote } from "../suggest.js";
import { requiredKeys, TABLES, type TableName } from "./columns.js";
import { filled, type Grid, type Row } from "./formats/grid.js";
import { matchHeader } from "./match.js";
import { readWith } from "./numbers.js";
import { findTimeColumn, timeHeaders, VALUE_HEADER } from "./profiles/times.js";
import { checkWidth, type Header, placeOf } from "./sheet.js";

/** How far down a header may stand, below titles and notes. */
export const ROWS_SEARCHED = 30;

interface Attempt extends Header {
  readonly missing: string[];
  readonly matched: number;
}

/** The sheets that are named after a list, or else all the grids. */
export function gridsFor(grids: readonly Grid[], list: string): readonly Grid[] {
  const named = grids.filter(({ sheet }) => sheet?.trim().toLowerCase() === list);
  return named.length > 0 ? named : grids;
}

export function warnOfSheets(chosen: Grid, fit: readonly Header[], list: string, file: string, warn: Warn): void {
  if (fit.some(({ grid }) => grid.sheet !== chosen.sheet))
    warn(`${file}: read the sheet ${quote(chosen.sheet)}. To choose another, name that sheet "${list}".`);
}

/** Finds the sheet or delimiter, and the row, that give the list's columns. */
export function findHeader(grids: readonly Grid[], list: TableName, file: string, warn: Warn): Header {
  const attemptsIn = (lastResort: boolean): Attempt[] =>
    gridsFor(grids, list)
      .filter((grid) => Boolean(grid.lastResort) === lastResort)
      .flatMap((grid) => grid.head(ROWS_SEARCHED).map((row) => attempt({ grid, row }, list, file)));
  const attempts = attemptsIn(false);
  // A header that is all known words is no title, whatever the names below it hold.
  const whole = attempts.find((one, i) => i === 0 && isComplete(one) && isAllKnown(one) && !one.grid.sheet);
  if (whole) return whole;
  // A lone word, such as the title "Servers", may stand above aligned columns.
  if (!attempts.some((one) => isComplete(one) && filled(one.row) > 1)) {
    const isSure = attempts.some(isComplete);
    attempts.push(...attemptsIn(true).filter((one) => !isSure || isAboveFigures(one)));
  }
  const [best] = attempts.toSorted(
    (a, b) =>
      a.missing.length - b.missing.length ||
      b.matched - a.matched ||
      (isComplete(a) ? 0 : Number(a.grid.lastResort ?? 0) - Number(b.grid.lastResort ?? 0)) ||
      (a.grid.lastResort ? filled(a.row) - filled(b.row) : filled(b.row) - filled(a.row)),
  );
  if (!best) {
    const mend = `Give a header with ${listNames(requiredKeys(list))}, then rows.`;
    throw new InputError("The table is empty.", mend, [], file);
  }
  if (!isComplete(best) || best.grid.lastResort) {
    const bare = grids[0].head(1)[0];
    if (list === "sizes" && bare?.cells.length === 1 && readWith(String(bare.cells[0]), ".") !== undefined)
      return { grid: grids[0], row: { line: 0, cells: ["size"] } };
  }
  if (!isComplete(best)) throw noColumn(best, list, file);
  warnOfSheets(best.grid, attempts.filter(isComplete), list, file, warn);
  // A title such as "Servers" can match as well as a one-column header below it.
  return attempts.findLast((other) => isTitleFor(best, other)) ?? best;
}

function attempt(header: Header, list: TableName, file: string): Attempt {
  checkWidth(header, header.row.cells.length, INPUT_LIMITS.profileColumns, file);
  const headers = header.row.cells.map(String);
  const keys = new Set(headers.map((text) => matchHeader(text, list)?.key).filter(Boolean));
  if (list === "jobs" && keys.has("name") && !keys.has("rate")) {
    const isLong = findTimeColumn(headers) !== undefined && headers.some((text) => VALUE_HEADER.test(text));
    if (isLong || timeHeaders(headers, true).length > 0) keys.add("rate");
  }
  return { ...header, missing: requiredKeys(list).filter((key) => !keys.has(key)), matched: keys.size };
}

function isComplete({ missing }: Attempt): boolean {
  return missing.length === 0;
}

function isAllKnown({ row, matched }: Attempt): boolean {
  return matched === row.cells.length && (matched > 1 || row.cells[0] === "name");
}

function isAboveFigures({ grid, row, matched }: Attempt): boolean {
  const next = grid.head(ROWS_SEARCHED + 1).find(({ line }) => line > row.line);
  return matched > 1 && next?.cells.length === row.cells.length;
}

function isTitleFor(best: Attempt, other: Attempt): boolean {
  const isName = String(other.row.cells[0]).toLowerCase() === "name" && !other.row.quoted === !best.row.quoted;
  return filled(best.row) === 1 && other.grid === best.grid && other.row.line <= best.row.line + 2 && isName;
}

function noColumn({ grid, row, missing, matched }: Attempt, list: TableName, file: string): InputError {
  const found = listNames(shown(row));
  const first =
    matched > 0 ? `Rename the column that holds it to "${missing[0]}", or add one` : "Name the columns in a header row";
  const mend = `${first}; a table of ${list} may have ${listNames(Object.keys(TABLES[list]), 20)}.`;
  return new InputError(`No "${missing[0]}" column among ${found}.`, mend, [], placeOf(file, grid, row.line));
}

function shown({ cells }: Row): string[] {
  return cells.filter((cell) => cell !== "").map((cell) => quote(String(cell)));
}
