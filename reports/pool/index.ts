import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import { type Block, type ReportParts, section, table } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { overloadSection, overloadSummary } from "./overload.js";
import {
  assignmentChart,
  delaySummary,
  evaluationCertainty,
  failureSummary,
  headroom,
  includedSections,
  jobTable,
  layerSection,
  loadChart,
  policyAssumptions,
  profileSection,
  serverTable,
  slowestFirst,
  tailKey,
  targetSection,
  targetSummary,
  utilizationChart,
  worstCase,
} from "./parts.js";

export function poolReport(result: PoolEvaluation, units: Units): ReportParts {
  const { stable, load, meanResponseTime, loadCurve = [] } = result;
  return {
    title: "Pool evaluation",
    answer: stable ? stableAnswer(result, units) : unstableAnswer(result, units),
    certainty: evaluationCertainty(result),
    body: [
      !stable && overloadSection(result, units),
      targetSection(result, units),
      profileSection(result, units),
      layerSection(result, units),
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
    assumptions: policyAssumptions(result.policy, result),
  };
}

function stableAnswer(result: PoolEvaluation, units: Units): Inline[] {
  if (result.meanResponseTime === null)
    return ["The pool has no traffic. Each job's time below is what it would take alone."];
  return [
    targetSummary(result, units),
    delaySummary(result, units, md`At load ${result.load}${worstCase(result)}, the`),
    slowestJob(result, units, tailKey(result)),
    headroom(result),
    failureSummary(result, units),
  ];
}

/** Named only when it stands out from the mean by more than the worst of so many estimates would by chance. */
function slowestJob({ jobs, meanResponseTime }: PoolEvaluation, units: Units, tail?: string): Inline {
  const [job] = slowestFirst(jobs.filter(({ rate }) => rate > 0));
  if (!job || jobs.some((row) => row.meanResponseTime === null)) return false;
  const width = job.halfWidth?.meanResponseTime;
  if ((job.meanResponseTime ?? 0) - (1 + Math.log10(jobs.length)) * (width ?? 0) < 1.01 * (meanResponseTime ?? 0))
    return false;
  const late =
    tail && job.percentiles?.[tail]
      ? md` (p${tail} ${units.time(job.percentiles[tail], job.halfWidth?.percentiles?.[tail])})`
      : false;
  return md`The slowest job is ${job.name}, at ${units.time(job.meanResponseTime, width)}${late}.`;
}

function unstableAnswer(result: PoolEvaluation, units: Units): Inline[] {
  return [
    md`**The pool is unstable** at load ${result.load}${worstCase(result)}: its queues grow without limit.`,
    overloadSummary(result),
    headroom(result),
    targetSummary(result, units),
  ];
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
