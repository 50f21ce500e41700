// The layout in which profiles are written: a row for each job and key, and a column a profile. An empty cell there
// leaves the job out of the profile, so any list of profiles reads back as it was.
import { quote } from "../../suggest.js";
import type { TableContext } from "../context.js";
import type { Cell } from "../formats/grid.js";
import type { Sheet } from "../sheet.js";
import { enumerate, headerLabels, rateField, readLabels, readRates } from "./rates.js";
import { PROFILE_KEYS, type RateKey, Series } from "./series.js";

export const WRITTEN_HEADERS = ["job", "rate or writeRate"] as const;

export function isWrittenLayout(headers: readonly Cell[]): boolean {
  return headers.length > 2 && WRITTEN_HEADERS.every((header, position) => header === headers[position]);
}

export function readWritten(sheet: Sheet, context: TableContext): Series {
  const { names, indexOf } = enumerate(readLabels(sheet, 0));
  const keys = readLabels(sheet, 1) as RateKey[];
  const seen = new Set<string>();
  for (const [row, key] of keys.entries()) {
    if (!Object.hasOwn(PROFILE_KEYS, key))
      throw sheet.refuse(`Got ${quote(key)}.`, 'Give "rate" or "writeRate".', row, 1);
    if (seen.add(`${key} ${indexOf[row]}`).size === row)
      throw sheet.refuse(`The job has a ${key} above.`, "Keep one.", row, 0);
  }
  const positions = [...sheet.headers.keys()].slice(2);
  const series = new Series(sheet.file, names, headerLabels(sheet, positions), context.warn);
  for (const [profile, position] of positions.entries()) {
    // A profile's name is no unit.
    sheet.headers[position] = String(position + 1);
    readRates(sheet, rateField(position), context).forEach((rate, row) => {
      series.put(keys[row], indexOf[row], profile, rate);
    });
  }
  return series;
}
