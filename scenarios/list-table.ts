// A scenario's list as the table that reads back as that list.
import { textToCell } from "./cell-text.js";
import type { ListInTable } from "./design-names.js";
import { INPUT_LIMITS } from "./limits.js";
import type { DesignTable } from "./outcome.js";
import { matchHeader } from "./read/match.js";
import { PROFILE_KEYS } from "./read/profiles/series.js";
import { WRITTEN_HEADERS } from "./read/profiles/written.js";
import { isTree, type Tree } from "./tree.js";
import { escapeUnprintable } from "./write.js";

type Value = DesignTable["rows"][number][number];

/** Undefined if the list holds what no table can, such as an empty map. */
export function listToTable(list: ListInTable, entries: readonly Tree[], file: string): DesignTable | undefined {
  if (list === "profiles") return profilesToTable(entries, file);
  const positions = new Map<string, number>([["name", 0]]);
  let isWhole = true;
  const rows = entries.map((entry) => {
    const row = new Array<Value>(positions.size);
    const put = (key: string, value: unknown): void => {
      if (!positions.has(key)) positions.set(key, positions.size);
      const isJson = Array.isArray(value) && typeof value[0] !== "string";
      row[positions.get(key) as number] = isJson ? escapeUnprintable(JSON.stringify(value)) : (value as Value);
    };
    for (const key of Object.keys(entry)) {
      const value = entry[key];
      if (value === undefined || positions.size > INPUT_LIMITS.columns) continue;
      if (!isTree(value) || Array.isArray(value)) put(key, value);
      else if (Object.keys(value).length === 0) isWhole = false;
      else for (const [inner, one] of Object.entries(value)) put(`${key}.${inner}`, one);
    }
    return row;
  });
  const columns = [...positions.keys()];
  const readsBack = (key: string): boolean => textToCell(key) === key && matchHeader(key, list)?.key === key;
  const fits = columns.length <= INPUT_LIMITS.columns && columns.length * rows.length <= INPUT_LIMITS.cells;
  if (!isWhole || !fits || !columns.every(readsBack)) return undefined;
  for (const row of rows) row.length = columns.length;
  return { file, columns, rows };
}

function profilesToTable(profiles: readonly Tree[], file: string): DesignTable | undefined {
  if (profiles.length + WRITTEN_HEADERS.length > INPUT_LIMITS.profileColumns) return undefined;
  const rows: Value[][] = [];
  const jobs = new Set<string>();
  for (const [key, map] of Object.entries(PROFILE_KEYS)) {
    const byJob = new Map<string, Value[]>();
    for (const [p, profile] of profiles.entries()) {
      const rates = profile[map] as Record<string, number> | undefined;
      const names = Object.keys(rates ?? {});
      if (rates && (names.length === 0 || names.includes(""))) return undefined;
      for (const job of names) {
        let row = byJob.get(job);
        if (!row) {
          if (jobs.add(job).size * profiles.length > INPUT_LIMITS.profileRates) return undefined;
          row = [job, key, ...new Array<Value>(profiles.length)];
          byJob.set(job, row);
          rows.push(row);
        }
        row[WRITTEN_HEADERS.length + p] = rates?.[job];
      }
    }
  }
  const columns = [...WRITTEN_HEADERS, ...profiles.map(({ name }) => String(name))];
  return rows.length > 0 ? { file, columns, rows } : undefined;
}
