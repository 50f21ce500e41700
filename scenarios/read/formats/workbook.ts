import readWorkbook, { readSheet } from "read-excel-file/node";
import { InputError, LimitError } from "../../../src/errors.js";
import { INPUT_LIMITS } from "../../limits.js";
import { megabytes } from "../file.js";
import { type Cell, type Grid, gridOf } from "./grid.js";
import { readMarks, type SheetMarks } from "./workbook-marks.js";

const ZIP_ENTRY = Buffer.from("PK\x01\x02", "latin1");
const MOST_MERGED_CELLS = 5_000_000;

/** A grid for each sheet of an xlsx workbook that has cells. */
export async function workbookGrids(bytes: Buffer, file: string): Promise<Grid[]> {
  let unpacked = 0;
  for (let at = bytes.indexOf(ZIP_ENTRY); at >= 0 && at + 28 <= bytes.length; at = bytes.indexOf(ZIP_ENTRY, at + 4)) {
    // The name's length tells a real directory entry from the same four bytes inside packed data.
    if (bytes[at + 29] === 0 && bytes[at + 11] === 0) unpacked += bytes.readUInt32LE(at + 24);
  }
  if (unpacked > INPUT_LIMITS.workbookBytes) {
    const problem = `The workbook unpacks to ${megabytes(unpacked)}, past ${megabytes(INPUT_LIMITS.workbookBytes)}.`;
    throw new LimitError(problem, "Save the sheet as CSV.", [], file);
  }
  const sheets = await readSheets(bytes).catch(() => {
    throw new InputError("The file is not a readable xlsx workbook.", "Save it again as xlsx or CSV.", [], file);
  });
  return sheets.map(({ marks, data }) => toGrid(data, marks, file));
}

async function readSheets(bytes: Buffer): Promise<{ marks: SheetMarks; data: unknown[][] }[]> {
  const all = readMarks(bytes);
  // The library fails on a whole workbook that has a chart sheet.
  const whole = all.every(({ hasCells }) => hasCells) ? await readWorkbook(bytes) : [];
  const sheets: { marks: SheetMarks; data: unknown[][] }[] = [];
  for (const [i, marks] of all.entries()) {
    if (marks.hasCells) sheets.push({ marks, data: whole[i]?.data ?? (await readSheet(bytes, i + 1)) });
  }
  return sheets;
}

function toGrid(data: readonly unknown[][], { name, flaws, merges }: SheetMarks, file: string): Grid {
  const rows = data.map((cells) => cells.map(toCell));
  const put = (row: number, column: number, cell: Cell): void => {
    rows[row] ??= [];
    while (rows[row].length < column) rows[row].push("");
    rows[row][column] = cell;
  };
  for (const { row, column, flaw } of flaws) if (column < 2 ** 14 && row < 2 ** 20) put(row, column, flaw);
  const covered = new Set<string>();
  for (const { from, to } of merges) {
    const cell = rows[from.row]?.[from.column] ?? "";
    // Text merged across columns is a title or a label. A row that holds nothing of its own is no entry.
    const lastColumn = typeof cell === "string" ? from.column : Math.min(to.column, rows[from.row].length - 1);
    for (let row = from.row; cell !== "" && row <= Math.min(to.row, rows.length - 1); row++) {
      if (!data[row]?.some((value) => value !== null)) continue;
      for (let column = from.column + Number(row === from.row); column <= lastColumn; column++) {
        put(row, column, cell);
        if (covered.add(`${row + 1},${column}`).size > MOST_MERGED_CELLS)
          throw new LimitError("Its merged ranges cover too many cells.", "Unmerge them.", [], file);
      }
    }
  }
  const grid = gridOf(
    rows.flatMap((cells, i) => ({ line: i + 1, cells })),
    "row",
  );
  return {
    ...grid,
    sheet: name,
    ...(covered.size > 0 && { repeats: (line, position) => covered.has(`${line},${position}`) }),
  };
}

function toCell(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (!(value instanceof Date)) return String(value ?? "").trim();
  if (Number.isNaN(value.getTime())) return "a date";
  const stamp = new Date(1000 * Math.round(value.getTime() / 1000)).toISOString();
  const [day, time] = [stamp.slice(0, 10), stamp.slice(11, 19)];
  // A time of day is stored as a date at the start of the calendar.
  if (day < "1900-01-01" || day === "1904-01-01") return time.replace(/:00$/, "");
  return time === "00:00:00" ? day : `${day} ${time}`;
}
