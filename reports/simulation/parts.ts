// Sentences that the reports of all simulations share.
import type { AnalyticBasis, SimulatedService } from "../../scenarios/simulation/index.js";
import type { SimulatedDelay } from "../../src/simulation/pool-experiment.js";
import type { RunSummary } from "../../src/simulation/run-summary.js";
import { formatCount, formatNumber, listNames, plural } from "../../src/text.js";
import type { BarChart, Point } from "../chart.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { pointOf } from "../pool/charts.js";
import { relativeTo } from "../search.js";

export type Figure = number | null | undefined;

/** What every simulated design says of its run. */
interface Ran {
  readonly stable: boolean | null;
  readonly run: RunSummary;
  readonly reason?: string;
  readonly analytic: AnalyticBasis | null;
  readonly notes: readonly string[];
}

/** "exponential", or "lognormal (cv 2)". */
export function lawName({ kind, cv }: SimulatedService): string {
  if (kind === "exponential" || kind === "deterministic") return kind;
  return `${kind === "erlang" ? "Erlang" : kind} (cv ${formatNumber(Number(cv.toPrecision(3)))})`;
}

export function lawAssumption(services: readonly SimulatedService[]): Inline {
  const names = [...new Set(services.map(lawName))];
  const gloss = names.some((name) => name.includes("(cv")) && " The cv is their standard deviation over their mean.";
  return [
    md`Job sizes are drawn independently, from ${names.length > 1 ? "each row's law" : `one law: ${names[0]}`}.`,
    gloss,
    services.some(({ kind }) => kind === "empirical") &&
      " A table of sizes gives only their shape: it is scaled to the mean that the scenario sets.",
  ];
}

export const WRITES_ASSUMPTION =
  "A write goes to each of its job's copies in turn, and its time is the sum. Percentiles and waits are those of reads.";

type Times = Partial<Pick<SimulatedDelay, "meanResponseTime" | "meanReadTime" | "meanWriteTime">>;

/** Without writes, every request is a read. */
export function readTime(of: Times & { readonly halfWidth?: Times }, units: Units): string {
  const key = of.meanReadTime === undefined ? "meanResponseTime" : "meanReadTime";
  return units.cell(of[key], of.halfWidth?.[key]);
}

export function writeTime(of: Times & { readonly halfWidth?: Times }, units: Units): string {
  return units.cell(of.meanWriteTime, of.halfWidth?.meanWriteTime);
}

/** The percentiles that any row has, in rising order. */
export function percentileLevels(rows: readonly Pick<SimulatedDelay, "percentiles">[]): string[] {
  const levels = new Set(rows.flatMap(({ percentiles = {} }) => Object.keys(percentiles)));
  return [...levels].sort((a, b) => Number(a) - Number(b));
}

/** The heading for the formulas' values, which may be called exact only where they hold and were not sampled. */
export function analyticLabel(analytic: AnalyticBasis): string {
  if (!analytic.applies) return "Model";
  return analytic.exact ? "Exact" : "Model, sampled";
}

/** "+1.2%": how far a value lies from a reference. */
export function change(value: Figure, reference: Figure, halfWidth?: Figure): string | null {
  if (typeof value !== "number" || !reference) return null;
  return signedPercent(value / reference - 1, typeof halfWidth === "number" ? halfWidth / reference : undefined);
}

export function signedPercent(share: number, halfWidth?: Figure): string {
  return (share > 0 ? "+" : "") + roughPercent(share, halfWidth);
}

/** A change is itself noisy, so it gets three digits. */
export function roughPercent(share: number, halfWidth?: Figure): string {
  return percent(Number(share.toPrecision(3)), halfWidth);
}

