// Which key a header stands for.
import { type Column, RESOURCE, TABLES, type TableName } from "./columns.js";
import { bracketed } from "./units/amount.js";
import { UNIT_KEYS } from "./units/scenario-units.js";
import { bytesIn } from "./units/size.js";

export interface Match {
  readonly key: string;
  readonly column: Column;
  /** 0 for the key's own name. */
  readonly rank: number;
}

/** The rank from which a header is one that version 0.1 ignored. */
export const LATER = 100;

const BRACKETS = /[([][^()[\]]*[)\]]/g;
const SIZE_SUFFIX = /(?:in)?([kmgtp]i?b|bytes)$/;

/** A header in lower case, with no spaces, punctuation or unit in brackets. */
export function plainHeader(header: string): string {
  const text = header.slice(0, 200).replace(BRACKETS, "").toLowerCase();
  return text.replace(/[^\p{L}\p{N}]/gu, "");
}

/** The bytes in the unit that a header names, as "size (GB)" and "disk_gib" do. */
export function sizeUnitIn(header: string, { column }: Pick<Match, "column">): number | undefined {
  const unit = bracketed(header) ?? (column === RESOURCE ? "" : SIZE_SUFFIX.exec(plainHeader(header))?.[1]) ?? "";
  return /b/i.test(unit) || /^.i$/.test(unit) ? bytesIn(unit) : undefined;
}

const spellings = new Map<TableName, Map<string, Match>>();

function spellingsOf(list: TableName): Map<string, Match> {
  const known = spellings.get(list) ?? new Map<string, Match>();
  if (known.size > 0) return known;
  for (const [key, column] of Object.entries<Column>(TABLES[list])) {
    for (const [i, word] of column.later.entries()) known.set(word, { key, column, rank: LATER + i });
    for (const [rank, word] of [plainHeader(key), ...column.synonyms].entries()) known.set(word, { key, column, rank });
  }
  spellings.set(list, known);
  return known;
}

export function matchHeader(header: string, list: TableName): Match | undefined {
  const [known, plain] = [spellingsOf(list), plainHeader(header)];
  const match = matchResource(header, list) ?? known.get(plain);
  if (match) return match;
  const stem = plain.replace(SIZE_SUFFIX, "");
  const size = known.get(list === "servers" && stem === "capacity" ? "storage" : stem);
  return size?.column.kind === "size" ? { ...size, rank: LATER + size.rank } : undefined;
}

/** `limits.memory` or `uses.memory`. The name keeps its letter case only where the header has that very form. */
function matchResource(header: string, list: TableName): Match | undefined {
  if (list !== "servers" && list !== "jobs") return undefined;
  const map = UNIT_KEYS.resources[list];
  const [, prefix, rest] = /^(limits?|uses)[\s.:_]+(.+)$/is.exec(header) ?? [];
  if (prefix === undefined || !map.startsWith(prefix.toLowerCase())) return undefined;
  const name = sizeUnitIn(header, { column: RESOURCE }) ? rest.replace(BRACKETS, "").trim() : rest;
  const isExact = header.startsWith(`${map}.`);
  return name
    ? { key: `${map}.${isExact ? name : name.toLowerCase()}`, column: RESOURCE, rank: isExact ? 0 : 1 }
    : undefined;
}

/** The positions of the headers with one of some plain spellings. */
export function positionsOf(headers: readonly string[], spelling: RegExp): number[] {
  return headers.flatMap((header, position) => (spelling.test(plainHeader(header)) ? [position] : []));
}
