import type { CapacityResult, NetworkEvaluation } from "../../scenarios/network/result.js";
import { formatNumber } from "../../src/text.js";
import { type Block, chart, type ReportParts, section, table } from "../blocks.js";
import type { Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { relativeTo, searchCertainty } from "../search.js";
import {
  classSections,
  evaluationCertainty,
  headroom,
  linkSection,
  loadSection,
  sharingAssumptions,
  slowestFirst,
} from "./parts.js";

/** Four digits, rounded up, since a capacity rounded down would miss the target. */
function atLeast(capacity: number): string {
  const step = 10 ** (Math.floor(Math.log10(capacity)) - 3);
  return formatNumber(Math.ceil(capacity / step - 1e-7) * step);
}

function describeDesign(result: CapacityResult, capacity: number, evaluation: NetworkEvaluation): Inline[] {
  const [current] = result.baselines;
  const [slowest] = slowestFirst(evaluation.classes);
  return [
    md`Give the link ${result.link} a capacity of **${atLeast(capacity)}**. Every class then gets a throughput of at least ${result.minThroughput}; the slowest is ${slowest.name}.`,
    current.value === null
      ? "At its current capacity the link is overloaded."
      : md`That is ${relativeTo(capacity, current.value)} its current ${current.value}${current.note && md` (${current.note})`}.`,
    headroom(evaluation),
  ];
}

function describeFailure({ status, link, minThroughput, reason, nearest }: CapacityResult): Inline[] {
  const verdict =
    status === "infeasible"
      ? md`No capacity of the link ${link} gives`
      : md`No capacity of the link ${link} was found that gives`;
  return [
    md`**${verdict} every class a throughput of ${minThroughput}.** ${reason}`,
    nearest !== null &&
      md`The best capacity tried was ${nearest.capacity}, at which the slowest class gets ${nearest.throughput}.`,
    "Raise that limit, or lower the target.",
  ];
}

function describeProof({ status, nearest, objective }: CapacityResult): string {
  if (status !== "infeasible") return `Every capacity under ${formatNumber(objective.bound ?? 0)} is ruled out.`;
  return nearest
    ? "Every capacity is ruled out, up to where the link holds nobody back."
    : "That limit holds at any capacity.";
}

function curveSection({ curve, link, minThroughput, objective }: CapacityResult): Block {
  if (!curve) return false;
  const points = curve.map(({ capacity, throughput }) => ({ x: capacity, y: throughput }));
  const target = [points[0], points[points.length - 1]].map(({ x }) => ({ x, y: minThroughput }));
  return section(
    "What more capacity buys",
    chart({
      type: "line",
      file: "capacity",
      title: "Throughput against capacity",
      x: { title: `Capacity of ${link}` },
      y: { title: "Throughput of a user" },
      series: [
        { name: "slowest class", points },
        { name: "target", points: target, style: "dashed" },
      ],
      marks: objective.value === null ? [] : [{ x: objective.value, y: minThroughput, label: "chosen" }],
    }),
  );
}

export function capacityReport(result: CapacityResult, units: Units): ReportParts {
  const {
    evaluation,
    objective: { value },
    baselines,
  } = result;
  const rows = baselines.map((baseline) => [baseline.name, baseline.value, baseline.note ?? "meets the target"]);
  return {
    title: "Link capacity",
    answer: evaluation && value !== null ? describeDesign(result, value, evaluation) : describeFailure(result),
    certainty: [
      ...searchCertainty(evaluation ? result : { ...result, reason: describeProof(result) }),
      ...(evaluation ? evaluationCertainty(evaluation) : []),
    ],
    body: [
      curveSection(result),
      evaluation !== null && [loadSection(evaluation), linkSection(evaluation), classSections(evaluation, units)],
      section("Other ways to size the link", table(["Rule", "Capacity", "Outcome"], rows)),
    ],
    assumptions: sharingAssumptions("network"),
  };
}
