import type { PoolSimulation } from "../../scenarios/simulation/index.js";
import { listNames } from "../../src/text.js";
import { type Block, chart, paragraph, type ReportParts, section, table } from "../blocks.js";
import type { Point } from "../chart.js";
import { figure, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { caseKinds, caseSections, worstCase } from "./cases.js";
import {
  bar,
  lawName,
  modelGloss,
  percentileLevels,
  pointsWithIntervals,
  readTime,
  roughPercent,
  signedPercent,
  studyCertainty,
  tooShortAnswer,
  writeTime,
} from "./parts.js";
import { poolAssumptions } from "./pool.js";
import { targetsAnswer, targetsSection } from "./target.js";

type Entry = NonNullable<PoolSimulation["candidates"]>[number];

/** Pools simulated side by side. */
export function poolStudyReport(entries: readonly Entry[], units: Units): ReportParts {
  const { label, factor } = units.scale(entries.find(({ stable }) => stable)?.meanResponseTime ?? 1);
  const bars = entries.flatMap(({ name, meanResponseTime, halfWidth }) =>
    bar(name, meanResponseTime, halfWidth.meanResponseTime, factor),
  );
  const axis = { title: `Mean response time (${label})` };
  return {
    title: "Pools simulated side by side",
    answer: answer(entries, units),
    certainty: studyCertainty(entries),
    body: [
      section(
        "Candidates",
        bars.length > 0 && chart({ type: "bars", file: "response-times", title: "Mean response time", axis, bars }),
        candidateTable(entries, units),
        paragraph(
          entries.some(({ difference }) => difference) &&
            md`The change is from the first candidate at the same load${entries.some(({ meanWriteTime }) => meanWriteTime) && ", counting each write once"}.`,
          modelGloss(entries),
        ),
      ),
      targetsSection(entries, units),
      caseSections(entries, units),
      countSection(entries),
    ],
    assumptions: poolAssumptions(entries),
  };
}

/** The change in mean response time from the entry's reference, as a share of it. */
function changeOf({ difference }: Entry, entries: readonly Entry[]): { share: number; halfWidth: number } | undefined {
  const reference = entries.find(({ name }) => name === difference?.from)?.meanResponseTime;
  const [value, halfWidth] = [difference?.meanResponseTime, difference?.halfWidth.meanResponseTime];
  if (!reference || typeof value !== "number" || typeof halfWidth !== "number") return undefined;
  return { share: value / reference, halfWidth: halfWidth / reference };
}

function answer(entries: readonly Entry[], units: Units): Inline[] {
  // Only candidates at one load are ranked against each other.
  const groups = entries
    .filter(({ difference }) => !difference)
    .map((first) => entries.filter((entry) => entry === first || entry.difference?.from === first.name));
  const verdicts = groups.slice(0, 3).map((group): Inline => {
    const [best] = group
      .filter(({ meanResponseTime }) => meanResponseTime !== null)
      .sort((a, b) => (a.meanResponseTime ?? 0) - (b.meanResponseTime ?? 0));
    if (!best) return false;
    const time = units.time(best.meanResponseTime, best.halfWidth.meanResponseTime);
    // Each candidate's worst profile may have another load.
    const where = (groups.length > 1 || !caseKinds(group)) && md`At load ${best.load}, `;
    if (group.length === 1) return md`${where}**${best.name}** has a mean response time of ${time}.`;
    const change = changeOf(best, entries);
    const gain =
      change &&
      (-change.share > change.halfWidth
        ? md`, ${roughPercent(-change.share, change.halfWidth)} less than ${group[0].name}`
        : md`, but the run cannot tell it from ${group[0].name}`);
    return md`${where}**${best.name}** has the lowest mean response time, ${time}${gain}.`;
  });
  const unstable = entries.filter(({ stable }) => stable === false).map(({ name }) => name);
  return [
    ...verdicts,
    caseKinds(entries) && `Each is judged by its worst ${caseKinds(entries)}.`,
    targetsAnswer(entries, units),
    unstable.length > 0 && md`**The queues keep growing** for ${listNames(unstable, 4)}.`,
    tooShortAnswer(entries),
  ];
}

type Column = readonly [title: string, cell: (entry: Entry) => Inline];

/** Shown only where the candidates differ in them. */
const SETTINGS: readonly Column[] = [
  ["Load", ({ load }) => figure(load)],
  ["Policy", ({ policy }) => policy],
  ["Job sizes", ({ service }) => lawName(service)],
];

function candidateTable(entries: readonly Entry[], units: Units): Block {
  const meanOf = (of: Entry | Entry["analytic"]): Inline =>
    of?.stable === false ? "unstable" : units.cell(of?.meanResponseTime, of?.halfWidth?.meanResponseTime);
  const changeCell = (entry: Entry): Inline => {
    const change = changeOf(entry, entries);
    return change ? signedPercent(change.share, change.halfWidth) : null;
  };
  const columns: Column[] = [
    ["Candidate", ({ name }) => name],
    ...SETTINGS.filter(([, cell]) => new Set(entries.map(cell)).size > 1),
    ["Mean response time", meanOf],
  ];
  if (entries.some(({ difference }) => difference)) columns.push(["Change", changeCell]);
  if (caseKinds(entries)) columns.push(["Worst in", (entry) => worstCase(entry) || null]);
  if (entries.some(({ analytic }) => analytic)) columns.push(["Model", ({ analytic }) => meanOf(analytic)]);
  if (entries.some(({ meanWriteTime }) => meanWriteTime !== undefined)) {
    columns.push(["Read", (entry) => readTime(entry, units)], ["Write", (entry) => writeTime(entry, units)]);
  }
  for (const p of percentileLevels(entries)) {
    columns.push([`p${p}`, ({ percentiles, halfWidth }) => units.cell(percentiles?.[p], halfWidth.percentiles?.[p])]);
  }
  const titles = columns.map(([title]) => title);
  const rows = entries.map((entry) => columns.map(([, cell]) => cell(entry)));
  return table(titles, rows, { most: rows.length });
}

function countSection(entries: readonly Entry[]): Block {
  const gaps = entries.flatMap(({ name, stable, difference }) => {
    const law = difference?.cumulativeDistribution;
    if (!law || !stable || law[0] === null) return [];
    const points = pointsWithIntervals(law, difference.halfWidth.cumulativeDistribution);
    return [{ name, from: difference.from, points }];
  });
  const rows = gaps.map(({ name, from, points }) => {
    const widest = points.reduce((most, point) => (Math.abs(point.y ?? 0) > Math.abs(most.y ?? 0) ? point : most));
    const count = (test: (point: Point) => boolean): string => `${points.filter(test).length} of ${points.length}`;
    const halfWidth = typeof widest.high !== "number" ? null : widest.high - (widest.y ?? 0);
    return [
      name,
      from,
      figure(widest.y, halfWidth),
      widest.x,
      count(({ low }) => (low ?? 0) > 0),
      count(({ high }) => (high ?? 0) < 0),
    ];
  });
  return (
    gaps.length > 0 &&
    section(
      "Jobs present",
      paragraph(
        "The gap at q is a candidate's chance of holding at most q jobs, less that of the first candidate at the same load.",
        "A candidate whose gaps are all above 0 holds fewer jobs by every measure.",
      ),
      chart({
        type: "line",
        file: "job-count-gap",
        title: "Gap in the chance of at most q jobs",
        x: { title: "Jobs present, q" },
        y: { title: "Gap in P(Q ≤ q)" },
        series: gaps,
      }),
      table(["Candidate", "Against", "Widest gap", "At q", "Clearly above 0", "Clearly below 0"], rows),
    )
  );
}
