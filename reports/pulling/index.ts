import type { PullingComparison, PullingEvaluation, TuningResult } from "../../scenarios/pulling/index.js";
import { formatCount, listNames } from "../../src/text.js";
import { chart, type ReportParts, section, table } from "../blocks.js";
import type { Units } from "../figures.js";
import { md } from "../markdown.js";
import {
  describeFigures,
  describeRule,
  describeSetting,
  equalThroughputSection,
  exactFigures,
  IMBALANCE_AXIS,
  leadSection,
  PULLING_ASSUMPTIONS,
  throughputAxis,
  tradeOffSection,
} from "./parts.js";
import { tuningReport } from "./tuning.js";

function evaluationReport(result: PullingEvaluation, units: Units): ReportParts {
  const shared = { title: "Pulling strategy", assumptions: PULLING_ASSUMPTIONS };
  if (!result.stable) {
    return {
      ...shared,
      answer: [
        md`**These servers never settle.** ${result.reason}`,
        md`Keep the rate above 0 at a lead of 0 and below, and let it end lower than it starts. \`poolwright optimize\` chooses such rates.`,
      ],
      certainty: [md`**Proven** from the rates alone (${result.strategy.kind}: ${describeSetting(result.strategy)}).`],
      body: [],
    };
  }
  const { survey } = result;
  return {
    ...shared,
    answer: [
      describeFigures(result, units),
      md`T²/B is ${result.ratio}. Each server works at ${describeRule(result.strategy)}.`,
    ],
    certainty: [exactFigures(result.method)],
    body: [
      survey && tradeOffSection(survey, { ...result, label: "this strategy" }, units),
      leadSection(result),
      survey && equalThroughputSection(survey, result.servers),
    ],
  };
}

function comparisonReport({ candidates }: PullingComparison, units: Units): ReportParts {
  const settled = candidates.filter((candidate) => candidate.stable).sort((a, b) => b.ratio - a.ratio);
  const unsettled = candidates.filter(({ stable }) => !stable);
  const [fastest] = settled.toSorted((a, b) => b.throughput - a.throughput);
  const [closest] = settled.toSorted((a, b) => a.balance - b.balance);
  const rows = [...settled, ...unsettled].map((row) => [
    ...[row.name, `${row.strategy.kind}: ${describeSetting(row.strategy)}`, formatCount(row.servers)],
    ...[row.throughput, row.balance, row.ratio],
    row.stable ? (row.beatenBy ?? "") : "never settles",
  ]);
  const series = settled.map(({ name, throughput, balance }) => ({
    name,
    style: "dots" as const,
    points: [{ x: balance, y: throughput }],
  }));
  const title = "Throughput against imbalance (up and left is better)";
  return {
    title: "Pulling strategies compared",
    answer: [
      settled.length > 0 && [
        md`**${settled[0].name}** has the best trade-off, with T²/B = ${settled[0].ratio}. `,
        md`The most throughput T is ${fastest.throughput} jobs ${units.per} (${fastest.name}), `,
        md`and the least imbalance B is ${closest.balance} jobs (${closest.name}).`,
      ],
      unsettled.length > 0 && md`The servers never settle under ${listNames(unsettled.map(({ name }) => name))}.`,
    ],
    certainty: [
      md`**Exact figures** for the model below.`,
      new Set(candidates.map(({ servers }) => servers)).size > 1 &&
        "The candidates differ in their number of servers, and T, B and T²/B all grow with it.",
      ...unsettled.map(({ name, reason }) => md`${name}: ${reason}`),
    ],
    body: [
      section(
        "Candidates",
        series.length > 0 &&
          chart({ type: "line", file: "trade-off", title, x: IMBALANCE_AXIS, y: throughputAxis(units), series }),
        table(["Candidate", "Strategy", "Servers", "T", "B", "T²/B", "Beaten on T and B by"], rows, {
          most: rows.length,
        }),
      ),
    ],
    assumptions: PULLING_ASSUMPTIONS,
  };
}

export function pullingReport(result: PullingEvaluation | TuningResult | PullingComparison, units: Units): ReportParts {
  if (result.kind === "tuning") return tuningReport(result, units);
  return result.kind === "comparison" ? comparisonReport(result, units) : evaluationReport(result, units);
}
