// The parts of a pool's evaluation that the reports of searches and simulations show too.
import type { JobResult, PoolEvaluation } from "../../scenarios/pool/result.js";
import { type AnyPolicy, familyOf, traitsOf } from "../../src/policies/index.js";
import { isStableLoad } from "../../src/stability.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { figure, percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { serverLabel } from "./charts.js";

export { type AssignedJob, assignmentChart, type LoadCurve, loadChart, utilizationChart } from "./charts.js";
export { bottleneckName, fullest, headroom } from "./headroom.js";
export { failureSummary, includedSections } from "./included.js";
export { layerSection, profileChart, profileSection, worstCase } from "./profiles.js";
export { targetSection, targetSummary } from "./target.js";

const ROWS = 12;

/** Exact or estimated, by which method, and the evaluation's notes. */
export function evaluationCertainty(evaluation: PoolEvaluation): Inline[] {
  const { method, notes, exact, stable, halfWidth, bottleneck, policy } = evaluation;
  if (!stable && isStableLoad(bottleneck.load))
    return [
      md`**Estimated.** The servers have the capacity, but the queues kept growing. Method: ${method}.`,
      ...notes,
    ];
  if (!stable)
    return [md`**Exact.** The overload is proven, by ${method}. An unstable pool has no steady-state delay.`, ...notes];
  if (exact) return [md`**Exact** for the model below. Method: ${method}.`, ...notes];
  const lead = halfWidth?.meanResponseTime === undefined ? md`**Exact overall mean.**` : md`**Estimated.**`;
  const room =
    familyOf(policy) === "dispatched"
      ? "The load at which the servers fill is exact; near it, this routing may fall short."
      : "Stability is exact, and so is the load at which a server fills.";
  return [md`${lead} Method: ${method}. A figure with ± is an estimate with its 95% interval. ${room}`, ...notes];
}

/** One sentence on the mean, its parts and the tail. */
export function delaySummary(result: PoolEvaluation, units: Units, lead: Inline = "The"): Inline {
  const { percentiles, halfWidth, meanWriteTime } = result;
  const time = (key: "meanResponseTime" | "meanWaitingTime" | "meanReadTime" | "meanWriteTime"): string =>
    units.time(result[key], halfWidth?.[key]);
  const [tail, writes] = [tailKey(result), typeof meanWriteTime === "number"];
  const at = (p: string): string => units.time(percentiles?.[p], halfWidth?.percentiles?.[p]);
  const who = writes ? "reads" : "requests";
  return [
    md`${lead} mean response time is **${time("meanResponseTime")}**`,
    writes
      ? typeof result.meanReadTime === "number" && md` (reads ${time("meanReadTime")}, writes ${time("meanWriteTime")})`
      : typeof result.meanWaitingTime === "number" && md`, of which ${time("meanWaitingTime")} is waiting`,
    tail &&
      (tail !== "50" && percentiles?.[50]
        ? md`; half of the ${who} finish within ${at("50")}, and ${tail}% within **${at(tail)}**`
        : md`, and ${tail}% of ${who} finish within **${at(tail)}**`),
    ".",
  ];
}

/** The percentile that a sentence should give. */
export function tailKey(result: Pick<JobResult, "percentiles">): string | undefined {
  const keys = percentileKeys([result]).filter((p) => result.percentiles?.[p] !== null);
  return keys.includes("99") ? "99" : keys.at(-1);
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
  const has = (key: keyof JobResult): boolean => jobs.some((job) => typeof job[key] === "number");
  const given = (key: keyof JobResult, column: Column): Column[] => (has(key) ? [column] : []);
  const time = (
    key: "meanResponseTime" | "meanWaitingTime" | "meanReadTime" | "meanWriteTime",
    title: string,
  ): Column[] => given(key, [title, (job) => units.cell(job[key], job.halfWidth?.[key])]);
  const writes = has("writeRate");
  const columns: Column[] = [
    ["Job", (job) => job.name],
    [`${writes ? "Reads" : "Arrivals"} ${units.per}`, (job) => job.rate],
    ...given("writeRate", [`Writes ${units.per}`, (job) => job.writeRate ?? 0]),
    ...given("work", ["Work", (job) => job.work ?? 1]),
    ...(writes
      ? [...time("meanReadTime", "Mean read"), ...time("meanWriteTime", "Mean write")]
      : [...time("meanResponseTime", "Mean response time"), ...time("meanWaitingTime", "Mean wait")]),
    ...percentileKeys(jobs).map(
      (p): Column => [`p${p}`, (job) => units.cell(job.percentiles?.[p], job.halfWidth?.percentiles?.[p])],
    ),
    ...(writes ? [] : given("meanJobs", ["Mean jobs present", (job) => figure(job.meanJobs, job.halfWidth?.meanJobs)])),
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

/** With the evaluation, also what its law of sizes and its writes assume. */
export function policyAssumptions(policy: AnyPolicy, evaluation?: Pick<PoolEvaluation, "service" | "jobs">): Inline[] {
  const { routing, assumes, insensitive } = traitsOf(policy);
  const law = evaluation?.service ?? "exponential";
  return [
    "Requests arrive independently at steady rates (Poisson streams), and none is dropped. Bursts make real delay higher.",
    routing,
    assumes,
    !insensitive &&
      md`Request sizes are ${law}${law === "exponential" && md`, unless \`service\` says otherwise. Sizes that vary more make real delay higher`}.`,
    evaluation?.jobs.some(({ writeRate }) => writeRate) &&
      "A write visits each copy in turn, and its time is the sum. A system that writes to its followers in parallel should be no slower. Percentiles are those of reads.",
    "Load is total traffic over total capacity, where a job's traffic is its arrival rate times its work. Network time is not counted.",
  ];
}
