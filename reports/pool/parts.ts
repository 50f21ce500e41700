// The parts of a pool's evaluation that the reports of searches and simulations show too.
import type { JobResult, PoolEvaluation } from "../../scenarios/pool/result.js";
import { type AnyPolicy, traitsOf } from "../../src/policies/index.js";
import { listNames } from "../../src/text.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { figure, percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { serverLabel } from "./charts.js";

export { type AssignedJob, assignmentChart, type LoadCurve, loadChart, utilizationChart } from "./charts.js";
export { failureSummary, includedSections } from "./included.js";

const ROWS = 12;

/** "server a", "servers a and b" or "the whole pool". */
export function bottleneckName({ bottleneck, servers }: Pick<PoolEvaluation, "bottleneck" | "servers">): string {
  if (bottleneck.servers.length === servers.length) return "the whole pool";
  const noun = servers.some(({ count }) => count !== undefined) ? "server group" : "server";
  return `${noun}${bottleneck.servers.length > 1 ? "s" : ""} ${listNames(bottleneck.servers, 6)}`;
}

/** One sentence: how much more traffic the design takes, and which servers fill first; or how far traffic must fall. */
export function headroom(evaluation: Pick<PoolEvaluation, "bottleneck" | "servers" | "stable" | "maxLoad">): Inline {
  const { bottleneck, stable, maxLoad } = evaluation;
  if (maxLoad === null) return "There is no traffic.";
  if (!stable) {
    const cut = 1 - 1 / bottleneck.load;
    return md`Traffic must fall${cut > 1e-9 && md` by more than **${percent(cut)}**`}, to a load below ${maxLoad}.`;
  }
  const growth = 1 / bottleneck.load - 1;
  const amount = growth < 10 ? md`by **${percent(growth)}**` : md`**${growth + 1}-fold**`;
  return md`Traffic can grow ${amount}, to load ${maxLoad}, before it fills ${bottleneckName(evaluation)}.`;
}

/** Exact or estimated, by which method, and the evaluation's notes. */
export function evaluationCertainty({ method, notes, exact, stable, halfWidth }: PoolEvaluation): Inline[] {
  const intervals = "A figure with ± is an estimate with its 95% interval.";
  if (!stable)
    return [md`**Exact.** The overload is proven, by ${method}. An unstable pool has no steady-state delay.`, ...notes];
  if (exact) return [md`**Exact** for the model below. Method: ${method}.`, ...notes];
  const lead = halfWidth?.meanJobs === undefined ? md`**Exact overall mean.**` : md`**Estimated.**`;
  return [md`${lead} Method: ${method}. ${intervals} Stability and the room for growth are exact.`, ...notes];
}

/** The percentiles that some row has, in rising order. */
export function percentileKeys(rows: readonly Pick<JobResult, "percentiles">[]): string[] {
  return Object.keys(rows.find((row) => row.percentiles)?.percentiles ?? {}).sort((a, b) => Number(a) - Number(b));
}

export function slowestFirst(jobs: readonly JobResult[]): JobResult[] {
  const byWait = jobs.some((job) => job.meanResponseTime === null);
  // Rounding keeps alike jobs in their input order.
  const delay = (job: JobResult): number =>
    Math.fround((byWait ? job.meanWaitingTime : undefined) ?? job.meanResponseTime ?? 0);
  return jobs.toSorted((a, b) => delay(b) - delay(a));
}

/** A section with the slowest jobs first. Columns with no figure are left out. */
export function jobTable({ jobs }: Pick<PoolEvaluation, "jobs">, units: Units): Block {
  type Column = [title: string, cell: (job: JobResult) => Inline];
  const given = (key: "meanResponseTime" | "meanWaitingTime" | "meanJobs" | "work", column: Column): Column[] =>
    jobs.some((job) => typeof job[key] === "number") ? [column] : [];
  const columns: Column[] = [
    ["Job", (job) => job.name],
    [`Arrivals ${units.per}`, (job) => job.rate],
    ...given("work", ["Work", (job) => job.work ?? 1]),
    ...given("meanResponseTime", [
      "Mean response time",
      (job) => units.cell(job.meanResponseTime, job.halfWidth?.meanResponseTime),
    ]),
    ...given("meanWaitingTime", [
      "Mean wait",
      (job) => units.cell(job.meanWaitingTime, job.halfWidth?.meanWaitingTime),
    ]),
    ...percentileKeys(jobs).map(
      (p): Column => [`p${p}`, (job) => units.cell(job.percentiles?.[p], job.halfWidth?.percentiles?.[p])],
    ),
    ...given("meanJobs", ["Mean jobs present", (job) => figure(job.meanJobs, job.halfWidth?.meanJobs)]),
  ];
  const rows = slowestFirst(jobs).map((job, rank) => (rank < ROWS ? columns.map(([, cell]) => cell(job)) : []));
  return section(
    "Jobs, slowest first",
    jobs.length > ROWS &&
      jobs.some(({ halfWidth }) => halfWidth?.meanResponseTime ?? halfWidth?.meanWaitingTime) &&
      paragraph("These are estimates, so the top rows include jobs that only drew high samples."),
    table(
      columns.map(([title]) => title),
      rows,
      { most: ROWS },
    ),
  );
}

/** A section with the busiest servers first. */
export function serverTable({ servers }: Pick<PoolEvaluation, "servers">): Block {
  const rows = servers
    .filter(({ utilization }) => utilization !== null)
    .sort((a, b) => Math.fround(b.utilization ?? 0) - Math.fround(a.utilization ?? 0))
    .map((server, rank) =>
      rank < ROWS ? [serverLabel(server), percent(server.utilization, server.halfWidth?.utilization)] : [],
    );
  return section("Servers, busiest first", table(["Server", "Busy"], rows, { most: ROWS }));
}

export function policyAssumptions(policy: AnyPolicy): Inline[] {
  return [
    "Jobs arrive independently at steady rates (Poisson streams), and none is dropped. Bursts make real delay higher.",
    traitsOf(policy).routing,
    traitsOf(policy).assumes,
    "Load is total traffic over total capacity, where a job's traffic is its arrival rate times its work. Network time is not counted.",
  ];
}
