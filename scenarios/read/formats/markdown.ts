// Tables drawn with bars and a rule: Markdown, and what psql, mysql and their like print.
import { type Grid, gridOf, isRule, type Row } from "./grid.js";

const BAR = /(?<!\\)[|│┃]/;
const TEXT_SEARCHED = 2 ** 20;

export function markdownGrids(text: string): Grid[] {
  const top = text.slice(0, TEXT_SEARCHED).split("\n", 200);
  if (!top.some((line, i) => isRule(line) && BAR.test(top[i - 1] ?? ""))) return [];
  const rows: Row[] = [];
  let inTable = false;
  for (const [i, line] of text.split("\n").entries()) {
    // Up to the next blank line, a row that lost its bars is still a row.
    inTable = BAR.test(line) || (inTable && line.trim() !== "" && !isRowCount(line));
    if (inTable && !isRule(line)) rows.push({ line: i + 1, cells: cellsOf(line) });
  }
  return [{ ...gridOf(rows, "line"), delimiter: "|" }];
}

/** What a database shell prints under a table. */
export function isRowCount(line: string): boolean {
  return /^\(?\d+ rows?(?:\)| in set.*| selected\.?)$/.test(line.trim());
}

function cellsOf(line: string): string[] {
  const cells = line.trim().split(BAR);
  if (cells[0] === "") cells.shift();
  if (cells.at(-1) === "") cells.pop();
  return cells.map((cell) =>
    cell
      .trim()
      .replace(/^\*\*(.+)\*\*$/, "$1")
      .replace(/`([^`]+)`/g, "$1")
      .replace(/<br ?\/?>/gi, "\n")
      .replace(/\\([|*_[\]#])/g, "$1"),
  );
}
