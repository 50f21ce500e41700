import { listNames } from "../src/text.js";

const LONGEST_COMPARED = 60;
const MOST_COMPARED = 5_000;

/** Edit distance in which swapping two neighbours counts as one edit. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The mend for a word that is not among the `known` ones: the nearest if it is close, or else the choices. */
export function suggest(word: string, known: readonly string[]): string {
  const plain = (text: string): string => text.slice(0, LONGEST_COMPARED).toLowerCase();
  let best = { word: "", distance: Number.POSITIVE_INFINITY };
  for (const other of known.slice(0, MOST_COMPARED)) {
    const gap = Math.min(distance(plain(word), plain(other)), word.length > 2 && other.startsWith(word) ? 2 : Infinity);
    if (gap < best.distance) best = { word: other, distance: gap };
  }
  if (best.distance <= Math.max(word.length > 2 ? 2 : 0, word.length / 3)) return `Did you mean "${best.word}"?`;
  if (known.length === 1) return `Use "${known[0]}".`;
  return `Use one of ${listNames(known, 20).replace(/ and (?!\d[\d,]* more$)(?=\S+$)/, " or ")}.`;
}

/** A value as a message quotes it: on one line, and cut short. */
export function quote(value: unknown): string {
  if (Array.isArray(value)) return value.length ? "a list" : "an empty list";
  if (value === null || value === undefined) return "nothing";
  if (typeof value === "object") return "a map of keys";
  if (typeof value === "number" && Number.isNaN(value)) return "a value that is not a number";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > 80 ? `${value.slice(0, 77)}...` : value);
}
