// Makes one job of the rows that share a name: its copies, its times, or both.
import { plural } from "../../../src/text.js";
import type { Warn } from "../../source.js";
import { quote } from "../../suggest.js";
import type { Values } from "../entries.js";
import type { Fields } from "../fields.js";
import { enumerate, readLabels } from "../profiles/rates.js";
import { findRepeat, repeated } from "../profiles/repeats.js";
import { Series } from "../profiles/series.js";
import { listTimes } from "../profiles/times.js";
import type { Sheet } from "../sheet.js";
import { choose, chooseOrigins, joinCopies, listCopies, meanWork } from "./choose.js";

export interface Shape {
  /** The column of times, in the long form. */
  readonly time?: number;
  /** The columns of rates, with a column a time, and the names of their profiles. */
  readonly wide?: { readonly positions: readonly number[]; readonly names: readonly string[] };
  readonly byCopy: boolean;
  readonly role?: number;
}

export interface Merged {
  /** Each key's value for each job, but for the rates. */
  readonly values: Values;
  /** The row that speaks for each job: its primary's, at its latest time. */
  readonly origins: number[];
  readonly series: Series;
}

export function mergeRows(sheet: Sheet, fields: Fields, rows: Values, shape: Shape, warn: Warn): Merged {
  const { names, indexOf: jobOf } = enumerate(rows.get("name") as string[]);
  const { names: times, timeOf } =
    shape.time === undefined
      ? { names: [""], timeOf: new Int32Array(sheet.length) }
      : listTimes(readLabels(sheet, shape.time));
  const again = names.length < sheet.length ? findRepeat(jobOf, timeOf) : -1;
  if (again >= 0 && !shape.byCopy) {
    if (shape.time !== undefined) throw repeated(sheet, again, names[jobOf[again]], times[timeOf[again]]);
    throw sheet.refuse(
      `The name ${quote(names[jobOf[again]])} is repeated.`,
      "Give each job one row and its own name.",
      again,
    );
  }
  const origins = chooseOrigins(sheet, jobOf, timeOf, names, shape.role);
  const series = new Series(sheet.file, names, shape.wide?.names ?? times, warn);
  const add = (key: "rate" | "writeRate", figures: readonly unknown[], position: number, profile?: number): void => {
    for (let row = 0; row < figures.length; row++) {
      // A figure that is merged over a job's copies is the whole job's. Every copy counts each write.
      const isRepeat =
        again >= 0 &&
        sheet.grid.repeats?.(sheet.lines[row], position) &&
        jobOf[row] === jobOf[row - 1] &&
        timeOf[row] === timeOf[row - 1];
      if (!isRepeat)
        series.put(key, jobOf[row], profile ?? timeOf[row], Number(figures[row]), key === "rate" ? "sum" : "most");
    }
  };
  for (const [profile, position] of shape.wide?.positions.entries() ?? [])
    add("rate", sheet.columns[position], position, profile);

  const values: Values = new Map([["name", names]]);
  for (const [key, all] of rows) {
    const position = fields.get(key)?.position ?? -1;
    if (key === "name" || position < 0) continue;
    if (key === "rate" || key === "writeRate") {
      if (shape.wide) values.set(key, joinCopies(all, jobOf, names.length, key));
      else add(key, all, position);
    } else if (key === "servers" && again >= 0)
      values.set(key, listCopies(sheet, all as string[][], jobOf, timeOf, origins, position));
    else if (key === "work") values.set(key, meanWork(all, rows.get("rate") ?? [], jobOf, origins));
    else {
      const { chosen, differs } = choose(all, jobOf, origins);
      values.set(key, chosen);
      // The copies of a shard are never quite the same size.
      if (differs >= 0 && !(key === "size" && shape.time === undefined)) {
        const taken = shape.time === undefined ? "first copy's" : "latest";
        warn(
          `${sheet.place(differs, position)}: the rows of ${quote(names[jobOf[differs]])} differ here. Each job took its ${taken}.`,
        );
      }
    }
  }
  if (again >= 0) {
    if (shape.role !== undefined) sheet.used.add(shape.role);
    warn(
      `${sheet.file}: read ${plural(sheet.length, "row")} as the copies of ${plural(names.length, "job")}, and added up their reads.`,
    );
  }
  return { values, origins, series };
}
