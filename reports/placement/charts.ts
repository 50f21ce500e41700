import type { PlacementDesign, PlacementResult } from "../../scenarios/placement/index.js";
import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import { type Block, chart, paragraph, section } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import type { ObjectiveText } from "../objective.js";
import { pointOf } from "../pool/charts.js";
import { assignmentChart, loadChart, utilizationChart } from "../pool/parts.js";

/** The share of the gain that the text points to. */
const MOST_OF_THE_GAIN = 0.8;

export function placementCharts(
  result: PlacementResult,
  design: PlacementDesign,
  evaluation: PoolEvaluation,
  text: ObjectiveText,
  units: Units,
): Block {
  const { load, meanResponseTime, loadCurve = [], jobs, servers } = evaluation;
  const curves = [
    { name: "This placement", points: loadCurve },
    ...(result.baselineCurve ? [{ ...result.baselineCurve, style: "dashed" as const }] : []),
  ];
  const assigned = design.placement.map(({ job, servers }, j) => ({
    name: job,
    servers,
    traffic: jobs[j].rate * (jobs[j].work ?? 1),
  }));
  return [
    section("Delay against load", loadChart(curves, units, { mark: { load, meanResponseTime, label: "This load" } })),
    section("What the first moves buy", moveChart(result, text)),
    section(
      "Where the work goes",
      utilizationChart(evaluation),
      assignmentChart(
        assigned,
        servers.map(({ name }) => name),
      ),
    ),
  ];
}

function moveChart({ moveCurve, objective }: PlacementResult, text: ObjectiveText): Block {
  if (!moveCurve || moveCurve.filter(({ value }) => value !== null).length < 2) return false;
  const { title, factor } = text.axis(objective.value ?? 1);
  const points = moveCurve.map(({ moves, value, halfWidth }) => pointOf(moves, value, halfWidth?.value, factor));
  return [
    paragraph(
      earlyGain(moveCurve, text),
      md`Moves count in the order of \`moves.csv\`; a state on the way may break a rule. A search with \`maxMoves\` can do better than stopping early.`,
    ),
    chart({
      ...{ type: "line", file: "delay-against-moves", title: `${text.title} against moves made` },
      x: { title: "Moves made", zero: true },
      y: { title },
      series: [{ name: text.title, points }],
    }),
  ];
}

function earlyGain(curve: NonNullable<PlacementResult["moveCurve"]>, text: ObjectiveText): Inline {
  const [start, end] = [curve[0].value, curve[curve.length - 1].value ?? 0];
  if (start === null) {
    const stable = curve.find(({ value }) => value !== null);
    return stable && md`The pool is stable after ${stable.moves} of the moves, at ${text.sentence(stable)}.`;
  }
  const early = curve
    .slice(1, -1)
    .find(({ value }) => value !== null && start - value >= MOST_OF_THE_GAIN * (start - end));
  if (!early || !(end < start)) return false;
  const share = (start - (early.value ?? 0)) / (start - end);
  return md`After ${early.moves} of the moves, ${text.name} is ${text.sentence(early)}: ${share < 1 ? percent(share) : "all"} of the gain.`;
}
