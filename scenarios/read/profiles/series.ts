// Each job's rate in each profile, whatever the layout that it came in.
import { LimitError } from "../../../src/errors.js";
import { formatCount, listNames, plural } from "../../../src/text.js";
import { INPUT_LIMITS } from "../../limits.js";
import type { Warn } from "../../source.js";
import { quote } from "../../suggest.js";
import { setKey, type Tree } from "../../tree.js";
import type { Table } from "../context.js";
import { isTimeline } from "./times.js";

export type RateKey = "rate" | "writeRate";

export const PROFILE_KEYS = { rate: "rates", writeRate: "writeRates" } as const;

export class Series {
  /** By job and then by profile. NaN is a gap. */
  private readonly values = new Map<RateKey, Float64Array>();
  private readonly names: string[];

  constructor(
    private readonly file: string,
    readonly jobs: readonly string[],
    names: readonly string[],
    private readonly warn: Warn,
  ) {
    if (jobs.length * names.length > INPUT_LIMITS.profileRates) {
      const size = `${plural(jobs.length, "job")} in ${plural(names.length, "profile")}`;
      const problem = `${size} make more than ${formatCount(INPUT_LIMITS.profileRates)} rates.`;
      throw new LimitError(problem, "Export it at a coarser step of time.", [], file);
    }
    // The hour in which clocks go back comes twice.
    const seen = new Map<string, number>();
    this.names = names.map((name) => {
      const times = (seen.get(name) ?? 0) + 1;
      seen.set(name, times);
      if (times === 2) warn(`${file}: ${quote(name)} comes again, so the second is called ${quote(`${name} (2)`)}.`);
      return times > 1 ? `${name} (${times})` : name;
    });
  }

  /** Joins a figure to any that is there already. A gap adds nothing. */
  put(key: RateKey, job: number, profile: number, figure: number, join: "sum" | "most" = "sum"): void {
    if (Number.isNaN(figure)) return;
    const values = this.values.get(key) ?? this.start(key);
    const at = job * this.names.length + profile;
    if (Number.isNaN(values[at])) values[at] = figure;
    else values[at] = join === "sum" ? values[at] + figure : Math.max(values[at], figure);
  }

  /** A job's mean over the profiles in which it has a figure. */
  mean(key: RateKey, job: number): number | undefined {
    let [total, count] = [0, 0];
    for (const figure of this.row(key, job)) if (!Number.isNaN(figure)) [total, count] = [total + figure, count + 1];
    return count > 0 ? total / count : undefined;
  }

  /** Fills the gaps of a timeline, and says how any gap is filled. `own` names what a job left out of a profile has. */
  fillGaps(own: string): void {
    const { file, jobs, names, warn } = this;
    const isOrdered = isTimeline(names);
    let [gaps, first] = [0, ""];
    for (const key of this.values.keys()) {
      for (const job of jobs.keys()) {
        const row = this.row(key, job);
        const missing = row.reduce((count, figure) => count + Number(Number.isNaN(figure)), 0);
        if (missing === 0 || missing === row.length) continue;
        gaps += missing;
        first ||= `${quote(jobs[job])} at ${quote(names[row.findIndex(Number.isNaN)])}`;
        if (isOrdered) interpolate(row);
      }
    }
    const how = isOrdered ? "from the job's rates just before and after" : `with ${own}`;
    if (gaps > 0)
      warn(`${file}: filled ${plural(gaps, "gap")} ${how}, first ${first}. Write 0 where there was no traffic.`);
  }

  warnOfMissing(all: ReadonlySet<string>): void {
    const given = new Set(
      this.jobs.filter((_, job) => (this.mean("rate", job) ?? this.mean("writeRate", job)) !== undefined),
    );
    const missing = [...all].filter((name) => !given.has(name)).map(quote);
    if (missing.length > 0)
      this.warn(`${this.file}: no figures for ${listNames(missing)}, so each keeps its own rate throughout.`);
  }

  toTable(): Table {
    const { file, jobs, names } = this;
    const rows = names.map((name, profile): Tree => {
      const entry: Tree = { name };
      for (const [key, values] of this.values) {
        let rates: Tree | undefined;
        for (let job = 0; job < jobs.length; job++) {
          const figure = values[job * names.length + profile];
          if (Number.isNaN(figure)) continue;
          rates ??= {};
          setKey(rates, jobs[job], figure);
        }
        if (rates) entry[PROFILE_KEYS[key]] = rates;
      }
      return entry;
    });
    return { rows, locate: locator(file, names) };
  }

  private start(key: RateKey): Float64Array {
    const values = new Float64Array(this.jobs.length * this.names.length).fill(Number.NaN);
    this.values.set(key, values);
    return values;
  }

  private row(key: RateKey, job: number): Float64Array {
    const { length } = this.names;
    return this.values.get(key)?.subarray(job * length, (job + 1) * length) ?? new Float64Array(0);
  }
}

function locator(file: string, names: readonly string[]): Table["locate"] {
  return ([profile, , job]) => {
    const name = names[Number(profile)];
    return [file, name !== undefined && `profile ${quote(name)}`, job !== undefined && `job ${quote(job)}`]
      .filter(Boolean)
      .join(", ");
  };
}

/** Draws a straight line across each gap, and a level one at the ends. */
function interpolate(row: Float64Array): void {
  let last = -1;
  for (let next = 0; next < row.length; next++) {
    if (Number.isNaN(row[next])) continue;
    for (let at = last + 1; at < next; at++)
      row[at] = last < 0 ? row[next] : row[last] + ((row[next] - row[last]) * (at - last)) / (next - last);
    last = next;
  }
  row.fill(row[last], last + 1);
}
