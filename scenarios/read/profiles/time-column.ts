import type { Sheet } from "../sheet.js";
import { isTime, timeColumns } from "./times.js";

const ROWS_JUDGED = 20;

/** The column that gives each row's time. Several, such as a date and an hour, are joined into one. */
export function chooseTime(sheet: Sheet): number | undefined {
  const isFilled = (position: number): boolean => sheet.columns[position].some((cell) => cell !== "");
  const [first, second] = timeColumns(sheet.headers).filter(isFilled);
  if (first === undefined) {
    const holdsTimes = (position: number): boolean =>
      sheet.length > 0 && sheet.columns[position].slice(0, ROWS_JUDGED).every((cell) => isTime(String(cell)));
    return [0, 1].find((position) => position < sheet.columns.length && holdsTimes(position));
  }
  if (second !== first + 1) return first;
  const [days, hours] = [sheet.columns[first], sheet.columns[second]];
  const hourOf = new Map(days.map((day, row) => [day, hours[row]]));
  if (days.every((day, row) => hourOf.get(day) === hours[row])) return first;
  return sheet.add(
    [first, second],
    days.map((day, row) => `${day} ${hours[row]}`),
  );
}
