// The parts of an evaluation that the report on sizing a link shows too.
import type { ClassRow, NetworkEvaluation } from "../../scenarios/network/result.js";
import { groupBy, sum } from "../../src/numeric/arrays.js";
import type { Bounds } from "../../src/polymatroids/system.js";
import { formatCount, listNames, plural } from "../../src/text.js";
import { type Block, chart, paragraph, section, table } from "../blocks.js";
import { figure, percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";

/** Bounds whose ends differ by more than this factor decide nothing. */
const TOO_WIDE = 2;
const LINKS_DRAWN = 20;

export function describeBottleneck(
  model: NetworkEvaluation["model"],
  { link, classes }: NetworkEvaluation["bottleneck"],
): string {
  if (link !== null) return `the link ${link}`;
  return `${model === "network" ? "the access line" : "the shared capacity"} of ${listNames(classes, 4)}`;
}

/** One sentence: what fills first, and how far the traffic can grow. */
export function headroom({ model, load, bottleneck }: NetworkEvaluation): Inline {
  if (load === 0) return "There is no traffic, so each figure is that of a member alone.";
  return md`The bottleneck is **${describeBottleneck(model, bottleneck)}**, at load ${load}; it is full when all traffic grows by ${percent(1 / load - 1)}.`;
}

export function slowestFirst(classes: readonly ClassRow[]): ClassRow[] {
  return classes.toSorted((a, b) => (a.throughput ?? 0) - (b.throughput ?? 0));
}

function describeBounds({ tolerance, boundsRatio, classes, rank }: NetworkEvaluation): Inline {
  if (tolerance === undefined) return false;
  const within = `±${percent(tolerance)}`;
  if (!classes[0].bounds)
    return md`**No bounds.** With every capacity ${percent(tolerance)} lower, the traffic would overload it.`;
  const scope =
    rank === "random-assignment"
      ? md`The bounds hold for a drawn assignment whose ranks all lie within ${within} of their means. That is so only with high probability, and only in large systems.`
      : md`The bounds are proven for all capacities within ${within} of those given.`;
  if (boundsRatio && boundsRatio <= TOO_WIDE)
    return md`${scope} No high end is more than ${percent(boundsRatio - 1)} above its low end.`;
  const width = boundsRatio ? md`a high end is ${boundsRatio} times its low end` : "some have no finite high end";
  return md`**The bounds are too wide to be of use**: ${width}. They narrow with a lower tolerance or load. ${scope}`;
}

export function evaluationCertainty(evaluation: NetworkEvaluation): Inline[] {
  const { method, rank, notes } = evaluation;
  return [
    md`**Exact figures**, by ${method}.`,
    rank === "random-assignment" && "They are those of the mean rank function, not of any one drawn assignment.",
    describeBounds(evaluation),
    ...notes,
  ];
}

export function loadSection({ model, curves, load, classes, tolerance }: NetworkEvaluation): Block {
  if (!curves) return false;
  const [key, title] =
    model === "network"
      ? (["throughput", "Throughput of a user"] as const)
      : (["serviceRate", "Service rate of a job"] as const);
  const series = curves.map(({ name, points }) => ({
    name,
    points: points.map((point) => {
      // Bounds run away near full load, and would flatten the curves.
      const [low, high] = point.bounds?.[key] ?? [0, null];
      return { x: point.load, y: point[key], ...(high !== null && high <= TOO_WIDE * low && { low, high }) };
    }),
  }));
  const now = classes.find(({ name }) => name === curves[0].name)?.[key];
  return section(
    "As traffic grows",
    chart({
      type: "line",
      file: "load",
      title: `${title} against load${tolerance ? ", with bounds where they are of use" : ""}`,
      x: { title: "Load of the bottleneck", zero: true },
      y: { title: title },
      series,
      marks: now ? [{ x: load, y: now, label: "now" }] : [],
    }),
  );
}

export function linkSection({ links = [] }: NetworkEvaluation): Block {
  const sorted = links.toSorted((a, b) => b.load - a.load);
  const bars = sorted.slice(0, LINKS_DRAWN).map(({ name, load }) => ({ label: name, value: 100 * load }));
  const axis = { title: "Load (%)", ...(sorted[0]?.load <= 1 && { max: 100 }) };
  return section(
    "Links",
    bars.length > 1 && chart({ type: "bars", file: "links", title: "The most loaded links", axis, bars }),
    table(
      ["Link", "Capacity", "Traffic", "Load", "Holds users back"],
      sorted.map(({ name, capacity, traffic, load, constrains }) => [
        name,
        capacity,
        traffic,
        percent(load),
        load >= 1 ? "overloaded" : constrains ? "at times" : "never",
      ]),
    ),
  );
}

/** Classes with the same keys share a row, so that a table with one row a user reads like one with counts. */
function foldAlike(classes: readonly ClassRow[]): ClassRow[] {
  const alike = groupBy(classes, (row) => JSON.stringify([row.link, row.access, row.traffic, row.throughput]));
  return [...alike.values()].map((rows) => ({
    ...rows[0],
    name:
      rows.length > 2
        ? `${rows[0].name} and ${plural(rows.length - 1, "other")}`
        : listNames(rows.map(({ name }) => name)),
    count: sum(rows.map(({ count }) => count)),
  }));
}

export function classSections({ model, classes, stable }: NetworkEvaluation, units: Units): Block {
  const rows = foldAlike(slowestFirst(classes));
  const ifNetwork = (...cells: Inline[]): Inline[] => (model === "network" ? cells : []);
  const ifStable = (...cells: Inline[]): Inline[] => (stable ? cells : []);
  const range = ([low, high]: Bounds, write: (value: number) => string = figure): string =>
    high === null ? `${write(low)} or more` : `${write(low)} to ${write(high)}`;
  return [
    section(
      "Classes",
      stable &&
        paragraph(
          "Figures are for one member. Throughput is its mean rate while it is active. The service rate is that of one of its jobs, which share that rate.",
        ),
      table(
        [
          "Class",
          "Count",
          ...ifNetwork("Link", "Access"),
          "Traffic",
          ...ifStable("Throughput", "Service rate", "Mean jobs"),
        ],
        rows.map((row) => [
          row.name,
          formatCount(row.count),
          ...ifNetwork(row.link, row.access ?? null),
          row.traffic,
          ...ifStable(row.throughput, row.serviceRate, row.meanJobs),
        ]),
      ),
    ),
    section(
      "Bounds",
      table(
        ["Class", "Throughput", "Service rate", "Mean jobs", "Delay of a job of size 1"],
        rows.flatMap(({ name, bounds }) =>
          bounds
            ? [
                [
                  name,
                  range(bounds.throughput),
                  range(bounds.serviceRate),
                  range(bounds.meanJobs),
                  range(bounds.meanResponseTime, (time) => units.cell(time)),
                ],
              ]
            : [],
        ),
      ),
    ),
  ];
}

export function sharingAssumptions(model: NetworkEvaluation["model"]): Inline[] {
  const [member, jobs] = model === "network" ? ["user", "transfers (jobs)"] : ["member", "jobs"];
  return [
    `Each ${member} starts ${jobs} as an independent Poisson stream, and none is given up. Its traffic is their rate times their mean size; the law of the sizes does not matter.`,
    "Traffic, throughput and service rates are all in the unit of the capacities.",
    model === "network"
      ? "Capacity is shared by balanced fairness, and at once. That is close to what TCP does for long transfers, and optimistic for short ones."
      : "Capacity is shared by balanced fairness, within the limits that the rank function sets on each set of members.",
  ];
}
