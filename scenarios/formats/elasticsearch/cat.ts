// The tables of the _cat API: as text with a header, as text in the default columns without one, or as JSON.
import { InputError } from "../../../src/errors.js";
import { range } from "../../../src/numeric/arrays.js";
import { columnStarts, readAligned } from "../../read/formats/aligned.js";
import { parseSize } from "../../read/units/size.js";
import { quote } from "../../suggest.js";
import { isTree } from "../../tree.js";
import { type DumpReader, TAKE_AGAIN, type TextDump } from "../dump.js";
import type { Findings } from "../findings.js";
import { SHARD_ROW } from "../noise.js";
import type { ElasticDumps } from "./dumps.js";

/** A blank cell is undefined. */
export type Cells<Key extends string = string> = Partial<Record<Key, string>>;

export interface CatRows<Key extends string> {
  readonly file: string;
  readonly length: number;
  /** Whether the file ends inside the last row. */
  readonly endsOpen: boolean;
  at(row: number): Cells<Key>;
  /** Row -1 is the header. */
  refuse(row: number, problem: string, mend?: string): InputError;
}

export interface CatTable<Key extends string = string> {
  /** Each column's headers, in lower case, with the short forms that `h=` takes. */
  readonly columns: Readonly<Record<Key, string>>;
  fits(has: (key: Key) => boolean): boolean;
  /** A row in the default columns, which may have blanks, or undefined if the line is none. */
  bare(line: string): Cells<Key> | undefined;
  add(rows: CatRows<Key>, into: ElasticDumps, findings: Findings): string;
}

/** A hosted service, or whoever shares a dump, may mask the digits, as in x.x.x.x. */
export const ADDRESS = String.raw`(?:[\dx]{1,3}(?:\.[\dx]{1,3}){3}|\[?[\da-f]*:[\da-f:.]*:[\da-f:.]*(?:%\w+)?\]?)`;
export const FIGURE = String.raw`\d[\d.]*(?:[kmgtp]?b)?`;

