// Columns aligned with spaces, as command-line tools print them. A blank is an empty cell, and a cell may hold spaces.
import { InputError } from "../../../src/errors.js";
import { type Grid, isRule, type Row } from "./grid.js";
import { isRowCount } from "./markdown.js";

interface Line {
  readonly line: number;
  readonly text: string;
}

const WORD = /\S+/g;
const COMMENT = /^\s*#\s/;
const PHRASE = /\S+(?: \S+)*/g;

/** Two ways: a header's cell is a word, or it runs on over single spaces. */
export function alignedGrids(text: string, file: string): Grid[] {
  return [WORD, PHRASE].map((cell) => ({
    counts: "line",
    lastResort: true,
    head: (most) =>
      linesOf(text, 10 * most)
        .slice(0, most)
        .map((one) => rowOf(one, cell)),
    below(header: Row): Row[] {
      const [title, ...body] = linesOf(text).filter(({ line }) => line >= header.line);
      return title.line === header.line
        ? splitAligned(title, body, cell, file)
        : [title, ...body].map((one) => rowOf(one, cell));
    },
  }));
}

/** The rows of a text whose first line is a header of single words, with that header first. */
export function readAligned(text: string, file: string): Row[] {
  const [title, ...body] = linesOf(text);
  return title ? [rowOf(title, WORD), ...splitAligned(title, body, WORD, file)] : [];
}

/** Where each column starts under a header of single words, if every row is blank there. */
export function columnStarts(header: string, rows: readonly string[]): number[] | undefined {
  return findCuts(spansOf(header, WORD), rows);
}

function spansOf(header: string, cell: RegExp): { from: number; to: number }[] {
  return [...header.matchAll(cell)].map(({ index, 0: { length } }) => ({ from: index, to: index + length }));
}

function linesOf(text: string, most?: number): Line[] {
  const lines = text.split("\n", most).map((line, i) => ({ line: i + 1, text: withoutTabs(line) }));
  return lines.filter((one) => one.text.trim() !== "" && !isRule(one.text) && !isRowCount(one.text));
}

function withoutTabs(line: string): string {
  if (!line.includes("\t")) return line;
  return line.split("\t").reduce((done, next) => done.padEnd(8 * (Math.floor(done.length / 8) + 1)) + next);
}

function rowOf({ line, text }: Line, cell: RegExp): Row {
  return { line, cells: text.match(cell) ?? [] };
}

function splitAligned(title: Line, body: readonly Line[], cell: RegExp, file: string): Row[] {
  const spans = spansOf(title.text, cell);
  const data = body.filter(({ text }) => !COMMENT.test(text));
  const cuts = findCuts(
    spans,
    data.map(({ text }) => text),
  );
  const cut = ({ line, text }: Line): Row => ({
    line,
    cells: cuts?.map((from, k) => text.slice(from, cuts[k + 1]).trim()) ?? [],
  });
  const fits = (one: Line, piece: RegExp): boolean => rowOf(one, piece).cells.length === spans.length;
  const piece = [WORD, PHRASE].find((each) => data.every((one) => fits(one, each)));
  // Text that was typed, not padded, can leave a blank under each gap of the header by chance.
  const isPadded = (): boolean =>
    data.some(({ text }) => text.includes("  ")) &&
    data.every((one) => !cut(one).cells.some((text) => String(text).includes("  ")));
  const read = cuts && (!piece || isPadded()) ? cut : piece && ((one: Line): Row => rowOf(one, piece));
  if (!read) {
    const { line } = data.find((one) => !fits(one, WORD)) ?? title;
    const mend = "Align its cells under the header, delete it if it is a note, or save the table as CSV.";
    throw new InputError("The row does not line up with the header.", mend, [], `${file}, line ${line}`);
  }
  return body.map((one) => (COMMENT.test(one.text) ? rowOf(one, PHRASE) : read(one)));
}

/** Where each column starts: in the widest part of each gap of the header that is blank in every row. */
function findCuts(spans: readonly { from: number; to: number }[], rows: readonly string[]): number[] | undefined {
  const inked = new Uint8Array(spans[spans.length - 1].from);
  for (const text of rows) {
    for (let at = Math.min(text.length, inked.length) - 1; at >= 0; at--) if (text[at] !== " ") inked[at] = 1;
  }
  const cuts = [0];
  for (let k = 1; k < spans.length; k++) {
    let [best, widest, run] = [-1, 1, 0];
    for (let at = spans[k - 1].to; at < spans[k].from; at++) {
      run = inked[at] ? 0 : run + 1;
      if (run >= widest) [best, widest] = [at, run];
    }
    if (best < 0) return undefined;
    cuts.push(best);
  }
  return cuts;
}
