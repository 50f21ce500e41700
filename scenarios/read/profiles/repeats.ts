import type { InputError } from "../../../src/errors.js";
import { largest } from "../../../src/numeric/arrays.js";
import { quote } from "../../suggest.js";
import type { Sheet } from "../sheet.js";

/** A row whose job and time an earlier row has, or -1. A set of all the pairs would take ten times the memory. */
export function findRepeat(jobOf: Int32Array, timeOf: Int32Array): number {
  if (jobOf.length === 0) return -1;
  const first = new Int32Array(largest(jobOf) + 1).fill(-1);
  const next = new Int32Array(jobOf.length);
  for (let row = jobOf.length - 1; row >= 0; row--) {
    next[row] = first[jobOf[row]];
    first[jobOf[row]] = row;
  }
  const lastJobAt = new Int32Array(largest(timeOf) + 1).fill(-1);
  for (let job = 0; job < first.length; job++) {
    for (let row = first[job]; row >= 0; row = next[row]) {
      if (lastJobAt[timeOf[row]] === job) return row;
      lastJobAt[timeOf[row]] = job;
    }
  }
  return -1;
}

export function repeated(sheet: Sheet, row: number, job: string, time: string): InputError {
  return sheet.refuse(`${quote(job)} has a row for ${quote(time)} above.`, "Keep one, or add them up.", row);
}
