// How text is written to a CSV cell and read back. The two directions stay together so that they agree.

/** What a spreadsheet would run as a formula, and text that already looks guarded against that. */
const FORMULA = /^'*[=+\-@]/;
const SEPARATORS = /[;|,\n]/;

/** Text that a cell would not carry unchanged: with blanks at its ends, control characters, or its own quoting. */
function needsQuoting(text: string): boolean {
  return text !== text.trim() || /\p{Cc}/u.test(text) || /^'".*"$/s.test(text);
}

/** A leading apostrophe is the spreadsheets' own mark for "this is text". */
export function textToCell(text: string): string {
  if (needsQuoting(text)) return `'${JSON.stringify(text)}`;
  return FORMULA.test(text) ? `'${text}` : text;
}

export function cellToText(cell: string): string {
  if (!cell.startsWith("'")) return cell;
  if (FORMULA.test(cell)) return cell.slice(1);
  const quoted = parseJson(cell.slice(1));
  return typeof quoted === "string" ? quoted : cell;
}

export function namesToCell(names: readonly string[]): string {
  const plain = names.every((name) => !SEPARATORS.test(name) && !needsQuoting(name) && !/^['"[=+\-@]/.test(name));
  return plain ? names.join(";") : JSON.stringify(names);
}

/** The names in a cell. A space, plus or slash separates names only where it is no part of a `known` one. */
export function cellToNames(cell: string, known: (name: string) => boolean): string[] {
  if (known(cell)) return [cell];
  const listed = cell.startsWith("[") ? parseJson(cell) : undefined;
  if (Array.isArray(listed)) return listed.map(String);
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
export function cellToOptions(cell: string, known: (name: string) => boolean): string[][] {
  const listed = parseJson(cell);
  if (Array.isArray(listed) && listed.every(Array.isArray)) return listed.map((names) => names.map(String));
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
