// The parts that the reports on pulling strategies share.
import type { EqualThroughput } from "../../optimizers/pulling/survey.js";
import type { PullingEvaluation, StrategySurvey } from "../../scenarios/pulling/result.js";
import { sum } from "../../src/numeric/arrays.js";
import type { Performance } from "../../src/pulling/closed-forms.js";
import { formatCount } from "../../src/text.js";
import { type Block, chart, paragraph, section, table } from "../blocks.js";
import type { Series } from "../chart.js";
import type { Units } from "../figures.js";
import { percent } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { isScaled, type Speeds, slowestShare } from "./servers.js";
import { describeSetting } from "./strategy-words.js";

const MOST_LEADS_DRAWN = 300;

export const IMBALANCE_AXIS = { title: "Imbalance B (jobs)", zero: true };

export function throughputAxis(units: Units): { title: string } {
  return { title: `Throughput T (jobs ${units.per})` };
}

/** To follow a sentence that gives a strategy's rates. */
export function describeScaling(speeds: Speeds): Inline {
  return isScaled(speeds) && "Each server multiplies the strategy's rates by its own speed.";
}

export function describeFigures(evaluation: PullingEvaluation, units: Units): Inline {
  const { servers, throughput, efficiency, balance } = evaluation;
  return [
    md`The ${formatCount(servers)} servers finish **${throughput} jobs ${units.per}** (the throughput T), ${efficiency && percent(efficiency)} of what they would at full speed, `,
    md`and on average are **${balance} jobs** ahead of their neighbours in all (the imbalance B).`,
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

export function leadSection({ lead, usualLeads, speeds }: PullingEvaluation): Block {
  const title = "A server's lead";
  const equal = slowestShare(speeds) === 1;
  // Unequal servers have their mean leads in a section of their own.
  if (!lead || !usualLeads) return equal && section(title, paragraph("The leads range too widely to chart."));
  const [low, high] = usualLeads;
  const margin = Math.ceil((high - low + 1) / 4);
  const stride = Math.ceil((high - low + 2 * margin + 1) / MOST_LEADS_DRAWN);
  // A point is the mean of the leads that it stands for, since unequal servers can make narrow spikes.
  const points = lead.probabilities.flatMap((_, i) => {
    const x = lead.from + i;
    if (i % stride !== 0 || x + stride <= low - margin || x > high + margin) return [];
    return { x: x + (stride - 1) / 2, y: (100 * sum(lead.probabilities.slice(i, i + stride))) / stride };
  });
  return section(
    title,
    paragraph(
      "A lead is the number of jobs that a server has fetched beyond the next one on the ring.",
      md`At least 98% of the time, ${equal ? "it" : "that of a server picked at random"} is from ${formatCount(low)} to ${formatCount(high)} jobs.`,
    ),
    chart({
      type: "line",
      file: "lead",
      title: "How far a server is ahead of the next one",
      x: { title: "Lead (jobs)" },
      y: { title: "Share of time (%)" },
      series: [{ name: "lead", points, style: points.length > 40 ? "line" : "dots" }],
    }),
  );
}

export function equalThroughputSection(
  { equalThroughput, atProportional }: StrategySurvey,
  { servers, speeds }: { readonly servers: number; readonly speeds?: Speeds },
): Block {
  const level = ({ settings }: EqualThroughput): Block =>
    table(
      ["Strategy", "Setting", "T", "B", "T per server", "B per server"],
      settings
        .toSorted((a, b) => a.balance - b.balance)
        .map(({ strategy, throughput, balance }) => [
          ...[strategy.kind, describeSetting(strategy, speeds)],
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

export function pullingAssumptions(designs: readonly { readonly speeds?: Speeds }[]): Inline[] {
  const unequal = designs.some(({ speeds }) => slowestShare(speeds) < 1);
  return [
    `${unequal ? "The" : "Equal"} servers pull from one queue that is never empty. Job sizes are independent and exponential.`,
    "The servers form a ring. A server's lead is the number of jobs that it has fetched beyond the next server, and its rate follows its lead at once.",
    unequal &&
      "A server's speed is fixed, and multiplies every rate of the strategy. The order of the ring changes no figure.",
    "The imbalance B is the mean, over time, of the sum of all positive leads.",
    md`More variable job sizes usually lower T and raise B. \`poolwright simulate\` shows by how much.`,
  ];
}
