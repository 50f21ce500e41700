import { InputError } from "../../src/errors.js";
import { quote } from "../suggest.js";
import type { Cell } from "./grid.js";

export type DecimalMark = "." | ",";

/** Digits, grouped in threes or in the Indian way or not at all, then a fraction and an exponent. */
function pattern(mark: string, separator: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?:[${separator}' ]\\d{3})+|[1-9]\\d?(?:[${separator}]\\d\\d)+[${separator}]\\d{3}`;
  return new RegExp(`^[+-]?(?:(?:${grouped}|\\d+)(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:e[+-]?\\d+)?$`, "i");
}

const PATTERNS = { ".": pattern(".", ","), ",": pattern(",", ".") };
const LONGEST_NUMBER = 400;

/** The value of a cell if `mark` is the decimal mark, or undefined if it is then no number. */
export function readWith(cell: string, mark: DecimalMark): number | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  const percent = cell.endsWith("%");
  const text = (percent ? cell.slice(0, -1).trimEnd() : cell).replace(/\s/g, " ").replace(/’/g, "'").replace("−", "-");
  if (!PATTERNS[mark].test(text)) return undefined;
  const [digits, exponent = "0"] = text.replace(mark === "." ? /[,' ]/g : /[.' ]/g, "").split(/e/i);
  // Shifting the exponent keeps 7% equal to 0.07, which dividing by 100 does not always do.
  return Number(`${digits.replace(",", ".")}e${Number(exponent) - (percent ? 2 : 0)}`);
}

/** The decimal mark that some cells prove, "both" if they disagree, or undefined if none settles it. */
export function provenMark(cells: Iterable<Cell>): DecimalMark | "both" | undefined {
  let found: DecimalMark | undefined;
  for (const cell of cells) {
    if (typeof cell === "number" || !/[.,]/.test(cell)) continue;
    const [point, comma] = [readWith(cell, "."), readWith(cell, ",")];
    if ((point === undefined) === (comma === undefined)) continue;
    const mark = point === undefined ? "," : ".";
    if (found && found !== mark) return "both";
    found = mark;
  }
  return found;
}

/**
 * Reads a cell as a number. `mark` settles forms such as 1,200 that have two readings. Where there is none,
 * `plainPoints` says whether 1.200 may still be read in the usual way.
 */
export function readNumber(cell: Cell, mark: DecimalMark | undefined, plainPoints: boolean): number {
  if (typeof cell === "number") return cell;
  const [point, comma] = [readWith(cell, "."), readWith(cell, ",")];
  if (point === undefined || comma === undefined || point === comma) {
    const value = point ?? comma;
    if (value !== undefined) return value;
    throw new InputError(`${quote(cell)} is not a number.`, "Give a number such as 0.8 or 1200, with no unit.");
  }
  if (mark) return mark === "." ? point : comma;
  if (plainPoints && !cell.includes(",")) return point;
  const [small, large] = [Math.min(point, comma), Math.max(point, comma)];
  throw new InputError(
    `${quote(cell)} is ambiguous: it is ${large} with a thousands separator and ${small} with a decimal mark.`,
    `Write ${large} or ${small.toFixed(4)}, which have one reading.`,
  );
}
