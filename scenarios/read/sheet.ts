import { InputError, LimitError } from "../../src/errors.js";
import { formatCount } from "../../src/text.js";
import type { Cell, Grid, Row } from "./formats/grid.js";
import { jointProof, type Proof, provenMark, type Reading } from "./numbers.js";

export interface Header {
  readonly grid: Grid;
  readonly row: Row;
}

/** Line 0 is a header that the file only implies. */
export function placeOf(file: string, { counts }: Grid, line: number): string {
  return line > 0 ? `${file}, ${counts} ${line}` : file;
}

export function checkWidth({ grid, row }: Header, width: number, most: number, file: string): void {
  if (width <= most) return;
  const mend = "Give one row an entry, and drop unused columns.";
  throw new LimitError(`It has more than ${formatCount(most)} columns.`, mend, [], placeOf(file, grid, row.line));
}

/** The rows of a table under its header, kept by column, since a column's cells decide together what each means. */
export class Sheet {
  readonly grid: Grid;
  readonly headers: string[];
  readonly columns: Cell[][];
  /** What a row of units under the header says. */
  units: readonly string[] = [];
  lines: number[] = [];
  /** For each row, a bit for each cell that is in quotes where its header is not. */
  quoted: number[] = [];
  /** The columns that were read, or that a warning has named. */
  readonly used = new Set<number>();
  /** The columns of numbers that settle the decimal mark of those that cannot settle their own. */
  witnesses: readonly number[] = [];
  private readonly proofs = new Map<number, Proof>();
  private joint?: { readonly proof: Proof };

  constructor(
    readonly file: string,
    readonly header: Header,
  ) {
    this.grid = header.grid;
    this.headers = header.row.cells.map(String);
    this.columns = this.headers.map(() => []);
  }

  get length(): number {
    return this.lines.length;
  }

  /** The place of a row, or with none of the header, and of a column. */
  place(row?: number, position?: number): string {
    const line = placeOf(this.file, this.grid, row === undefined ? this.header.row.line : this.lines[row]);
    if (position === undefined) return line;
    return `${line}, column ${this.headers[position].replace(/\s+/g, " ").slice(0, 80) || position + 1}`;
  }

  refuse(problem: string, mend: string, row?: number, position?: number): InputError {
    return new InputError(problem, mend, [], this.place(row, position));
  }

  /** Quotes that nothing called for say that a cell is a name, whatever else it looks like. */
  isLiteral(row: number, position: number): boolean {
    return position < 30 && (this.quoted[row] & (1 << position)) !== 0;
  }

  /** Adds a column that is made from others, and returns its position. */
  add(from: readonly number[], cells: Cell[]): number {
    this.headers.push(from.map((position) => this.headers[position]).join(" and "));
    const position = this.columns.push(cells) - 1;
    for (const one of [...from, position]) this.used.add(one);
    return position;
  }

  drop(rows: ReadonlySet<number>): void {
    if (rows.size === 0) return;
    const isKept = (_: unknown, row: number): boolean => !rows.has(row);
    for (const [position, cells] of this.columns.entries()) this.columns[position] = cells.filter(isKept);
    this.lines = this.lines.filter(isKept);
    this.quoted = this.quoted.filter(isKept);
  }

  /** How a column's doubtful numbers are read: as its own cells prove, or else as the whole table does. */
  reading(position: number): Reading {
    let proof = this.proof(position);
    if (!proof) {
      this.joint ??= { proof: jointProof(this.witnesses.map((other) => this.proof(other))) };
      proof = this.joint.proof;
    }
    return proof === "both" ? "neither" : (proof ?? (this.grid.delimiter === ";" ? "neither" : "plain"));
  }

  /** Puts a column's figures in place of its text, which frees the text and lets rows be dropped from both. */
  replace(position: number, figures: number[]): void {
    this.proof(position);
    this.columns[position] = figures;
  }

  /** Lets the cells go, once they are read. Places can still be named. */
  release(): void {
    this.columns.fill([]);
    this.quoted = [];
  }

  private proof(position: number): Proof {
    if (!this.proofs.has(position)) this.proofs.set(position, provenMark(this.columns[position]));
    return this.proofs.get(position);
  }
}
