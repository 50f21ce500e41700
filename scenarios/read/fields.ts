// Gives each key one column of a sheet.
import { groupBy } from "../../src/numeric/arrays.js";
import { listNames } from "../../src/text.js";
import type { Warn } from "../source.js";
import { quote } from "../suggest.js";
import type { TableName } from "./columns.js";
import { LATER, type Match, matchHeader } from "./match.js";
import type { Sheet } from "./sheet.js";

export interface Field extends Match {
  readonly position: number;
  /** Another column with as good a claim. */
  readonly rival?: number;
}

export type Fields = Map<string, Field>;

export function matchHeaders(headers: readonly string[], list: TableName): Field[] {
  return headers.flatMap((header, position) => {
    const match = matchHeader(header, list);
    return match ? [{ ...match, position }] : [];
  });
}

/** Whether version 0.1 ignored the column, and so ran the table without it. */
export function isAdded({ column, rank }: Match): boolean {
  return column.added === true || (rank >= LATER && !column.required);
}

export function chooseFields(matches: readonly Field[]): Fields {
  const fields: Fields = new Map();
  for (const [key, rivals] of groupBy(matches, (match) => match.key)) {
    const [first, second] = rivals.sort((a, b) => a.rank - b.rank);
    const areAlike = second && first.rank > 0 && first.rank < LATER === second.rank < LATER;
    const isTie = first.rank === second?.rank || (areAlike && first.column.kind !== "text");
    fields.set(key, isTie ? { ...first, rival: second.position } : first);
  }
  return fields;
}

export function refuseRival(sheet: Sheet, { key, position, rival }: Field): void {
  if (rival === undefined) return;
  const problem = `Both ${quote(sheet.headers[position])} and ${quote(sheet.headers[rival])} could be the ${key}.`;
  throw sheet.refuse(problem, `Name just one of them "${key}".`);
}

export function warnOfUnused({ file, headers, used }: Sheet, warn: Warn): void {
  const ignored = headers.filter((header, position) => header !== "" && !used.has(position));
  if (ignored.length > 0)
    warn(`${file}: ignored the column${ignored.length > 1 ? "s" : ""} ${listNames(ignored.map(quote), 30)}.`);
}

/** The keys that lead to a field's value in an entry. */
export function stepsOf(key: string): [string, string?] {
  const dot = key.indexOf(".");
  return dot < 0 ? [key] : [key.slice(0, dot), key.slice(dot + 1)];
}
