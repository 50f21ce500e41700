// The header of a table of profiles has no fixed words, so it is found by the figures under it.
import { InputError } from "../../../src/errors.js";
import { sum } from "../../../src/numeric/arrays.js";
import type { Warn } from "../../source.js";
import { type Cell, filled, type Grid, type Row } from "../formats/grid.js";
import { gridsFor, ROWS_SEARCHED, warnOfSheets } from "../header.js";
import { isNumber } from "../numbers.js";
import type { Header } from "../sheet.js";
import { splitAmount } from "../units/amount.js";
import { rateUnitOf } from "../units/rate.js";
import { isTime } from "./times.js";
import { isWrittenLayout } from "./written.js";

const CELLS_JUDGED = 200;

export function isRate(cell: Cell): boolean {
  const amount = typeof cell === "string" ? splitAmount(cell) : undefined;
  return amount ? rateUnitOf(amount.unit) !== undefined : isNumber(cell);
}

export function findProfileHeader(grids: readonly Grid[], file: string, warn: Warn): Header {
  const [row] = grids[0].head(1);
  if (row && isWrittenLayout(row.cells)) return { grid: grids[0], row };
  const attemptsIn = (lastResort: boolean): (Header & { score: number })[] =>
    gridsFor(grids, "profiles").flatMap((grid) =>
      Boolean(grid.lastResort) === lastResort ? (attempt(grid) ?? []) : [],
    );
  const usual = attemptsIn(false);
  const attempts = usual.length > 0 ? usual : attemptsIn(true);
  const [best] = attempts.toSorted((a, b) => b.score - a.score);
  if (!best) {
    const mend =
      "Give a header, then a row a time with a column a job, a row a job with a column a time, or rows of time, job and rate.";
    throw new InputError("It holds no rates under a header.", mend, [], file);
  }
  warnOfSheets(best.grid, attempts, "profiles", file, warn);
  return best;
}

function attempt(grid: Grid): (Header & { score: number }) | undefined {
  const rows = grid.head(ROWS_SEARCHED).filter(({ cells }) => !/^#(?:\s|$)/.test(String(cells[0])));
  // The corner above the names may be blank.
  const width = (row: Row): number => filled(row) + Number(row.cells[0] === "");
  // A title is narrower than the header, and so than most of the rows. A gap can make a row narrower too.
  const usual = Math.max(2, rows.map(width).sort((a, b) => a - b)[rows.length >> 1] ?? 0);
  const row = rows.find((one) => width(one) >= usual);
  // A row of rates beside a time is data, and the true header was too short for it.
  if (!row || (isTime(String(row.cells[0])) && row.cells.slice(1).some(isRate))) return undefined;
  const fits = ({ line, cells }: Row): boolean =>
    line > row.line && (!grid.lastResort || cells.length <= row.cells.length);
  const score = sum(
    rows
      .filter(fits)
      .map(({ cells }) => cells.slice(0, Math.min(CELLS_JUDGED, row.cells.length)).filter(isRate).length),
  );
  return score > 0 ? { grid, row, score } : undefined;
}
