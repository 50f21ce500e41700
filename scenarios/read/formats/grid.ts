// What every format of table is read into.

/** A workbook's cell that shows no value, though it is not empty. */
export class Flaw {
  constructor(
    readonly problem: string,
    readonly mend: string,
  ) {}

  toString(): string {
    return "#";
  }
}

/** A text file holds only text. A workbook also knows numbers, and JSON lists of names. */
export type Cell = string | number | readonly string[] | Flaw;

export interface Row {
  /** Its line, or its number in a format without lines. */
  readonly line: number;
  readonly cells: readonly Cell[];
  /** A bit for each of the first cells that stood in quotes. */
  readonly quoted?: number;
}

/** One way to read a file as rows, such as a sheet of a workbook, or text split at one delimiter. */
export interface Grid {
  readonly counts: "line" | "row";
  readonly sheet?: string;
  readonly delimiter?: string;
  /** It is tried only when no other way gives a header. */
  readonly lastResort?: boolean;
  /** The first rows that are not blank. It never fails, since this way may be the wrong one. */
  head(most: number): Row[];
  /** The rows under a header that are not blank, one at a time. */
  below(header: Row): Iterable<Row>;
  /** Whether there are more than `most` such rows, where that is much cheaper to tell than to read them. */
  exceeds?(header: Row, most: number): boolean;
  /** Whether a cell only repeats another, as the covered part of a merged range does. */
  repeats?(line: number, position: number): boolean;
}

/** A format's ways to read a text, or none if the text is not in that format. */
export type TextFormat = (text: string, file: string) => Grid[];

export function hasContent({ cells }: Row): boolean {
  return cells.some((cell) => cell !== "");
}

export function filled({ cells }: Row): number {
  return cells.filter((cell) => cell !== "").length;
}

/** A grid of rows that are all at hand. */
export function gridOf(all: readonly Row[], counts: Grid["counts"]): Grid {
  const rows = all.filter(hasContent);
  return {
    counts,
    head: (most) => rows.slice(0, most),
    below: (header) => rows.filter(({ line }) => line > header.line),
  };
}

/** A line of dashes that sets a header apart, as Markdown and database shells draw it. */
export function isRule(line: string): boolean {
  return /^[\s|+:=\-─-╿]+$/.test(line) && /[-=─═]{2}|\|\s*:?-:?\s*\|/.test(line);
}
