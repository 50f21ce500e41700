import { InputError, LimitError } from "../../src/errors.js";
import { formatCount } from "../../src/text.js";
import { INPUT_LIMITS } from "../limits.js";
import type { Warn } from "../source.js";
import { decodeText, megabytes, readBytes } from "./file.js";

/** A workbook knows which cells are numbers; a text file holds only text. */
export type Cell = string | number;

export interface Row {
  readonly line: number;
  readonly cells: readonly Cell[];
}

/** One way to read a file as rows: a sheet of a workbook, or text split at one delimiter. */
export interface Grid {
  readonly sheet?: string;
  readonly delimiter?: string;
  /** The rows that are not blank, or the first `most` of them. */
  rows(most?: number): Row[];
}

const DELIMITERS = [",", ";", "\t", "|"];
const ZIP_ENTRY = Buffer.from("PK\x01\x02", "latin1");

export async function readGrids(file: string, warn: Warn): Promise<Grid[]> {
  const bytes = await readBytes(file);
  if (bytes.toString("latin1", 0, 4) === "PK\x03\x04") return readSheets(bytes, file);
  const text = decodeText(bytes, file, warn);
  let lines = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lines++;
  // Excel can save a million blank rows below the data.
  if (lines > INPUT_LIMITS.rows * 1.05) throw tooManyRows(file);

  const { parse } = await import("csv-parse/sync");
  const split = (delimiter: string, most?: number): Row[] => {
    let line = 1;
    const options = { delimiter, record_delimiter: "\n", relax_column_count: true, relax_quotes: true, ltrim: true };
    try {
      // While the delimiter is still a guess, a fault only means that the guess is poor.
      const sample = most === undefined ? {} : { skip_records_with_error: true };
      const part = most === undefined ? text : text.slice(0, 2 ** 18);
      const records: string[][] = parse(part, { ...options, ltrim: delimiter !== "\t", ...sample });
      const rows = records.map((cells) => {
        const row = { line, cells: cells.map((cell) => cell.trim()) };
        for (const cell of cells) if (cell.includes("\n")) line += cell.split("\n").length - 1;
        line++;
        return row;
      });
      return rows.filter(hasContent).slice(0, most);
    } catch (error) {
      const { records = 0 } = error as { records?: number };
      const mend = 'Close it, and write a quote inside a cell as "".';
      throw new InputError("A quote is not closed.", mend, [], `${file}, line ${records + 1}`);
    }
  };
  return DELIMITERS.map((delimiter) => ({ delimiter, rows: (most) => split(delimiter, most) }));
}

function hasContent({ cells }: Row): boolean {
  return cells.some((cell) => cell !== "");
}

function tooManyRows(file: string): LimitError {
  return new LimitError(`It has more than ${formatCount(INPUT_LIMITS.rows)} rows.`, "Merge small rows.", [], file);
}

async function readSheets(bytes: Buffer, file: string): Promise<Grid[]> {
  let unpacked = 0;
  for (let at = bytes.indexOf(ZIP_ENTRY); at >= 0 && at + 28 <= bytes.length; at = bytes.indexOf(ZIP_ENTRY, at + 4)) {
    // The name's length tells a real directory entry from the same four bytes inside packed data.
    if (bytes[at + 29] === 0 && bytes[at + 11] === 0) unpacked += bytes.readUInt32LE(at + 24);
  }
  if (unpacked > INPUT_LIMITS.workbookBytes) {
    const problem = `The workbook unpacks to ${megabytes(unpacked)}, past ${megabytes(INPUT_LIMITS.workbookBytes)}.`;
    throw new LimitError(problem, "Save the sheet as CSV.", [], file);
  }
  const { default: readWorkbook } = await import("read-excel-file/node");
  const sheets = await readWorkbook(bytes).catch(() => {
    throw new InputError("The file is not a readable xlsx workbook.", "Save it again as xlsx or CSV.", [], file);
  });
  return sheets.map(({ sheet, data }) => {
    if (data.length > INPUT_LIMITS.rows + 1) throw tooManyRows(file);
    const rows = data.map((cells, i) => ({ line: i + 1, cells: cells.map(toCell) })).filter(hasContent);
    return { sheet, rows: (most) => rows.slice(0, most) };
  });
}

function toCell(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "a date" : value.toISOString().slice(0, 10);
  return String(value ?? "").trim();
}
