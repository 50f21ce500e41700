import type { RateRange } from "../../optimizers/pulling/front.js";
import { matchThroughput, proportionalSetting, traceTradeOffs } from "../../optimizers/pulling/survey.js";
import type { Performance } from "../../src/pulling/closed-forms.js";
import { evaluatePulling, pullingLeadLaw } from "../../src/pulling/evaluate-pulling.js";
import { topRate } from "../../src/pulling/strategy.js";
import type { LeadLaw } from "../../src/pulling/tilted-law.js";
import type { ScenarioRun } from "../outcome.js";
import { buildPullingModel, type PullingModel } from "./model.js";
import type { PullingEvaluation, PullingFigures, StrategySurvey } from "./result.js";
import type { PullingScenario } from "./schema.js";

export function figuresOf({ servers, strategy }: PullingModel): PullingFigures {
  const metrics = evaluatePulling({ servers, strategy });
  const efficiency = metrics.stable ? metrics.throughput / (servers * topRate(strategy)) : null;
  return { servers, strategy, exact: true, ...metrics, efficiency };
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
  return { model: "pulling", kind: "evaluation", ...figures, usualLeads, lead };
}

export function surveyAround(rates: RateRange, design: Performance | null): StrategySurvey {
  const proportional = proportionalSetting(rates);
  const { throughput, settings } = matchThroughput(rates, proportional);
  return {
    tradeOffs: traceTradeOffs(rates, design),
    equalThroughput: design && matchThroughput(rates, design),
    atProportional: { throughput, settings: [proportional, ...settings] },
  };
}

export async function evaluatePullingScenario(scenario: PullingScenario, run: ScenarioRun): Promise<PullingEvaluation> {
  const model = buildPullingModel(scenario);
  const evaluation = evaluationOf(model);
  if (!(run.curves && evaluation.stable)) return evaluation;
  const rates = { servers: model.servers, top: topRate(model.strategy), floor: 0 };
  return { ...evaluation, survey: surveyAround(rates, evaluation) };
}
