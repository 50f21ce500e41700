// The sections of a comparison that are about delay.
import type { ComparedPool, PoolComparison, RankingChange } from "../../scenarios/comparison/result.js";
import { formatNumber } from "../../src/text.js";
import { type Block, bullets, chart, paragraph, section, table } from "../blocks.js";
import type { Units } from "../figures.js";
import { md } from "../markdown.js";
import { type LoadCurve, loadChart } from "../pool/parts.js";
import { inRankOrder } from "./summary.js";

const MOST_COLUMNS = 7;
const MOST_ROWS = 25;
const MOST_JOB_CURVES = 9;

export function delaySection(result: PoolComparison, units: Units): Block {
  const { loads, candidates } = result;
  const curveOf = (
    name: string,
    { meanResponseTime, halfWidth }: Pick<ComparedPool, "meanResponseTime" | "halfWidth">,
  ): LoadCurve => ({
    name,
    style: loads.length > 1 ? "line" : "dots",
    points: loads
      .map((load, i) => ({
        load,
        meanResponseTime: meanResponseTime[i],
        ...(halfWidth && { halfWidth: { meanResponseTime: halfWidth.meanResponseTime[i] ?? 0 } }),
      }))
      .sort((a, b) => a.load - b.load),
  });
  const jobCurves = candidates.flatMap(
    ({ name, jobs, ...own }) => jobs?.map((job) => curveOf(`${name}: ${job.name}`, job)) ?? [curveOf(name, own)],
  );
  const shown = inRankOrder(result).slice(0, MOST_COLUMNS);
  const cell = ({ meanResponseTime, halfWidth }: ComparedPool, i: number): string =>
    meanResponseTime[i] === null
      ? "unstable"
      : units.cell(meanResponseTime[i], halfWidth?.meanResponseTime[i] || undefined);
  return section(
    "Delay against load",
    loadChart(
      candidates.map((row) => curveOf(row.name, row)),
      units,
    ),
    jobCurves.length > candidates.length &&
      jobCurves.length <= MOST_JOB_CURVES &&
      loadChart(jobCurves, units, {
        file: "job-delay-against-load",
        title: "Each job's mean response time against load",
      }),
    table(
      ["Load", ...shown.map(({ name }) => name)],
      loads.map((load, i) => [load, ...shown.map((row) => cell(row, i))]),
      { most: MOST_ROWS },
    ),
    shown.length < candidates.length &&
      paragraph(md`These are the best ${MOST_COLUMNS}; \`result.json\` has them all.`),
  );
}

export function changeText({ aheadAbove, aheadBelow, load, between: [low, high] }: RankingChange): string {
  const where =
    load === null ? `between loads ${formatNumber(low)} and ${formatNumber(high)}` : `at load ${formatNumber(load)}`;
  return `${aheadAbove} overtakes ${aheadBelow} ${where}`;
}

/** One row for each run of loads with the same order. */
export function rankingSection({ candidates, loads, ranking, changes }: PoolComparison): Block {
  const runs: { low: number; high: number; order: string }[] = [];
  for (const i of [...loads.keys()].sort((a, b) => loads[a] - loads[b])) {
    const order = ranking[i].map((tier) => tier.join(" = ")).join("; ") || "none is stable";
    const last = runs.at(-1);
    if (last?.order === order) last.high = loads[i];
    else runs.push({ low: loads[i], high: loads[i], order });
  }
  const rows = runs.map(({ low, high, order }) => [low === high ? low : md`${low} to ${high}`, order]);
  return (
    candidates.length > 1 &&
    section(
      "Ranking",
      table(["Loads", "Stable candidates, best first (= is a tie)"], rows, { most: MOST_ROWS }),
      changes.length === 0
        ? paragraph("No candidate clearly overtakes another over these loads.")
        : bullets(changes.slice(0, MOST_ROWS).map((change) => `${changeText(change)}.`)),
      changes.length > MOST_ROWS && paragraph(md`\`result.json\` has the other changes.`),
    )
  );
}

export function distributionSection({ candidates, load }: PoolComparison): Block {
  const series = candidates.flatMap(({ name, atLoad: { distribution } }) => {
    let left = 1;
    const stride = Math.ceil((distribution?.length ?? 0) / 300);
    const points = distribution?.map((chance, x) => {
      const y = Math.max(left, 0);
      left -= chance;
      return { x, y };
    });
    return points ? [{ name, points: points.filter(({ x }) => x % stride === 0) }] : [];
  });
  const title = `The chance of at least so many jobs, at load ${formatNumber(load)}`;
  return section(
    "Number of jobs in the pool",
    series.length > 0 &&
      chart({
        type: "line",
        file: "job-count",
        title,
        x: { title: "Jobs in the pool" },
        y: { title: "Probability" },
        series,
      }),
  );
}
