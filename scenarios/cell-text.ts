// How text is written to a CSV cell and read back. The two directions stay together so that they agree.
import { plainCopy } from "./plain-copy.js";
import { isTree } from "./tree.js";

/** What a spreadsheet would run as a formula, and text that already looks guarded against that. */
const FORMULA = /^'*[=+\-@]/;
const SEPARATORS = /[;|,\n]/;

/** Labels that only a summary has, and labels that a real entry might have too. */
const TOTAL = /^(?:(?:grand |sub-? ?)?totals?|totale|totaal|gesamt(?:summe)?|summe|合計|合计|итого)(?:$| ?[:(]| )/i;
const TOTAL_AFTER = /.\s(?:sub)?total$/i;
const SUMMARY = /^(?:sum|all|all \w+|overall|average|avg|mean|median|somme|suma|σ|∑):?$/i;

export function isTotalLabel(text: string): boolean {
  return TOTAL.test(text) || (/l/i.test(text.slice(-1)) && TOTAL_AFTER.test(text));
}

export function isSummaryLabel(text: string): boolean {
  return isTotalLabel(text) || SUMMARY.test(text);
}

/** Text that a cell would not carry unchanged: with blanks at its ends, control characters, or its own quoting. */
function needsQuoting(text: string): boolean {
  return text !== text.trim() || /[\p{Cc}\p{Cs}]/u.test(text) || /^'".*"$/s.test(text);
}

/** A leading apostrophe is the spreadsheets' own mark for "this is text". */
export function textToCell(text: string): string {
  if (needsQuoting(text)) return `'${JSON.stringify(text)}`;
  return FORMULA.test(text) ? `'${text}` : text;
}

/** Whether a row that starts with this text could be skipped, as a comment, a total or a rule, unless it is quoted. */
export function looksLikeNoData(text: string): boolean {
  return text[0] === "#" || isSummaryLabel(text) || !/[\p{L}\p{N}]/u.test(text);
}

export function cellToText(cell: string): string {
  if (!cell.startsWith("'")) return cell;
  if (FORMULA.test(cell)) return cell.slice(1);
  const quoted = parseJson(cell.slice(1));
  return typeof quoted === "string" ? quoted : cell;
}

function isPlainName(name: string): boolean {
  if (/^\w[\w.-]*$/.test(name)) return true;
  return !SEPARATORS.test(name) && !needsQuoting(name) && !/^['"[({=+\-@]/.test(name);
}

export function namesToCell(names: readonly string[]): string {
  return names.every(isPlainName) ? names.join(";") : JSON.stringify(names);
}

/** The names in a cell. A space, plus or slash separates names only where it is no part of a `known` one. */
export function cellToNames(cell: string, known: (name: string) => boolean): string[] {
  // The written forms come first, even where a server has the whole cell for its name.
  const listed = cell.startsWith("[") ? parseJson(cell) : cell.split(";");
  if (Array.isArray(listed) && listed.every((name) => typeof name === "string" && known(name))) return listed;
  if (known(cell)) return [cell];
  if (cell.startsWith("[") && Array.isArray(listed)) return listed.map(String);
  const pieces = cellToText(cell)
    .replace(/^[[({](.*)[\])}]$/s, "$1")
    .split(SEPARATORS)
    .map((piece) => piece.trim().replace(/^(["'])(.*)\1$/, "$2"));
  return pieces.filter(Boolean).flatMap((piece) => {
    const words = piece.split(/[\s+/]+/);
    return !known(piece) && words.some(known) ? words : [piece];
  });
}

/** The lists of names in a cell, as in `a+b; b+c` or in JSON. */
export function cellToOptions(cell: string, known: (name: string) => boolean): unknown[] {
  const listed = parseJson(cell);
  if (Array.isArray(listed) && listed.every(isTree)) return plainCopy(listed, "names") as unknown[];
  const options = cell.match(/^\[\s*(\[.*\])\s*\]$/s)?.[1].split(/(?<=\])\s*,/) ?? cell.split(/[;|\n]/);
  return options.map((option) => cellToNames(option.trim(), known));
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
