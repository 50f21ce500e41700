// The parts that the reports on pulling strategies share.
import type { EqualThroughput } from "../../optimizers/pulling/survey.js";
import type { PullingEvaluation, StrategySurvey } from "../../scenarios/pulling/result.js";
import type { Performance } from "../../src/pulling/closed-forms.js";
import type { Strategy } from "../../src/pulling/strategy.js";
import { formatCount, formatNumber, plural } from "../../src/text.js";
import { type Block, chart, paragraph, section, table } from "../blocks.js";
import type { Series } from "../chart.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";

const MOST_RUNS_SHOWN = 6;
const MOST_LEADS_DRAWN = 300;

export const IMBALANCE_AXIS = { title: "Imbalance B (jobs)", zero: true };

export function throughputAxis(units: Units): { title: string } {
  return { title: `Throughput T (jobs ${units.per})` };
}

/** A rate with as many digits as tell it from the top rate, since the gap between them sets the imbalance. */
function describeRate(rate: number, top: number): string {
  const gap = Math.abs(1 - rate / top);
  if (!(gap > 0 && gap < 0.01)) return formatNumber(rate);
  return String(Number(rate.toPrecision(Math.min(16, 2 + Math.ceil(-Math.log10(gap))))));
}

/** "1 up to lead 0, then 0.1": a table by its runs of equal rates. */
function describeTable(from: number, rates: readonly number[]): string {
  const ends = rates.flatMap((rate, i) => (rate !== rates[i + 1] ? [i] : []));
  if (ends.length === 1) return `${formatNumber(rates[0])} at every lead`;
  if (ends.length > MOST_RUNS_SHOWN) return `${plural(rates.length, "rate")} from lead ${from}`;
  const runs = ends.map((end, i) => {
    const rate = describeRate(rates[end], rates[0]);
    if (i === ends.length - 1) return `then ${rate}`;
    return `${rate} ${i > 0 && end === ends[i - 1] + 1 ? "at" : "up to"} lead ${from + end}`;
  });
  return runs.join(", ");
}

/** A strategy's keys, for a table's cell. */
export function describeSetting(strategy: Strategy): string {
  switch (strategy.kind) {
    case "bimodal":
      return `slow ${describeRate(strategy.slow, strategy.fast)}, fast ${formatNumber(strategy.fast)}`;
    case "proportional":
      return `rate ${formatNumber(strategy.rate)}`;
    case "window":
      return `size ${formatCount(strategy.size)}, rate ${formatNumber(strategy.rate)}`;
    case "table":
      return describeTable(strategy.from, strategy.rates);
  }
}

/** What a server does, to follow "each server works at". */
export function describeRule(strategy: Strategy): string {
  switch (strategy.kind) {
    case "bimodal":
      return `rate ${formatNumber(strategy.fast)} while it is behind its successor, and at ${describeRate(strategy.slow, strategy.fast)} otherwise`;
    case "proportional":
      return `rate ${formatNumber(strategy.rate)}, divided by its lead plus 1 while it is ahead`;
    case "window":
      return `rate ${formatNumber(strategy.rate)}, pausing while it is ${plural(strategy.size, "job")} ahead of its successor`;
    case "table":
      return `a rate set by its lead over its successor: ${describeSetting(strategy)}`;
  }
}

export function describeFigures(evaluation: PullingEvaluation, units: Units): Inline {
  const { servers, throughput, efficiency, balance } = evaluation;
  return [
    md`The ${formatCount(servers)} servers finish **${throughput} jobs ${units.per}** (T), ${percent(efficiency)} of what they would at full speed, `,
    md`with a mean imbalance of **${balance} jobs** (B).`,
  ];
}

export function exactFigures(method: string): Inline {
  return md`**Exact figures** for the model below (${method}).`;
}

export function tradeOffSection(
  { tradeOffs }: StrategySurvey,
  design: (Performance & { label: string }) | null,
  units: Units,
): Block {
  const series = tradeOffs.map(
    ({ kind, points }): Series => ({
      name: kind === "table" ? "best table" : kind,
      style: kind === "bimodal" ? "line" : kind === "table" ? "dashed" : "dots",
      points: points.map(({ throughput, balance }) => ({ x: balance, y: throughput })),
    }),
  );
  return section(
    "Throughput against imbalance",
    chart({
      type: "line",
      file: "trade-off",
      title: "What each strategy can reach (up and left is better)",
      x: IMBALANCE_AXIS,
      y: throughputAxis(units),
      series,
      marks: design ? [{ x: design.balance, y: design.throughput, label: design.label }] : [],
    }),
  );
}

export function leadSection({ lead, usualLeads }: PullingEvaluation): Block {
  const title = "A server's lead";
  if (!lead || !usualLeads) return section(title, paragraph("The leads range too widely to list their law."));
  const [low, high] = usualLeads;
  const margin = Math.ceil((high - low + 1) / 4);
  const stride = Math.ceil((high - low + 2 * margin + 1) / MOST_LEADS_DRAWN);
  const points = lead.probabilities.flatMap((chance, i) => {
    const x = lead.from + i;
    return x >= low - margin && x <= high + margin && x % stride === 0 ? [{ x, y: 100 * chance }] : [];
  });
  return section(
    title,
    paragraph(md`At least 98% of the time, a server's lead is from ${formatCount(low)} to ${formatCount(high)} jobs.`),
    chart({
      type: "line",
      file: "lead",
      title: "How far a server is ahead of its successor",
      x: { title: "Lead (jobs)" },
      y: { title: "Share of time (%)" },
      series: [{ name: "lead", points, style: points.length > 40 ? "line" : "dots" }],
    }),
  );
}

export function equalThroughputSection({ equalThroughput, atProportional }: StrategySurvey, servers: number): Block {
  const level = ({ settings }: EqualThroughput): Block =>
    table(
      ["Strategy", "Setting", "T", "B", "T a server", "B a server"],
      settings
        .toSorted((a, b) => a.balance - b.balance)
        .map(({ strategy, throughput, balance }) => [
          ...[strategy.kind, describeSetting(strategy)],
          ...[throughput, balance, throughput / servers, balance / servers],
        ]),
    );
  const own =
    equalThroughput?.settings.length && equalThroughput.throughput !== atProportional.throughput && equalThroughput;
  return section(
    "The strategies at equal throughput",
    own
      ? [paragraph(md`The least imbalance of each kind at a throughput of at least ${own.throughput}:`), level(own)]
      : false,
    paragraph(md`The proportional strategy has no setting to tune. At its throughput of ${atProportional.throughput}:`),
    level(atProportional),
  );
}

export const PULLING_ASSUMPTIONS: readonly Inline[] = [
  "Equal servers pull from one queue that is never empty. Job sizes are independent and exponential.",
  "The servers form a ring. A server's lead is the number of jobs that it has fetched beyond its successor, and its rate follows its lead at once.",
  "The imbalance B is the mean, over time, of the sum of all positive leads.",
  md`More variable job sizes usually lower T and raise B. \`poolwright simulate\` shows by how much.`,
];
