// Rates from two snapshots of counters, and what to do where a counter or both snapshots are missing.
import { InputError } from "../../src/errors.js";
import { groupBy, largest, sum } from "../../src/numeric/arrays.js";
import { formatCount } from "../../src/text.js";
import type { Findings } from "./findings.js";

export interface Snapshot<Value> {
  readonly file: string;
  readonly byJob: Map<string, Value>;
}

/** A count over this many times the fastest measured one was not made within the interval. */
export const PLAUSIBLE = 10;

/** At most two snapshots, the earlier first. Files that share no job, such as one a topic, are parts of one. */
export function joinSnapshots<Value>(parts: readonly Snapshot<Value>[]): Snapshot<Value>[] {
  const joined: Snapshot<Value>[] = [];
  for (const part of parts) {
    const names = [...part.byJob.keys()];
    const at = joined.findLastIndex(({ byJob }) => names.some((name) => byJob.has(name))) + 1;
    if (at > 1)
      throw new InputError(
        "This is a third snapshot of the counters.",
        "Give only the first and the last.",
        [],
        part.file,
      );
    if (joined[at]) for (const [name, value] of part.byJob) joined[at].byJob.set(name, value);
    else joined.push(part);
  }
  return joined;
}

/** The seconds between the snapshots, if there are two. */
export function intervalOf(
  snapshots: readonly Snapshot<unknown>[],
  interval: number | undefined,
  findings: Findings,
): number | undefined {
  if (snapshots.length === 2) {
    if (interval !== undefined) return interval;
    const mend = `Add --interval with the seconds from ${snapshots[0].file} to this one.`;
    throw new InputError("A snapshot of counters does not say when it was taken.", mend, [], snapshots[1].file);
  }
  if (snapshots.length === 1)
    findings.warn(`${snapshots[0].file}: one snapshot of a counter gives no rate. Add a later one, with --interval.`);
  else if (interval !== undefined) findings.warn("--interval changes nothing, as no file holds counters.");
}

/** Counts the counters that rose and fell, to tell snapshots in the wrong order from a restart. */
export class Direction {
  private readonly rose = { counters: 0, groups: new Set<string>() };
  private readonly fell = { counters: 0, groups: new Set<string>() };

  add(group: string, change: number): void {
    if (change === 0) return;
    const side = change > 0 ? this.rose : this.fell;
    side.counters++;
    side.groups.add(group);
  }

  check([earlier, later]: readonly Snapshot<unknown>[]): void {
    const { rose, fell } = this;
    if (fell.counters <= 2 * rose.counters || fell.groups.size <= rose.groups.size) return;
    const problem = `Of the counters that changed since ${earlier.file}, ${formatCount(fell.counters)} went back and ${formatCount(rose.counters)} rose.`;
    const mend =
      "Give the earlier snapshot first. If it is first, the counters started again between them: take both again.";
    throw new InputError(problem, mend, [], later.file);
  }
}

export interface Reading {
  readonly group: string;
  /** Undefined where no counter is in both snapshots without going back. */
  readonly rate?: number;
  /** The rate if the later count was all made within the interval. */
  readonly sinceZero?: number;
}

export const GAP_RULE = "the mean rate of its measured neighbours or, with none, its later count over the interval";

/** Every job's rate. A count that cannot be the interval's is a lifetime's, and says nothing: that job gets 0. */
export function fillGaps(readings: readonly Reading[]): number[] {
  const measured = readings.filter(({ rate }) => rate !== undefined);
  if (measured.length === readings.length) return readings.map(({ rate = 0 }) => rate);
  const ratesOf = (some: readonly Reading[]): number[] => some.map(({ rate = 0 }) => rate);
  const means = new Map(
    [...groupBy(measured, ({ group }) => group)].map(([group, own]) => [group, sum(ratesOf(own)) / own.length]),
  );
  const most = PLAUSIBLE * largest(ratesOf(measured));
  return readings.map(
    ({ group, rate, sinceZero = 0 }) => rate ?? means.get(group) ?? (sinceZero <= most ? sinceZero : 0),
  );
}
