// CSV and its kin. The CSV libraries do not tell which cells were quoted, and lose the rows between two stray quotes.
import { InputError } from "../../../src/errors.js";
import { type Grid, hasContent, type Row } from "./grid.js";

const DELIMITERS = [",", ";", "\t", "|"];
/** Excel's and Grafana's way to name the delimiter. */
const SEPARATOR_LINE = /^"?sep=([^\n"])"?[,;\t ]*(?=\n)/i;
const QUOTED_CELLS_NOTED = 30;
const CLOSE_IT = 'Close it, and write a quote inside a cell as "".';

export function delimitedGrids(whole: string, file: string): Grid[] {
  const [line = "", named] = SEPARATOR_LINE.exec(whole) ?? [];
  const text = whole.slice(line.length);
  // The line may have outlived a change of delimiter, so it only comes first.
  return [...new Set(named ? [named, ...DELIMITERS] : DELIMITERS)].map((delimiter) => ({
    counts: "line",
    delimiter,
    head(most: number): Row[] {
      const rows: Row[] = [];
      for (const row of split(text, delimiter, -1)) if (rows.push(row) === most) break;
      return rows;
    },
    below: (header) => split(text, delimiter, header.line, file),
    exceeds: (header, most) => text.length > 2 * most && filledLines(text, delimiter, header.line) > most,
  }));
}

/** Excel can save a million blank rows below the data. */
function filledLines(text: string, delimiter: string, after: number): number {
  let count = 0;
  for (let [at, line] = [0, 1]; at < text.length; line++) {
    while (text[at] === delimiter || text[at] === " ") at++;
    if (line > after && at < text.length && text[at] !== "\n") count++;
    at = text.indexOf("\n", at) + 1 || text.length;
  }
  return count;
}

/** The rows below a line. With no `file` to blame, a stray quote is read as text. */
function* split(text: string, delimiter: string, after: number, file?: string): Generator<Row> {
  const find = (mark: string, from: number): number => {
    const found = text.indexOf(mark, from);
    return found < 0 ? text.length : found;
  };
  const skipBlanks = (from: number): number => {
    let at = from;
    while (text[at] !== delimiter && (text[at] === " " || text[at] === "\t" || text[at] === "\u00a0")) at++;
    return at;
  };
  // Both are kept between rows, so that a text with none of them is searched once.
  let [nextDelimiter, nextQuote] = [-1, -1];
  for (let [at, line] = [0, 1]; at < text.length; line++) {
    const [first, cells] = [line, [] as string[]];
    let [end, quoted] = [find("\n", at), 0];
    for (; at <= end; at++) {
      if (nextQuote < at) nextQuote = find('"', at);
      let searchFrom = at;
      if (nextQuote < end && skipBlanks(at) === nextQuote) {
        let close = find('"', nextQuote + 1);
        while (text[close + 1] === '"') close = find('"', close + 2);
        const next = skipBlanks(close + 1);
        if (close < text.length && (next >= text.length || text[next] === delimiter || text[next] === "\n")) {
          const content = text.slice(nextQuote + 1, close);
          if (close > end) {
            if (file && holdsRows(content, cells, delimiter)) throw swallowed(file, line, content);
            line += content.split("\n").length - 1;
            end = find("\n", close);
          }
          if (cells.length < QUOTED_CELLS_NOTED) quoted |= 1 << cells.length;
          cells.push((content.includes('"') ? content.replaceAll('""', '"') : content).trim());
          at = next;
          continue;
        }
        if (close < end) searchFrom = close;
        else if (file && line > after)
          throw new InputError("A quote is not closed.", CLOSE_IT, [], `${file}, line ${line}`);
      }
      if (nextDelimiter < searchFrom) nextDelimiter = find(delimiter, searchFrom);
      const stop = Math.min(nextDelimiter, end);
      cells.push(text.slice(at, stop).trim());
      at = stop;
    }
    const row = { line: first, cells, quoted };
    if (first > after && hasContent(row)) yield row;
  }
}

/** Whether a cell of several lines has lines that look like the row that it is in. */
function holdsRows(content: string, before: readonly string[], delimiter: string): boolean {
  const isFigure = (cell: string): boolean => /^\s*[-+.]?\d/.test(cell);
  const [own, ...lines] = content.split("\n").map((line) => line.split(delimiter));
  const row = [...before, ...own];
  return lines.some(
    (cells) =>
      cells.length > before.length && cells.some((cell, i) => i > 0 && isFigure(cell) && isFigure(row[i] ?? "")),
  );
}

function swallowed(file: string, line: number, content: string): InputError {
  const last = line + content.split("\n").length - 1;
  const problem = `A quote is not closed until line ${last}, so the rows between would be lost in one cell.`;
  return new InputError(problem, CLOSE_IT, [], `${file}, line ${line}`);
}
