import type { RateRange } from "../../optimizers/pulling/front.js";
import { matchThroughput, proportionalSetting, traceTradeOffs } from "../../optimizers/pulling/survey.js";
import { unlessTooLarge } from "../../optimizers/within-limits.js";
import { sum } from "../../src/numeric/arrays.js";
import type { Performance } from "../../src/pulling/closed-forms.js";
import { evaluateRing, pullingLeadLaw, pullingMeanLeads } from "../../src/pulling/evaluate-pulling.js";
import { ceilingOf } from "../../src/pulling/rate-profile.js";
import { ringOf } from "../../src/pulling/ring.js";
import { topRate } from "../../src/pulling/strategy.js";
import type { LeadLaw } from "../../src/pulling/tilted-law.js";
import type { ScenarioRun } from "../outcome.js";
import { buildPullingModel, type PullingModel } from "./model.js";
import type { PullingEvaluation, PullingFigures, StrategySurvey } from "./result.js";
import type { PullingScenario } from "./schema.js";
import { nameExtremes, serverFields } from "./servers.js";

/** The curves take hundreds of evaluations, each of which costs in proportion to the distinct speeds. */
const MOST_SPEEDS_SURVEYED = 1000;

export function figuresOf(model: PullingModel): PullingFigures {
  const { servers, speeds, strategy } = model;
  const ring = ringOf(model);
  const metrics = evaluateRing(ring, strategy);
  const rateCeiling = ceilingOf(ring, strategy);
  const design = {
    ...serverFields(model),
    ...(rateCeiling !== null && { rateCeiling }),
    strategy,
    exact: true as const,
  };
  if (metrics.stable) {
    const efficiency = metrics.throughput / ((speeds ? sum(speeds) : servers) * topRate(strategy));
    return { ...design, ...metrics, efficiency };
  }
  const reason = rateCeiling === null ? metrics.reason : `${metrics.reason} ${nameExtremes(model)}`;
  return { ...design, ...metrics, reason, efficiency: null };
}

function quantile({ from, probabilities }: LeadLaw, share: number): number {
  let i = 0;
  for (let held = probabilities[0]; held < share; held += probabilities[i]) i++;
  return from + i;
}

export function evaluationOf(model: PullingModel): PullingEvaluation {
  const figures = figuresOf(model);
  const lead = pullingLeadLaw(model);
  const usualLeads = lead && ([quantile(lead, 0.01), quantile(lead, 0.99)] as const);
  const evaluation: PullingEvaluation = { model: "pulling", kind: "evaluation", ...figures, usualLeads, lead };
  if (!(model.listed && figures.stable)) return evaluation;
  const meanLeads = pullingMeanLeads(model) as number[];
  // Every server finishes the same number of jobs.
  const pace = figures.throughput / model.servers / topRate(model.strategy);
  const serverFigures = model.listed.map((row, k) => ({ ...row, meanLead: meanLeads[k], efficiency: pace / row.rate }));
  return { ...evaluation, serverFigures };
}

export function isSurveyable({ ring }: RateRange): boolean {
  return ring.groups.length <= MOST_SPEEDS_SURVEYED;
}

/** A result's `survey`, or nothing where it is too much work. */
export function surveyAround(rates: RateRange, design: Performance | null): { survey?: StrategySurvey } {
  const [proportional] = isSurveyable(rates) ? unlessTooLarge(() => [proportionalSetting(rates)]) : [];
  if (!proportional) return {};
  const { throughput, settings } = matchThroughput(rates, proportional);
  const survey = {
    tradeOffs: traceTradeOffs(rates, design, proportional),
    equalThroughput: design && matchThroughput(rates, design),
    atProportional: { throughput, settings: [proportional, ...settings] },
  };
  return { survey };
}

export async function evaluatePullingScenario(scenario: PullingScenario, run: ScenarioRun): Promise<PullingEvaluation> {
  const model = buildPullingModel(scenario);
  const evaluation = evaluationOf(model);
  if (!(run.curves && evaluation.stable)) return evaluation;
  const rates = { ring: ringOf(model), top: topRate(model.strategy), floor: 0 };
  return { ...evaluation, ...surveyAround(rates, evaluation) };
}
