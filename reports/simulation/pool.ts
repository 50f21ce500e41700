import type { AnalyticPoolFigures, SimulatedPool } from "../../scenarios/simulation/index.js";
import { formatCount, listNames } from "../../src/text.js";
import { type Block, chart, type ReportParts, section, table } from "../blocks.js";
import { figure, percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import {
  againstFormula,
  analyticLabel,
  bar,
  change,
  type Figure,
  lawAssumption,
  lawName,
  pointsWithIntervals,
  runCertainty,
  tooShortAnswer,
} from "./parts.js";

const BARS_SHOWN = 12;

export function poolSimulationReport(result: SimulatedPool, units: Units): ReportParts {
  const measured = result.meanResponseTime !== null;
  return {
    title: "Pool simulation",
    answer: answer(result, units),
    certainty: runCertainty(result),
    body: measured
      ? [overallTable(result, units), jobSection(result, units), serverSection(result), countSection(result)]
      : [],
    assumptions: poolAssumptions([result]),
  };
}

function answer(result: SimulatedPool, units: Units): Inline[] {
  const { meanResponseTime: value, analytic, policy, copies, load } = result;
  const setting = md`at load ${load}, under ${policy} with ${lawName(result.service)} job sizes${copies === "identical" && " and identical copies"}`;
  if (result.stable === false) {
    return [
      md`**The queues keep growing** ${setting}, so there is no mean response time.`,
      result.reason,
      analytic?.stable &&
        !analytic.applies &&
        md`The model, which assumes ${listNames(analytic.assumes)}, predicts ${units.time(analytic.meanResponseTime)}: do not rely on it here.`,
      "Lower the load, add capacity, or change the placement or the policy.",
    ];
  }
  if (value === null) return [md`**The run is too short** to give any figure ${setting}.`];
  const halfWidth = result.halfWidth.meanResponseTime;
  const [reference, ownWidth] = [analytic?.meanResponseTime, analytic?.halfWidth?.meanResponseTime];
  const joint = halfWidth === null ? null : Math.hypot(halfWidth, ownWidth ?? 0);
  return [
    md`The mean response time is **${units.time(value, halfWidth)}** ${setting}.`,
    analytic
      ? againstFormula(analytic, { value, halfWidth: joint, reference, shown: units.time(reference, ownWidth) })
      : "No formula's value stands beside it.",
    tooShortAnswer([result]),
  ];
}

function levelsOf({ percentiles = {} }: SimulatedPool): string[] {
  return Object.keys(percentiles).sort((a, b) => Number(a) - Number(b));
}

function overallTable(result: SimulatedPool, units: Units): Block {
  const { halfWidth } = result;
  const analytic = result.analytic?.stable ? result.analytic : undefined;
  const time = units.cell.bind(units);
  const row = (label: string, write: typeof figure, pick: (of: Partial<AnalyticPoolFigures>) => Figure): Inline[] => {
    const [value, width] = [pick(result as object), pick(halfWidth)];
    const reference = analytic && pick(analytic);
    const beside = analytic ? [write(reference, pick(analytic.halfWidth ?? {})), change(value, reference)] : [];
    return [label, write(value, width), ...beside];
  };
  const rows = [
    row("Mean response time", time, (of) => of.meanResponseTime),
    ...(result.meanWaitingTime === undefined ? [] : [row("Mean waiting time", time, (of) => of.meanWaitingTime)]),
    ...levelsOf(result).map((level) => row(`Response time, p${level}`, time, (of) => of.percentiles?.[level])),
    row("Mean jobs present", figure, (of) => of.meanJobs),
    ...(result.emptyProbability === null ? [] : [row("Time empty", percent, (of) => of.emptyProbability)]),
  ];
  const columns = ["Figure", "Simulated", ...(analytic ? [analyticLabel(analytic), "Difference"] : [])];
  return section("All jobs", table(columns, rows, { most: rows.length }));
}

function jobSection(result: SimulatedPool, units: Units): Block {
  if (result.jobs.length < 2 && !result.analytic?.jobs[0].percentiles) return false;
  const { analytic } = result;
  const slowest = result.jobs
    .map((job, i) => ({ ...job, formula: analytic?.jobs[i] }))
    .sort((a, b) => (b.meanResponseTime ?? -1) - (a.meanResponseTime ?? -1));
  const label = analytic ? analyticLabel(analytic) : "";
  const columns = [
    { title: "Mean response time", pick: (of?: Partial<AnalyticPoolFigures>) => of?.meanResponseTime },
    ...(result.policy === "cancel-on-start"
      ? [{ title: "Mean wait", pick: (of?: Partial<AnalyticPoolFigures>) => of?.meanWaitingTime }]
      : []),
    ...levelsOf(result).map((level) => ({
      title: `p${level}`,
      pick: (of?: Partial<AnalyticPoolFigures>) => of?.percentiles?.[level],
    })),
  ].map((column) => ({ ...column, paired: slowest.some(({ formula }) => typeof column.pick(formula) === "number") }));
  const rows = slowest.map((job) => [
    ...[job.name, job.rate, formatCount(job.samples)],
    ...columns.flatMap(({ pick, paired }) => [
      units.cell(pick(job), pick(job.halfWidth)),
      ...(paired ? [units.cell(pick(job.formula), pick(job.formula?.halfWidth))] : []),
    ]),
  ]);
  const titles = columns.flatMap(({ title, paired }) => (paired ? [title, label] : [title]));

  const { label: unit, factor } = units.scale(slowest[0].meanResponseTime ?? 1);
  const bars = slowest
    .slice(0, BARS_SHOWN)
    .flatMap(({ name, meanResponseTime, halfWidth, formula }) => [
      ...bar(name, meanResponseTime, halfWidth.meanResponseTime, factor, "Simulated"),
      ...bar(name, formula?.meanResponseTime, formula?.halfWidth?.meanResponseTime, factor, label),
    ]);
  const title = slowest.length > BARS_SHOWN ? `The ${BARS_SHOWN} slowest jobs` : "Response time by job";
  return section(
    "Jobs",
    slowest.length > 1 &&
      chart({ type: "bars", file: "response-times", title, axis: { title: `Mean response time (${unit})` }, bars }),
    table(["Job", `Rate (${units.per})`, "Counted", ...titles], rows),
  );
}

function serverSection({ servers, analytic, policy }: SimulatedPool): Block {
  const paired = analytic?.stable && analytic.servers.length === servers.length ? analytic : undefined;
  const busiest = servers
    .map((server, k) => ({ ...server, formula: paired?.servers[k].utilization }))
    .sort((a, b) => (b.utilization ?? 0) - (a.utilization ?? 0));
  const bars = busiest
    .slice(0, BARS_SHOWN)
    .flatMap(({ name, utilization, halfWidth }) => bar(name, utilization, halfWidth.utilization, 100));
  const title = servers.length > BARS_SHOWN ? `The ${BARS_SHOWN} busiest servers` : "Server utilization";
  const rows = busiest.map(({ name, utilization, halfWidth, formula }) => [
    ...[name, percent(utilization, halfWidth.utilization)],
    ...(paired ? [percent(formula)] : []),
  ]);
  const busy = policy === "cancel-on-complete" ? "Busy, cancelled copies included" : "Busy";
  return section(
    "Servers",
    servers.length > 1 &&
      chart({ type: "bars", file: "utilization", title, axis: { title: "Busy (%)", max: 100 }, bars }),
    table(["Server", busy, ...(paired ? [analyticLabel(paired)] : [])], rows),
  );
}

function countSection({ distribution, halfWidth, analytic }: SimulatedPool): Block {
  if (!distribution) return false;
  const formula = analytic?.distribution && { name: analyticLabel(analytic), law: analytic.distribution };
  const rows = distribution.map((share, q) => [
    ...[formatCount(q), figure(share, halfWidth.distribution?.[q])],
    ...(formula ? [figure(formula.law[q])] : []),
  ]);
  return section(
    "Jobs present",
    chart({
      ...{ type: "line", file: "job-count", title: "How often each number of jobs is present" },
      ...{ x: { title: "Jobs present" }, y: { title: "Probability" } },
      series: [
        { name: "Simulated", style: "dots", points: pointsWithIntervals(distribution, halfWidth.distribution ?? []) },
        ...(formula ? [{ name: formula.name, points: pointsWithIntervals(formula.law) }] : []),
      ],
    }),
    table(["Jobs", "Probability", ...(formula ? [formula.name] : [])], rows),
  );
}

function policyAssumption({ policy, copies, interruptions }: SimulatedPool): string {
  switch (policy) {
    case "balanced-fairness":
      return `Under balanced fairness a server works on the first job in its line, together with any other that has it first. ${
        interruptions
          ? `A job is sent to the back of its lines about ${figure(interruptions)} times, at no cost; more interruptions come closer to ideal sharing.`
          : "No job is interrupted. For exponential sizes of one mean, that gives the same means as ideal sharing."
      }`;
    case "cancel-on-complete":
      return `Under cancel-on-complete all of a job's servers queue a copy, and the first to finish cancels the rest at no cost. ${
        copies === "identical"
          ? "Identical copies all have the same size."
          : "Independent copies each draw their own size."
      }`;
    case "cancel-on-start":
      return "Under cancel-on-start a job takes the one of its servers that has been idle longest, or waits for the first that comes free.";
    case "join-idle-queue":
      return "Under join-idle-queue a job goes to an idle one of its servers if there is one, and else to any of them at random.";
    case "join-shortest-queue":
      return "Under join-shortest-queue a job goes to the one of its servers with the fewest jobs, counting the one in service. Ties are broken at random.";
    case "random":
      return "Under random routing a job goes to any of its servers with equal chance.";
  }
}

export function poolAssumptions(designs: readonly SimulatedPool[]): Inline[] {
  return [
    "Jobs arrive as independent Poisson streams at steady rates, and each server takes its line in order.",
    lawAssumption(designs.map(({ service }) => service)),
    ...new Set(designs.map(policyAssumption)),
  ];
}
