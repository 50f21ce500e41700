import type { PullingComparison, PullingEvaluation, TuningResult } from "../../scenarios/pulling/index.js";
import { formatCount, listNames } from "../../src/text.js";
import { chart, type ReportParts, section, table } from "../blocks.js";
import type { Units } from "../figures.js";
import { md } from "../markdown.js";
import {
  describeFigures,
  describeScaling,
  equalThroughputSection,
  exactFigures,
  IMBALANCE_AXIS,
  leadSection,
  pullingAssumptions,
  throughputAxis,
  tradeOffSection,
} from "./parts.js";
import { differInSpeeds, isScaled, serverSection, speedRange } from "./servers.js";
import { describeRule, describeSetting } from "./strategy-words.js";
import { tuningReport } from "./tuning.js";

function evaluationReport(result: PullingEvaluation, units: Units): ReportParts {
  const shared = { title: "Pulling strategy", assumptions: pullingAssumptions([result]) };
  const { strategy, speeds, survey } = result;
  if (!result.stable) {
    return {
      ...shared,
      answer: [
        md`**Unstable: these servers never settle.** ${result.reason}`,
        // The reason gives the fix where a ceiling is the cause.
        result.rateCeiling === undefined &&
          "To fix this, keep the rate above 0 while a server is level or behind, and let it end lower than it starts.",
        md`\`poolwright optimize\` chooses rates that work.`,
      ],
      certainty: [
        md`**Proven** from the rates${isScaled(speeds) && " and speeds"} alone (${strategy.kind}: ${describeSetting(strategy, speeds)}).`,
      ],
      body: [],
    };
  }
  return {
    ...shared,
    answer: [
      describeFigures(result, units),
      md`Each works at ${describeRule(strategy, speeds)}.`,
      describeScaling(speeds),
      md`T²/B, which scores the trade between throughput and imbalance, is ${result.ratio}.`,
    ],
    certainty: [exactFigures(result.method)],
    body: [
      survey && tradeOffSection(survey, { ...result, label: "this strategy" }, units),
      serverSection(result, units),
      leadSection(result),
      survey && equalThroughputSection(survey, result),
    ],
  };
}

function comparisonReport({ candidates }: PullingComparison, units: Units): ReportParts {
  const settled = candidates.filter((candidate) => candidate.stable).sort((a, b) => b.ratio - a.ratio);
  const unsettled = candidates.filter(({ stable }) => !stable);
  const [fastest] = settled.toSorted((a, b) => b.throughput - a.throughput);
  const [closest] = settled.toSorted((a, b) => a.balance - b.balance);
  const mixed = differInSpeeds(candidates);
  const rows = [...settled, ...unsettled].map((row) => [
    ...[row.name, `${row.strategy.kind}: ${describeSetting(row.strategy, row.speeds)}`, formatCount(row.servers)],
    ...(mixed ? [speedRange(row.speeds)] : []),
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
        md`**${settled[0].name}** has the best trade between throughput T and imbalance B, with T²/B = ${settled[0].ratio}. `,
        md`The most throughput is ${fastest.throughput} jobs ${units.per} (${fastest.name}), `,
        md`and the least imbalance is ${closest.balance} jobs (${closest.name}).`,
      ],
      unsettled.length > 0 && md`The servers never settle under ${listNames(unsettled.map(({ name }) => name))}.`,
    ],
    certainty: [
      md`**Exact figures** for the model below.`,
      new Set(candidates.map(({ servers }) => servers)).size > 1 &&
        "The candidates differ in their number of servers, and T, B and T²/B all grow with it.",
      mixed && "The candidates differ in their servers' speeds. One beats another only on the same servers.",
      ...unsettled.map(({ name, reason }) => md`${name}: ${reason}`),
    ],
    body: [
      section(
        "Candidates",
        series.length > 0 &&
          chart({ type: "line", file: "trade-off", title, x: IMBALANCE_AXIS, y: throughputAxis(units), series }),
        table(
          ["Candidate", "Strategy", "Servers", ...(mixed ? ["Speeds"] : []), "T", "B", "T²/B", "Beaten on T and B by"],
          rows,
          {
            most: rows.length,
          },
        ),
      ),
    ],
    assumptions: pullingAssumptions(candidates),
  };
}

export function pullingReport(result: PullingEvaluation | TuningResult | PullingComparison, units: Units): ReportParts {
  if (result.kind === "tuning") return tuningReport(result, units);
  return result.kind === "comparison" ? comparisonReport(result, units) : evaluationReport(result, units);
}
