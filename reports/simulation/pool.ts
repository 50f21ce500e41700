import type { AnalyticPoolFigures, SimulatedPool } from "../../scenarios/simulation/index.js";
import { traitsOf } from "../../src/policies/index.js";
import type { SimulatedTotals } from "../../src/simulation/pool-experiment.js";
import { formatCount, listNames } from "../../src/text.js";
import { type Block, chart, paragraph, type ReportParts, section, table } from "../blocks.js";
import { figure, percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { serverLabel, utilizationChart } from "../pool/charts.js";
import { targetSection, targetSummary } from "../pool/target.js";
import { caseSections, worstCase } from "./cases.js";
import {
  againstFormula,
  analyticLabel,
  bar,
  change,
  type Figure,
  lawAssumption,
  lawName,
  percentileLevels,
  pointsWithIntervals,
  runCertainty,
  tooShortAnswer,
  WRITES_ASSUMPTION,
} from "./parts.js";

const SHOWN = 12;

export function poolSimulationReport(result: SimulatedPool, units: Units): ReportParts {
  const measured = result.meanResponseTime !== null;
  return {
    title: "Pool simulation",
    answer: answer(result, units),
    certainty: runCertainty(result),
    body: [
      measured && overallTable(result, units),
      measured && targetSection(result, units),
      caseSections([{ ...result, name: "Simulated" }], units),
      measured && [jobSection(result, units), serverSection(result), countSection(result)],
    ],
    assumptions: poolAssumptions([result]),
  };
}

function answer(result: SimulatedPool, units: Units): Inline[] {
  const { meanResponseTime: value, analytic, policy, copies, load } = result;
  const worst = worstCase(result) && md`in the worst case, ${worstCase(result)}, `;
  const setting = md`${worst}at load ${load}, under ${policy}${traitsOf(policy).share && " routing"} with ${lawName(result.service)} job sizes${copies === "identical" && " and identical copies"}`;
  if (result.stable === false) {
    return [
      md`**The queues keep growing** ${setting}, so there is no mean response time.`,
      result.reason,
      analytic?.stable &&
        !analytic.applies &&
        md`The model, which assumes ${listNames(analytic.assumes)}, predicts ${units.time(analytic.meanResponseTime)}: do not rely on it here.`,
      targetSummary(result, units),
      "Lower the load, add capacity, or change the placement or the policy.",
    ];
  }
  if (value === null) return [md`**The run is too short** to give any figure ${setting}.`];
  const halfWidth = result.halfWidth.meanResponseTime;
  const [reference, ownWidth] = [analytic?.meanResponseTime, analytic?.halfWidth?.meanResponseTime];
  const joint = halfWidth === null ? null : Math.hypot(halfWidth, ownWidth ?? 0);
  return [
    md`The mean response time is **${units.time(value, halfWidth)}** ${setting}.`,
    analytic !== null &&
      againstFormula(analytic, { value, halfWidth: joint, reference, shown: units.time(reference, ownWidth) }),
    targetSummary(result, units),
    tail(result, units),
    !result.target && busiest(result),
    tooShortAnswer([result]),
  ];
}

/** The highest percentile that has a figure. */
function tail({ percentiles, halfWidth, meanWriteTime }: SimulatedPool, units: Units): Inline {
  const level = percentileLevels([{ percentiles }]).findLast((p) => percentiles?.[p] !== null);
  const time = level && units.time(percentiles?.[level], halfWidth.percentiles?.[level]);
  return level && md`${level}% of ${meanWriteTime === undefined ? "requests" : "reads"} finish within ${time}.`;
}

function busiest({ servers }: SimulatedPool): Inline {
  const most = servers.reduce((a, b) => ((b.utilization ?? 0) > (a.utilization ?? 0) ? b : a));
  return md`The most loaded server is busy ${percent(most.utilization)} of the time.`;
}

/** Reads one figure from simulated values, their half-widths or the formulas' values alike. */
type Read = (of: Partial<SimulatedTotals> | undefined) => Figure;

function overallTable(result: SimulatedPool, units: Units): Block {
  const analytic = result.analytic?.stable ? result.analytic : undefined;
  const time = units.cell.bind(units);
  const timed = result.meanWriteTime === undefined ? "Response time" : "Read time";
  const row = (label: string, write: typeof figure, read: Read): Inline[][] => {
    const [value, reference] = [read(result), read(analytic)];
    const beside = analytic ? [write(reference, read(analytic.halfWidth)), change(value, reference)] : [];
    return typeof value === "number" ? [[label, write(value, read(result.halfWidth)), ...beside]] : [];
  };
  const rows = [
    ...row("Mean response time", time, (of) => of?.meanResponseTime),
    ...row("Mean read time", time, (of) => of?.meanReadTime),
    ...row("Mean write time", time, (of) => of?.meanWriteTime),
    ...row("Mean waiting time", time, (of) => of?.meanWaitingTime),
    ...percentileLevels([result]).flatMap((p) => row(`${timed}, p${p}`, time, (of) => of?.percentiles?.[p])),
    ...percentileLevels([{ percentiles: result.waitPercentiles }]).flatMap((p) =>
      row(`Waiting time, p${p}`, time, (of) => of?.waitPercentiles?.[p]),
    ),
    ...row("Mean jobs present", figure, (of) => of?.meanJobs),
    ...row("Time empty", percent, (of) => of?.emptyProbability),
  ];
  const columns = ["Figure", "Simulated", ...(analytic ? [analyticLabel(analytic), "Difference"] : [])];
  return section(
    worstCase(result) ? md`All jobs, in ${worstCase(result)}` : "All jobs",
    table(columns, rows, { most: rows.length }),
  );
}

type PairedJob = SimulatedPool["jobs"][number] & { readonly formula?: AnalyticPoolFigures["jobs"][number] };

function jobSection(result: SimulatedPool, units: Units): Block {
  if (result.jobs.length < 2) return false;
  const { analytic } = result;
  const slowest = result.jobs
    .map((job, i): PairedJob => ({ ...job, formula: analytic?.jobs[i] }))
    .sort((a, b) => (b.meanResponseTime ?? -1) - (a.meanResponseTime ?? -1));
  const label = analytic ? analyticLabel(analytic) : "";
  const figures: [title: string, read: Read][] = [["Mean response time", (of) => of?.meanResponseTime]];
  const hasWrites = slowest.some(({ writeRate }) => writeRate);
  if (hasWrites) figures.push(["Read", (of) => of?.meanReadTime], ["Write", (of) => of?.meanWriteTime]);
  else if (result.meanWaitingTime !== undefined) figures.push(["Mean wait", (of) => of?.meanWaitingTime]);
  for (const p of percentileLevels([result])) figures.push([`p${p}`, (of) => of?.percentiles?.[p]]);

  const columns: [title: string, cell: (job: PairedJob) => Inline][] = [
    ["Job", ({ name }) => name],
    [`${hasWrites ? "Reads" : "Arrivals"} ${units.per}`, ({ rate }) => rate],
  ];
  if (hasWrites) columns.push([`Writes ${units.per}`, ({ writeRate = 0 }) => writeRate]);
  columns.push(["Counted", ({ samples }) => formatCount(samples)]);
  for (const [position, [title, read]] of figures.entries()) {
    columns.push([title, (job) => units.cell(read(job), read(job.halfWidth))]);
    // The table would be too wide with the formulas beside every figure.
    if (position > 0 && figures.length > 3) continue;
    if (slowest.every(({ formula }) => typeof read(formula) !== "number")) continue;
    columns.push([label, ({ formula }) => units.cell(read(formula), read(formula?.halfWidth))]);
  }
  const titles = columns.map(([title]) => title);
  const rows = slowest.map((job, rank) => (rank < SHOWN ? columns.map(([, cell]) => cell(job)) : []));
  const layered = result.layers && result.profiles && paragraph("Each job is shown under its layer's worst profile.");
  return section("Jobs, slowest first", jobChart(slowest, label, units), layered, table(titles, rows, { most: SHOWN }));
}

function jobChart(slowest: readonly PairedJob[], formulaLabel: string, units: Units): Block {
  const { label: unit, factor } = units.scale(slowest[0].meanResponseTime ?? 1);
  const bars = slowest
    .slice(0, SHOWN)
    .flatMap(({ name, meanResponseTime, halfWidth, formula }) => [
      ...bar(name, meanResponseTime, halfWidth.meanResponseTime, factor, "Simulated"),
      ...bar(name, formula?.meanResponseTime, formula?.halfWidth?.meanResponseTime, factor, formulaLabel),
    ]);
  const title = slowest.length > SHOWN ? `The ${SHOWN} slowest jobs` : "Response time by job";
  return chart({ type: "bars", file: "response-times", title, axis: { title: `Mean response time (${unit})` }, bars });
}

function serverSection({ servers, analytic, policy }: SimulatedPool): Block {
  const paired = analytic?.stable ? analytic : undefined;
  const rows = servers
    .map((server, k) => ({ ...server, formula: paired?.servers[k].utilization }))
    .sort((a, b) => (b.utilization ?? 0) - (a.utilization ?? 0))
    .map((server) => [
      serverLabel(server),
      percent(server.utilization, server.halfWidth.utilization),
      ...(paired ? [percent(server.formula)] : []),
    ]);
  const drawn = servers.map(({ halfWidth: { utilization }, ...server }) =>
    utilization === null ? server : { ...server, halfWidth: { utilization } },
  );
  const busy = traitsOf(policy).races ? "Busy, cancelled copies included" : "Busy";
  return section(
    "Servers, busiest first",
    servers.length > 1 && utilizationChart({ servers: drawn }),
    table(["Server", busy, ...(paired ? [analyticLabel(paired)] : [])], rows),
  );
}

function countSection({ distribution, halfWidth, analytic }: SimulatedPool): Block {
  if (!distribution) return false;
  const formula = analytic?.distribution && { name: analyticLabel(analytic), law: analytic.distribution };
  const rows = distribution.map((share, q) => [
    formatCount(q),
    figure(share, halfWidth.distribution?.[q]),
    ...(formula ? [figure(formula.law[q])] : []),
  ]);
  return section(
    "Jobs present",
    chart({
      type: "line",
      file: "job-count",
      title: "How often each number of jobs is present",
      x: { title: "Jobs present" },
      y: { title: "Probability" },
      series: [
        { name: "Simulated", style: "dots", points: pointsWithIntervals(distribution, halfWidth.distribution) },
        ...(formula ? [{ name: formula.name, points: pointsWithIntervals(formula.law) }] : []),
      ],
    }),
    table(["Jobs", "Probability", ...(formula ? [formula.name] : [])], rows),
  );
}

function policyAssumption({ policy, copies, interruptions }: SimulatedPool): string {
  const turns = interruptions
    ? `In this run a request is sent to the back of its lines about ${figure(interruptions)} times, at no cost; more interruptions come closer to ideal sharing.`
    : "In this run no request is interrupted. For exponential sizes of one mean, that gives the same means as ideal sharing.";
  const sizes =
    copies === "identical"
      ? "Identical copies all have the same size."
      : "Independent copies each draw their own size.";
  return [traitsOf(policy).routing, interruptions !== undefined && turns, copies && sizes].filter(Boolean).join(" ");
}

export function poolAssumptions(designs: readonly SimulatedPool[]): Inline[] {
  return [
    "Jobs arrive as independent Poisson streams at steady rates, and each server takes its line in order.",
    lawAssumption(designs.map(({ service }) => service)),
    ...new Set(designs.map(policyAssumption)),
    designs.some(({ jobs }) => jobs.some(({ writeRate }) => writeRate)) && WRITES_ASSUMPTION,
  ];
}
