import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import { listNames, plural } from "../../src/text.js";
import { type Block, paragraph, type ReportParts, section, table } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import {
  assignmentChart,
  bottleneckName,
  evaluationCertainty,
  failureSummary,
  headroom,
  includedSections,
  jobTable,
  loadChart,
  percentileKeys,
  policyAssumptions,
  serverTable,
  slowestFirst,
  utilizationChart,
} from "./parts.js";

export function poolReport(result: PoolEvaluation, units: Units): ReportParts {
  const { stable, load, meanResponseTime, loadCurve = [] } = result;
  return {
    title: "Pool evaluation",
    answer: stable ? stableAnswer(result, units) : unstableAnswer(result),
    certainty: evaluationCertainty(result),
    body: [
      !stable && overloadSection(result, units),
      section(
        "Delay against load",
        loadChart([{ name: "This pool", points: loadCurve }], units, { mark: { load, meanResponseTime } }),
        loadTable(result, units),
      ),
      section(
        "Utilization and assignment",
        utilizationChart(result),
        assignmentChart(
          result.assignment ?? [],
          result.servers.map(({ name }) => name),
        ),
      ),
      stable && [jobTable(result, units), serverTable(result)],
      includedSections(result, units),
    ],
    assumptions: policyAssumptions(result.policy),
  };
}

function stableAnswer(result: PoolEvaluation, units: Units): Inline[] {
  const { load, meanResponseTime, meanWaitingTime, percentiles, halfWidth } = result;
  if (meanResponseTime === null) return ["The pool has no traffic. Each job's time below is what it would take alone."];
  const keys = percentileKeys([result]).filter((p) => percentiles?.[p] !== null);
  const tail = keys.includes("99") ? "99" : keys.at(-1);
  return [
    [
      md`At load ${load}, the mean response time is **${units.time(meanResponseTime, halfWidth?.meanResponseTime)}**`,
      typeof meanWaitingTime === "number" &&
        md`, of which ${units.time(meanWaitingTime, halfWidth?.meanWaitingTime)} is waiting`,
      tail &&
        md`, and ${tail}% of jobs finish within **${units.time(percentiles?.[tail], halfWidth?.percentiles?.[tail])}**`,
      ".",
    ],
    slowestJob(result, units, tail),
    headroom(result),
    failureSummary(result, units),
  ];
}

/** Named only when it stands out from the mean by more than the worst of so many estimates would by chance. */
function slowestJob({ jobs, meanResponseTime }: PoolEvaluation, units: Units, tail?: string): Inline {
  const [job] = slowestFirst(jobs.filter(({ rate }) => rate > 0));
  if (jobs.some((row) => row.meanResponseTime === null)) return false;
  const width = job.halfWidth?.meanResponseTime;
  if ((job.meanResponseTime ?? 0) - (1 + Math.log10(jobs.length)) * (width ?? 0) < 1.01 * (meanResponseTime ?? 0))
    return false;
  const late =
    tail && job.percentiles?.[tail]
      ? md` (p${tail} ${units.time(job.percentiles[tail], job.halfWidth?.percentiles?.[tail])})`
      : false;
  return md`The slowest job is ${job.name}, at ${units.time(job.meanResponseTime, width)}${late}.`;
}

function unstableAnswer(result: PoolEvaluation): Inline[] {
  const { load, bottleneck } = result;
  return [
    md`**The pool is unstable** at load ${load}: its queues grow without limit.`,
    bottleneck.servers.length === result.servers.length
      ? md`Its traffic is **${percent(bottleneck.load)}** of its capacity.`
      : md`The traffic that can go nowhere but ${bottleneckName(result)} is **${percent(bottleneck.load)}** of the capacity there.`,
    headroom(result),
  ];
}

function overloadSection({ bottleneck, jobs, servers }: PoolEvaluation, units: Units): Block {
  const confined = new Set(bottleneck.jobs);
  const rows = jobs
    .filter(({ name }) => confined.has(name))
    .sort((a, b) => b.rate * (b.work ?? 1) - a.rate * (a.work ?? 1))
    .map(({ name, rate, work = 1 }) => [name, rate, work]);
  const excess = bottleneck.load - 1;
  const elsewhere = bottleneck.servers.length < servers.length;
  return section(
    "The overload",
    paragraph(
      md`Overloaded: ${listNames(bottleneck.servers, 20)}, by the ${plural(rows.length, "job")} below, heaviest first.`,
      md`To mend it, add ${excess > 1e-9 && md`more than ${percent(excess)} to the `}capacity there, ${elsewhere && "let these jobs use other servers too, "}or cut their traffic.`,
      elsewhere && "This is the worst set of servers; others may be overloaded too, so evaluate again after a change.",
    ),
    table(["Job", `Arrivals ${units.per}`, "Work"], rows),
  );
}

/** The round loads of the curve, for a reader without the picture. */
function loadTable({ loadCurve = [], load: now }: PoolEvaluation, units: Units): Block {
  const here = loadCurve.filter(({ load }) => load === now);
  const stable = loadCurve.filter(({ meanResponseTime }) => meanResponseTime !== null);
  const stride = Math.ceil(stable.length / 6);
  const rows = stable
    .filter((point, i) => here.includes(point) || (stable.length - 1 - i) % stride === 0)
    .map(({ load, meanResponseTime, halfWidth }) => [
      load === now ? md`${load} (now)` : load,
      `${load > now ? "+" : ""}${percent(Number((load / now - 1).toPrecision(3)))}`,
      units.cell(meanResponseTime, halfWidth?.meanResponseTime),
    ]);
  return table(["Load", "Traffic against now", "Mean response time"], rows);
}
