import type { PlacementResult } from "../../scenarios/placement/index.js";
import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import type { ReportParts } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { ObjectiveText } from "../objective.js";
import { overloadSummary } from "../pool/overload.js";
import { evaluationCertainty, failureSummary, headroom, tailKey, targetSummary } from "../pool/parts.js";
import { searchCertainty } from "../search.js";
import { advice, baselineLabel, forgone, gains, reasonToMove, roomAfterLoss } from "./answer.js";
import { placementCharts } from "./charts.js";
import { holdoutPoint, holdoutTable } from "./holdout.js";
import { noDesignReport } from "./no-design.js";
import { policyCautions } from "./policies.js";
import { sizingReport } from "./sizing.js";
import { baselineTable, designAssumptions, designTables } from "./tables.js";

export function placementReport(result: PlacementResult, units: Units): ReportParts {
  const { design, evaluation, rules, baselineCurve: rival, bestFound } = result;
  if (result.sizing) return sizingReport(result, result.sizing, units);
  const text = new ObjectiveText(result, units);
  if (!design || !evaluation) return noDesignReport(result, baselineTable(result, text, units));
  const settled = bestFound && design.waves?.length && bestFound.value !== result.objective.value;
  // Counts of tokens have no unit of time, and nor have the delays that follow from them.
  const timed = result.objective.name !== "bottleneck-load" || units.unit !== undefined;
  return {
    title: "Placement",
    answer: [
      advice(result, design, evaluation, text, units),
      gains(result, text, units),
      reasonToMove(result),
      targetSummary(evaluation, units),
      timed && text.meanBeside(evaluation, rival && { name: baselineLabel(rival.name), points: rival.points }),
      timed && tailBeside(result, evaluation, units),
      !evaluation.stable && md`**It is still overloaded.** ${overloadSummary(evaluation)}`,
      headroom(evaluation),
      roomAfterLoss(result),
      failureSummary(evaluation, units),
    ],
    cautions: policyCautions(result, units),
    certainty: [
      ...evaluationCertainty(evaluation),
      ...searchCertainty(result),
      settled ? md`**Less data moved.** ${forgone(result, text, units)}` : false,
      boundPoint(result, text),
      capPoint(result, evaluation),
      holdoutPoint(result, text),
      md`**Checked** against every rule by separate code: ${rules.join("; ")}.`,
    ],
    body: [
      placementCharts(result, design, evaluation, text, units),
      baselineTable(result, text, units),
      holdoutTable(result, text),
      designTables(result, design, evaluation, units, text),
    ],
    assumptions: designAssumptions(result, evaluation),
  };
}

/** The tail, unless it is the objective or the target has given it. */
function tailBeside(
  { percentile, current, design }: PlacementResult,
  evaluation: PoolEvaluation,
  units: Units,
): Inline {
  const tail = tailKey(evaluation);
  if (!tail || percentile !== undefined || evaluation.target || !evaluation.stable) return false;
  const time = ({ percentiles, halfWidth }: Pick<PoolEvaluation, "percentiles" | "halfWidth">): string =>
    units.time(percentiles?.[tail], halfWidth?.percentiles?.[tail]);
  return design?.waves?.length && current?.percentiles?.[tail]
    ? `p${tail} goes from ${time(current)} to ${time(evaluation)}.`
    : `p${tail} is ${time(evaluation)}.`;
}

function boundPoint({ status, objective: { value, bound } }: PlacementResult, text: ObjectiveText): Inline {
  if (status === "optimal" || !value || bound === null) return false;
  const gap = Math.max(0, 1 - bound / value);
  const loose = gap > 0.05 && " The bound leaves some limits out, so the best placement may lie well above it.";
  return md`**Lower bound.** No placement can get below ${text.sentence({ value: bound })}, so at most ${percent(Math.max(1e-4, Number(gap.toPrecision(2))))} is left to gain.${loose}`;
}

function capPoint({ cap }: PlacementResult, { bottleneck }: PoolEvaluation): Inline {
  if (!cap) return false;
  const state = md`The bottleneck's load is ${bottleneck.load}, under a cap of ${cap.load} (\`maxBottleneckLoad\`).`;
  return cap.binds ? md`**The cap binds.** ${state} A design past the cap has a lower objective.` : state;
}
