import { leastCost } from "../../src/systems/effort.js";
import { measure } from "../../src/systems/measure.js";
import type { ScenarioRun } from "../outcome.js";
import { buildPoolModels } from "../pool/model.js";
import { surveyProfiles } from "../pool/profiles.js";
import type { PoolEvaluation } from "../pool/result.js";
import { serverRows } from "../pool/rows.js";
import type { PoolScenario } from "../pool/schema.js";
import type { PlacementDesign, PlacementResult } from "./result.js";

const [USUAL_WORK, MOST_WORK] = [1e9, 4e9];

type Delay = Pick<PoolEvaluation, "stable" | "meanResponseTime" | "percentiles" | "halfWidth">;

function pick({ stable, meanResponseTime, percentiles, halfWidth }: Delay): Delay {
  return { stable, meanResponseTime, ...(percentiles && { percentiles }), ...(halfWidth && { halfWidth }) };
}

/** The figures of the current placement that the report sets beside the design's, as cheaply as a chart allows. */
export function todayOf(
  scenario: PoolScenario,
  evaluation: PoolEvaluation,
  design: PlacementDesign,
  run: ScenarioRun,
): PlacementResult["current"] {
  if (design.waves?.length === 0) {
    const { servers, profiles, bottleneck } = evaluation;
    return { ...pick(evaluation), servers, bottleneckLoad: bottleneck.load, ...(profiles && { profiles }) };
  }
  if (run.stopped()) return undefined;
  const models = buildPoolModels(scenario, run.seed);
  const least = leastCost(models.at(0).system);
  if (least > MOST_WORK) return undefined;
  const percentiles = Object.keys(evaluation.percentiles ?? {}).map(Number);
  const request = { seed: run.seed, percentiles, percentileEffort: "modest" } as const;
  const survey = scenario.profiles && surveyProfiles(scenario, models, request);
  const model = models.at(survey?.worst ?? 0);
  const budget = Math.max(USUAL_WORK, least);
  const figures = measure(model.system, { ...request, precision: 0.005, exactBudget: budget, samplingBudget: budget });
  return {
    ...pick(figures),
    servers: serverRows(model, figures.servers),
    bottleneckLoad: figures.bottleneck.load,
    ...(survey && { profiles: survey.rowsWith(model, figures) }),
  };
}