/** Blank lines, comments and requests, which a saved console holds beside its tables. */
const NO_ROW = /^\s*(?:$|#|GET\s|curl\s)/;

/** Each key's position among the headers, if they are this table's. */
function positionsIn(headers: readonly string[], table: CatTable): Map<string, number> | undefined {
  const plain = headers.map((header) => header.toLowerCase());
  const found = Object.entries(table.columns).map(([key, names]): [string, number] => [
    key,
    plain.findIndex((header) => names.split(" ").includes(header)),
  ]);
  const positions = new Map(found.filter(([, position]) => position >= 0));
  return table.fits((key) => positions.has(key)) ? positions : undefined;
}

function tableOf(headers: readonly string[], tables: readonly CatTable[]) {
  for (const table of tables) {
    const positions = positionsIn(headers, table);
    if (positions) return { table, positions };
  }
}

function cellsOf(positions: ReadonlyMap<string, number>, cellAt: (position: number) => unknown): Cells {
  const cells: Cells = {};
  for (const [key, position] of positions) cells[key] = String(cellAt(position) ?? "").trim() || undefined;
  return cells;
}

export function catReader(name: string, tables: readonly CatTable[]): DumpReader<ElasticDumps> {
  return {
    name,
    json(dump, into, findings) {
      const { data, file } = dump;
      if (!Array.isArray(data) || !isTree(data[0])) return undefined;
      const headers = [...new Set(data.slice(0, 100).flatMap((row) => Object.keys(row ?? {})))];
      const { table, positions } = tableOf(headers, tables) ?? {};
      if (!table || !positions) return undefined;
      const rows: CatRows<string> = {
        ...{ file, length: data.length, endsOpen: false },
        at: (row) => cellsOf(positions, (position) => data[row]?.[headers[position]]),
        refuse: (row, problem, mend = TAKE_AGAIN) => dump.refuse(problem, mend, [row]),
      };
      return table.add(rows, into, findings);
    },
    text(dump, into, findings) {
      const lines = range(dump.lines.length).filter(
        (i) => !NO_ROW.test(dump.lines[i]) || SHARD_ROW.test(dump.lines[i]),
      );
      // No header has a digit at the start of a word, and nearly every row has.
      const heads = [...lines.keys()].filter(
        (i) => !/(?:^|\s)\d/.test(dump.lines[lines[i]]) && tableOf(wordsOf(dump.lines[lines[i]]), tables),
      );
      const sections = heads.map((head, h) =>
        withHeader(dump, lines[head], lines.slice(head + 1, heads[h + 1]), tables),
      );
      const read = heads.length > 0 ? sections : withoutHeader(dump, lines, tables);
      return read.map(({ table, rows }) => table.add(rows, into, findings)).join("; ") || undefined;
    },
  };
}

function wordsOf(line: string): string[] {
  return line.trim().split(/\s+/, 500);
}

interface Section {
  readonly table: CatTable;
  readonly rows: CatRows<string>;
}

function textRows(dump: TextDump, lines: readonly number[], at: (row: number) => Cells, head = 0): CatRows<string> {
  return {
    ...{ file: dump.file, length: lines.length, endsOpen: dump.endsIn(lines[lines.length - 1]), at },
    refuse: (row, problem, mend = TAKE_AGAIN) => dump.refuse(lines[row] ?? head, problem, mend),
  };
}

function refuseBare(dump: TextDump, line: number): InputError {
  const mend = 'Delete it if it is no row, or take the dump again with "?v" for its header.';
  return dump.refuse(line, "This row is cut short, or not in the default columns.", mend);
}

function bareRows(dump: TextDump, lines: readonly number[], table: CatTable): CatRows<string> {
  return textRows(dump, lines, (row) => {
    const cells = table.bare(dump.lines[lines[row]]);
    if (cells) return cells;
    throw refuseBare(dump, lines[row]);
  });
}

function withoutHeader(dump: TextDump, lines: readonly number[], tables: readonly CatTable[]): Section[] {
  // Above the rows there may be a title, or the progress meter of curl.
  for (const [first, line] of lines.slice(0, 30).entries()) {
    const table = tables.find((one) => one.bare(dump.lines[line]));
    if (table) return [{ table, rows: bareRows(dump, lines.slice(first), table) }];
    if (/\s[pr]\s+[A-Z]{7}/.test(dump.lines[line])) throw refuseBare(dump, line);
  }
  return [];
}

function withHeader(dump: TextDump, head: number, lines: readonly number[], tables: readonly CatTable[]): Section {
  const title = dump.lines[head];
  const headers = wordsOf(title);
  const { table, positions } = tableOf(headers, tables) as NonNullable<ReturnType<typeof tableOf>>;
  const texts = lines.map((line) => dump.lines[line]);
  const last = lines.length - 1;
  // Figures align right, so a last row that stops before the others has lost digits.
  const [width, cut] = [title.trimEnd().length, texts[last]?.trimEnd() ?? ""];
  const isPadded = (text: string): boolean =>
    text.length >= width && (text.trimEnd().length <= width || text[width] === " ");
  const isCut = dump.endsIn(lines[last]) && cut.length < width && last > 0 && texts.slice(0, -1).every(isPadded);
  if (isCut && !/UNASSIGNED|INITIALIZING/.test(cut) && /^(?:\S*total|sqto|iito|sto|store)$/i.test(headers.at(-1) ?? ""))
    throw dump.refuse(lines[last], "This row is cut short.", TAKE_AGAIN);

  const split = splitRows(title, texts, headers.length, dump.file);
  if (split)
    return {
      table,
      rows: textRows(dump, lines, (row) => cellsOf(positions, (position) => split(row, position)), head),
    };
  // Text whose padding was lost can still be read if it has the default columns, none of which is a counter.
  const odd = texts.findIndex((text) => !table.bare(text));
  if (odd < 0) return { table, rows: bareRows(dump, lines, table) };
  const line =
    lines[
      odd > 0
        ? odd
        : Math.max(
            0,
            texts.findIndex((text) => wordsOf(text).length !== headers.length),
          )
    ];
  throw dump.refuse(
    line,
    "The row does not line up with the header.",
    'Delete it if it is no row, or take the dump again with "format=json".',
  );
}

/** So many rows do not line up by chance. */
const MANY_ROWS = 1000;

/** Gives the cell at a row and a position, or is undefined if the rows do not line up. */
function splitRows(
  title: string,
  texts: readonly string[],
  width: number,
  file: string,
): ((row: number, position: number) => unknown) | undefined {
  if (title.trim().split("\t").length === width) return (row, position) => texts[row].split("\t")[position];
  const starts = texts.length >= MANY_ROWS && columnStarts(title, texts);
  if (starts) return (row, position) => texts[row].slice(starts[position], starts[position + 1]);
  try {
    const rows = readAligned([title, ...texts].join("\n"), file).slice(1);
    return rows.length === texts.length ? (row, position) => rows[row].cells[position] : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The bytes in a cell. A file with units is noted, since they keep only one decimal. */
export function bytesAt(
  rows: CatRows<string>,
  row: number,
  cell: string | undefined,
  into: ElasticDumps,
): number | undefined {
  if (cell === undefined) return undefined;
  if (/^\d{1,20}$/.test(cell)) return Number(cell);
  const bytes = parseSize(cell, { binary: true });
  if (bytes === undefined || bytes > 1e20) throw rows.refuse(row, `${quote(cell)} is no size.`);
  if (bytes >= 1024) into.coarse.add(rows.file);
  return Math.round(bytes);
}

export function countAt(rows: CatRows<string>, row: number, cell: string | undefined): number | undefined {
  if (cell === undefined) return undefined;
  if (/^\d{1,20}$/.test(cell)) return Number(cell);
  throw rows.refuse(row, `${quote(cell)} is no whole number.`);
}
