import { InputError, LimitError } from "../../src/errors.js";
import { groupBy } from "../../src/numeric/arrays.js";
import { formatCount, listNames } from "../../src/text.js";
import { INPUT_LIMITS } from "../limits.js";
import type { Warn } from "../source.js";
import { quote } from "../suggest.js";
import { type Columns, matchHeader, TABLES, type TableName, UNIT } from "./columns.js";
import type { Cell, Grid, Row } from "./grid.js";
import { readWith } from "./numbers.js";

export interface Header {
  readonly grid: Grid;
  /** 0 for a bare column of numbers. */
  readonly line: number;
  /** Its own cells. */
  readonly cells: readonly Cell[];
  /** The position of each key's column. */
  readonly positions: ReadonlyMap<string, number>;
}

/** How far down a header may stand, below titles and notes. */
const ROWS_SEARCHED = 30;

interface Attempt {
  readonly grid: Grid;
  readonly row: Row;
  readonly missing: string[];
  readonly matched: number;
}

/** Finds the sheet or delimiter, and the row, that give the list's columns. */
export function findHeader(grids: readonly Grid[], list: TableName, file: string, warn: Warn): Header {
  const columns: Columns = TABLES[list];
  const required = Object.keys(columns).filter((key) => columns[key].required);
  const named = grids.filter(({ sheet }) => sheet?.trim().toLowerCase() === list);
  const attempts = (named.length ? named : grids).flatMap((grid) =>
    grid.rows(ROWS_SEARCHED).map((row): Attempt => {
      if (row.cells.length > 17 * INPUT_LIMITS.columns) throw tooWide(file, row);
      const keys = new Set(row.cells.map((cell) => matchHeader(String(cell), columns)?.key).filter(Boolean));
      return { grid, row, missing: required.filter((key) => !keys.has(key)), matched: keys.size };
    }),
  );
  const [best] = attempts.toSorted(
    (a, b) => a.missing.length - b.missing.length || b.matched - a.matched || filled(b.row) - filled(a.row),
  );
  if (!best)
    throw new InputError("The table is empty.", `Give a header with ${listNames(required)}, then rows.`, [], file);
  if (filled(best.row) > INPUT_LIMITS.columns) throw tooWide(file, best.row);

  if (best.missing.length) {
    const bare = grids[0].rows(1)[0]?.cells;
    if (list === "sizes" && bare?.length === 1 && readWith(String(bare[0]), ".") !== undefined) {
      return { grid: grids[0], line: 0, cells: ["size"], positions: new Map([["size", 0]]) };
    }
    const found = listNames(best.row.cells.filter((cell) => cell !== "").map(quote));
    const first =
      best.matched > 0
        ? `Rename the column that holds it to "${best.missing[0]}", or add one`
        : "Name the columns in a header row";
    const mend = `${first}; a table of ${list} may have ${listNames(Object.keys(columns), 20)}.`;
    throw new InputError(`No "${best.missing[0]}" column among ${found}.`, mend, [], `${file}, line ${best.row.line}`);
  }
  if (attempts.some(({ grid, missing }) => grid.sheet !== best.grid.sheet && missing.length === 0)) {
    warn(`${file}: read the sheet ${quote(best.grid.sheet)}. To choose another, name that sheet "${list}".`);
  }
  // A title such as "Servers" can match as well as a one-column header below it.
  const row = attempts.findLast((other) => isTitleFor(best, other))?.row ?? best.row;
  return { grid: best.grid, line: row.line, cells: row.cells, positions: assign(row, columns, file, warn) };
}

function isTitleFor(best: Attempt, other: Attempt): boolean {
  const isName = String(other.row.cells[0]).toLowerCase() === "name";
  return filled(best.row) === 1 && other.grid === best.grid && other.row.line <= best.row.line + 2 && isName;
}

function filled({ cells }: Row): number {
  return cells.filter((cell) => cell !== "").length;
}

function tooWide(file: string, { line }: Row): LimitError {
  const problem = `It has more than ${formatCount(INPUT_LIMITS.columns)} columns.`;
  return new LimitError(problem, "Give one row an entry, and drop unused columns.", [], `${file}, line ${line}`);
}

function assign(row: Row, columns: Columns, file: string, warn: Warn): Map<string, number> {
  const headers = row.cells.map(String);
  const matches = headers.flatMap((header, position) => {
    const match = matchHeader(header, columns);
    return match ? [{ ...match, position }] : [];
  });
  const positions = new Map<string, number>();
  for (const [key, rivals] of groupBy(matches, (match) => match.key)) {
    const [first, second] = rivals.sort((a, b) => a.rank - b.rank);
    if (second && (first.rank === second.rank || (first.rank > 0 && columns[key].kind !== "text"))) {
      const problem = `Both ${quote(headers[first.position])} and ${quote(headers[second.position])} could be the ${key}.`;
      throw new InputError(problem, `Name just one of them "${key}".`, [], `${file}, line ${row.line}`);
    }
    positions.set(key, first.position);
  }
  const used = new Set(positions.values());
  const ignored = headers.filter((header, position) => header !== "" && !used.has(position));
  if (ignored.length)
    warn(`${file}: ignored the column${ignored.length > 1 ? "s" : ""} ${listNames(ignored.map(quote), 30)}.`);
  const withUnits = headers.filter((header, position) => used.has(position) && header.search(UNIT) >= 0);
  if (withUnits.length)
    warn(`${file}: the units in ${listNames(withUnits.map(quote))} are not converted; see that they agree.`);
  const work = headers[positions.get("work") ?? -1] ?? "";
  if (/time|duration/i.test(work)) {
    const meaning =
      "A server's rate must then be the work that it does in a unit of time (1 for one worker), not requests";
    warn(`${file}: read ${quote(work)} as work, which multiplies the job's rate. ${meaning}.`);
  }
  return positions;
}
