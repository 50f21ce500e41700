import { InputError } from "../../src/errors.js";
import { quote } from "../suggest.js";
import type { Cell } from "./formats/grid.js";
import { splitAmount } from "./units/amount.js";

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

/** What some cells prove: "both" if they disagree, undefined if none settles it. */
export type Proof = DecimalMark | "both" | undefined;

const PLAIN = /^\d{1,100}(?:\.\d{1,100})?(?:e[-+]?\d{1,3})?$/;
/** The one plain form that a comma-writing country reads another way. */
const TWO_READINGS = /^[1-9]\d{0,2}\.\d{3}(?:e|$)/;

export function provenMark(cells: readonly Cell[]): Proof {
  let found: DecimalMark | undefined;
  for (const cell of cells) {
    if (typeof cell !== "string" || (found === "." && PLAIN.test(cell)) || !/[.,]/.test(cell)) continue;
    const figure = splitAmount(cell)?.figure ?? cell;
    const [point, comma] = [readWith(figure, "."), readWith(figure, ",")];
    if ((point === undefined) === (comma === undefined)) continue;
    const mark = point === undefined ? "," : ".";
    if (found && found !== mark) return "both";
    found = mark;
  }
  return found;
}

export function jointProof(proofs: readonly Proof[]): Proof {
  const proven = [...new Set(proofs.filter(Boolean))];
  return proven.length > 1 ? "both" : proven[0];
}

export function isNumber(cell: Cell): boolean {
  if (typeof cell !== "string") return typeof cell === "number";
  return PLAIN.test(cell) || (readWith(cell, ".") ?? readWith(cell, ",")) !== undefined;
}

/** How to read forms such as 1,200 that have two readings: by a mark, with 1.200 as usual and 1,200 refused, or not. */
export type Reading = DecimalMark | "plain" | "neither";

/** Reads a text as a number. `reading` is asked only where there is doubt, since it may have to scan a table. */
export function readNumber(text: string, reading: () => Reading = () => "plain"): number {
  if (PLAIN.test(text) && (!TWO_READINGS.test(text) || reading() === "." || reading() === "plain")) return Number(text);
  const [point, comma] = [readWith(text, "."), readWith(text, ",")];
  if (point === undefined || comma === undefined || point === comma) {
    const value = point ?? comma;
    if (value !== undefined) return value;
    throw new InputError(`${quote(text)} is not a number.`, "Give a number such as 0.8 or 1200.");
  }
  if (reading() === ",") return comma;
  if (reading() === "." || (reading() === "plain" && !text.includes(","))) return point;
  const [small, large] = [Math.min(point, comma), Math.max(point, comma)];
  throw new InputError(
    `${quote(text)} is ambiguous: it is ${large} with a thousands separator and ${small} with a decimal mark.`,
    `Write ${large} or ${small.toFixed(4)}, which have one reading.`,
  );
}