/** One sentence on how a simulated figure stands to the formula's. `shown` is the latter, written with its unit. */
export function againstFormula(
  analytic: AnalyticBasis,
  { value, halfWidth, reference, shown }: { value: number; halfWidth: Figure; reference: Figure; shown: Inline },
): Inline {
  const assumes = listNames(analytic.assumes);
  if (typeof reference !== "number") return !analytic.applies && md`With ${assumes} it would not be stable.`;
  if (!analytic.applies)
    return md`That is ${relativeTo(value, reference)} the model's ${shown}, which assumes ${assumes}.`;
  const what = analytic.exact ? md`The exact value, ${shown},` : md`The model's own estimate, ${shown},`;
  if (typeof halfWidth !== "number") return md`${what} has no interval to be set against.`;
  const widths = Math.abs(value - reference) / halfWidth;
  if (!(widths > 1)) return md`${what} lies inside that interval.`;
  return widths < 1.5
    ? md`${what} lies just outside that interval, as it does in one run of twenty.`
    : md`${what} lies outside that interval; trust it over this run.`;
}

export function tooShortAnswer(designs: readonly Pick<Ran, "run">[]): Inline {
  const short = designs.filter(({ run }) => run.tooShort).length;
  const which = designs.length > 1 && md` for ${short} of the ${designs.length}`;
  return short > 0 && md`**The run is too short**${which} to rely on; see below.`;
}

export function runCertainty({ stable, run, analytic, notes }: Ran): Inline[] {
  if (stable === false) {
    const basis =
      run.stabilityBasis === "capacity"
        ? md`**Certain.** This follows from the scenario alone, so no run was needed.`
        : md`**Observed** in ${run.replications} independent replications. A system within a fraction of a percent of its limit can look the same.`;
    return [basis, ...notes];
  }
  return [
    run.jobs > 0 &&
      md`**Estimated** by simulation: ${plural(run.jobs, "job")} in ${plural(run.replications, "independent replication")}, each after a warm-up of ${formatCount(run.warmupJobs)} jobs. Each ± gives a 95% interval.`,
    ...run.warnings.map((warning) => md`**Too short.** ${warning}`),
    stable &&
      run.stabilityBasis === "observation" &&
      "No lasting growth was seen. That is evidence of stability, not proof.",
    analytic?.stable &&
      md`The figures under "${analyticLabel(analytic)}" are computed without simulation. Method: ${analytic.method}.`,
    ...notes,
  ];
}

/** The points on certainty of several designs, with each remark made once. */
export function studyCertainty(designs: readonly (Ran & { readonly name: string })[]): Inline[] {
  const remarks = new Map<string, string[]>();
  for (const { name, run, reason, notes } of designs) {
    const own = [
      ...(reason ? [`Unstable. ${reason}`] : []),
      ...(run.tooShort ? [`Too short. ${run.warnings.join(" ")}`] : []),
      ...notes,
    ];
    for (const remark of own) remarks.set(remark, [...(remarks.get(remark) ?? []), name]);
  }
  const most = Math.max(...designs.map(({ run }) => run.jobs));
  return [
    md`**Estimated** by simulation, with up to ${plural(most, "job")} for each candidate, counted after a warm-up. Each ± gives a 95% interval.`,
    "All candidates draw on the same random numbers, which can make a difference sharper than its two terms.",
    ...[...remarks].map(([remark, names]) =>
      names.length === designs.length ? remark : md`**${listNames(names, 4)}:** ${remark}`,
    ),
  ];
}

/** A bar, or nothing for a figure that does not exist. */
export function bar(label: string, value: Figure, halfWidth: Figure, factor = 1, group?: string): BarChart["bars"] {
  if (typeof value !== "number") return [];
  return [
    { label, group, value: value * factor, ...(typeof halfWidth === "number" && { halfWidth: halfWidth * factor }) },
  ];
}

/** Points at x = 0, 1, 2 and so on, each with its interval. */
export function pointsWithIntervals(values: readonly Figure[], halfWidths?: readonly Figure[] | null): Point[] {
  return values.map((y, x) => pointOf(x, y ?? null, halfWidths?.[x]));
}

/** What a study's "Model" column holds. */
export function modelGloss(designs: readonly Ran[]): Inline {
  if (!designs.some(({ analytic }) => analytic)) return false;
  const assumed = [...new Set(designs.flatMap(({ analytic }) => analytic?.assumes ?? []))];
  const caveat = assumed.length > 0 && md`, which assume ${listNames(assumed)}`;
  return md`The model's values come from the formulas${caveat}.`;
}
