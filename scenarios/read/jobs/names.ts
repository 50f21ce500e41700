// A job's name may be split over two columns.
import { isSummaryLabel, isTotalLabel } from "../../cell-text.js";
import { warnThatItCounts } from "../added-columns.js";
import { TABLES } from "../columns.js";
import type { TableContext } from "../context.js";
import type { Field, Fields } from "../fields.js";
import { type Cell, Flaw } from "../formats/grid.js";
import { positionsOf } from "../match.js";
import type { Sheet } from "../sheet.js";

/** The names are those that the systems themselves use. `key` is what the first part is to the job. */
export const NAME_PAIRS = [
  { whole: /^topic(?:name)?$/, part: /^partition(?:id|number)?$/, joint: "-", key: "group" },
  { whole: /^(?:index|collection|table)(?:name)?$/, part: /^shard(?:id|number)?$/, joint: "/", key: "group" },
  { whole: /^layer(?:id|idx|index)?$/, part: /^expert(?:id|idx|index)?$/, joint: "/", key: "layer" },
] as const;

/** A data frame with a gap writes its whole numbers with a point. */
const WHOLE = /^(\d*)(?:\.0+)?$/;

export function joinNames(sheet: Sheet, whole: number, part: number, joint: string): Cell[] {
  const wholes = sheet.columns[whole];
  const last = wholes.length - 1;
  return wholes.map((first, row) => {
    const second = sheet.columns[part][row];
    // A last row of totals may have added up the numbers of the parts too.
    if (row === last && isTotalLabel(String(first)) && wholes.indexOf(first) === last) return first;
    if (first instanceof Flaw || second instanceof Flaw) return first instanceof Flaw ? first : second;
    if (first !== "" && second !== "") return `${first}${joint}${String(second).replace(WHOLE, "$1")}`;
    // Half a name is none, unless it labels a total.
    return isSummaryLabel(`${first}${second}`) ? `${first}${second}` : "";
  });
}

/** Makes the name from two columns where one does not tell the jobs apart. `byCopy` says that a row may be a copy. */
export function settleName(sheet: Sheet, fields: Fields, byCopy: boolean, context: TableContext): void {
  const name = fields.get("name") as Field;
  const [topic] = positionsOf(sheet.headers, NAME_PAIRS[0].whole);
  for (const pair of NAME_PAIRS) {
    const [[found], [own]] = [positionsOf(sheet.headers, pair.whole), positionsOf(sheet.headers, pair.part)];
    // A plain "name" can be either half.
    const [whole, part] = [found ?? name.position, own ?? name.position];
    if (whole === part || (found === undefined && own === undefined)) continue;
    const isPair = found !== undefined && own !== undefined;
    if (!needsBoth(sheet, name.position, whole, part, isPair, byCopy)) continue;
    const joined = joinNames(sheet, whole, part, pair.joint);
    if ((name.position === whole || name.position === part) && areDistinct(sheet.columns[name.position])) {
      // One column named these jobs in version 0.1.
      if (joined.some((cell, row) => cell === "" && sheet.columns[name.position][row] !== "")) continue;
      warnThatItCounts(sheet, name.position === part ? whole : part, "part of each job's name", context);
    }
    const position = sheet.add([whole, part], joined);
    fields.set("name", { ...name, position, rival: undefined });
    if (!fields.has(pair.key))
      fields.set(pair.key, { key: pair.key, column: TABLES.jobs[pair.key], rank: 1, position: whole });
    return;
  }
  if (topic !== undefined && topic !== name.position && !fields.has("group"))
    fields.set("group", { key: "group", column: TABLES.jobs.group, rank: 1, position: topic });
}

function areDistinct(cells: readonly Cell[]): boolean {
  const seen = new Set<Cell>();
  return cells.every((cell, row) => seen.add(cell).size > row);
}

function needsBoth(sheet: Sheet, name: number, whole: number, part: number, isPair: boolean, byCopy: boolean): boolean {
  const areNumbers = (position: number): boolean =>
    sheet.columns[position].every((cell) => WHOLE.test(String(cell)) || isSummaryLabel(String(cell)));
  const isHalf = name === whole || name === part;
  // An "index" of numbers only counts the rows.
  if (isPair && isHalf && areNumbers(part) && (!/index/i.test(sheet.headers[whole]) || !areNumbers(whole))) return true;
  if (!isHalf && !byCopy) return false;
  const names = new Set(sheet.columns[name]).size;
  if (isHalf && names === sheet.length) return false;
  const pairs = new Set(sheet.columns[whole].map((cell, row) => `${cell}\n${sheet.columns[part][row]}`)).size;
  return isHalf ? pairs > names : pairs < names;
}
