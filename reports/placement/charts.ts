import type { PlacementDesign, PlacementResult } from "../../scenarios/placement/index.js";
import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import { largest } from "../../src/numeric/arrays.js";
import { type Block, chart, paragraph, section } from "../blocks.js";
import type { Point } from "../chart.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import type { ObjectiveText } from "../objective.js";
import { pointOf } from "../pool/charts.js";
import { assignmentChart, loadChart, profileSection, utilizationChart } from "../pool/parts.js";
import type { ProfileFigure } from "../pool/profiles.js";
import { hasSizes } from "./answer.js";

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
  const changed = (design.waves?.length ?? 0) > 0;
  const before = changed ? result.current : undefined;
  const shown: ProfileFigure = {
    title: text.title,
    isTime: text.isTime,
    read: (row) => ({
      value: row.value,
      halfWidth: result.percentile === undefined ? undefined : row.halfWidth?.percentiles?.[result.percentile],
    }),
  };
  return [
    section("What the moves buy", moveChart(result, text, units)),
    profileSection(evaluation, units, before?.profiles, shown),
    section(
      "Where the work goes",
      utilizationChart(evaluation, before?.servers),
      !evaluation.layers &&
        assignmentChart(
          assigned,
          servers.map(({ name }) => name),
        ),
    ),
    section("Delay against load", loadChart(curves, units, { mark: { load, meanResponseTime, label: "This load" } })),
  ];
}

/** The objective against the data moved, with the plan's end marked and the best found beside it. */
function moveChart(
  { moveCurve = [], objective, bestFound }: PlacementResult,
  text: ObjectiveText,
  units: Units,
): Block {
  const end = moveCurve.at(-1);
  if (!end?.moves || moveCurve.filter(({ value }) => value !== null).length < 2) return false;
  const { title, factor } = text.axis(objective.value ?? 1);
  const sized = hasSizes(end, units);
  const size = units.sizeScale(end.movedSize ?? 0);
  const at = ({ moves, movedSize = moves, value, halfWidth }: typeof end): Point =>
    pointOf(sized ? movedSize * size.factor : moves, value, halfWidth?.value, factor);
  const [chosen, points] = [at(end), moveCurve.map(at)];
  const log = largest(points.map(({ y }) => y ?? 0)) > 25 * (chosen.y ?? 0);
  const further = bestFound && bestFound.value !== objective.value;
  return [
    paragraph(
      earlyGain(moveCurve, text),
      md`Moves count in the order of \`moves.csv\`. A search with \`maxMoves\` or \`maxMovedSize\` can do better than stopping early.`,
    ),
    chart({
      ...{
        type: "line",
        file: "delay-against-moves",
        title: `${text.title} against ${sized ? "data moved" : "moves made"}`,
      },
      x: { title: sized ? `Data moved${size.label ? ` (${size.label})` : ""}` : "Moves made", zero: true },
      y: { title: `${title}${log ? ", log scale" : ""}`, log },
      series: [
        { name: "On the way", points },
        ...(further ? [{ name: "Best found", points: [at(bestFound)], style: "dots" as const }] : []),
      ],
      marks: chosen.y === null ? [] : [{ x: chosen.x, y: chosen.y, label: "This plan" }],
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
