import { InputError, LimitError } from "../../src/errors.js";
import { evaluatePulling } from "../../src/pulling/evaluate-pulling.js";
import { rateOfLead, type Strategy } from "../../src/pulling/strategy.js";
import type { PullingPlan } from "../../src/simulation/pulling-engine.js";
import { PullingExperiment } from "../../src/simulation/pulling-experiment.js";
import type { RunSummary } from "../../src/simulation/run-summary.js";
import { buildPullingModel } from "../pulling/model.js";
import type { PullingScenario } from "../pulling/schema.js";
import { describeService, underScenarioKeys } from "./conduct.js";
import type { AnalyticPullingFigures, SimulatedPulling } from "./result.js";

export interface PullingTrial {
  readonly scenario: PullingScenario;
  readonly experiment: PullingExperiment;
}

export function pullingTrial(scenario: PullingScenario, seed: number): PullingTrial {
  const model = buildPullingModel(scenario);
  const { simulate = {} } = scenario;
  for (const key of ["copies", "interruptions"] as const) {
    if (simulate[key] === undefined) continue;
    throw new InputError("A pulled job has one server, from start to end.", "Leave this key out.", ["simulate", key]);
  }
  return { scenario, experiment: underScenarioKeys(() => new PullingExperiment(model, { ...simulate, seed })) };
}

/** The result of a trial whose experiment is over. */
export function pullingResult({ scenario, experiment }: PullingTrial): SimulatedPulling {
  const { servers, strategy, law } = experiment.plan;
  const estimates = experiment.estimates();
  const { analytic, notes } = analyticPullingFigures(experiment.plan);
  if (law.cv === 0 && estimates.stable) {
    notes.push(
      "The servers start together and all jobs have one size, so they stay in step and no lead builds up. " +
        "For nearly equal sizes, use an Erlang law with many stages.",
    );
  }
  return {
    servers,
    strategy,
    service: describeService(scenario.simulate?.service, law),
    ...estimates,
    ...(estimates.stable === false && { reason: whyUnsettled(strategy, estimates.run) }),
    analytic,
    notes,
  };
}

function analyticPullingFigures(plan: PullingPlan): { analytic: AnalyticPullingFigures | null; notes: string[] } {
  try {
    const { method, stable, throughput, balance, ratio } = evaluatePulling(plan);
    const applies = plan.law.kind === "exponential";
    const assumes = applies ? [] : ["exponential job sizes"];
    return { analytic: { applies, assumes, exact: true, method, stable, throughput, balance, ratio }, notes: [] };
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    return { analytic: null, notes: [`No formula's value stands beside these figures. ${error.problem}`] };
  }
}

function whyUnsettled(strategy: Strategy, run: RunSummary): string {
  if (rateOfLead(strategy)(0) === 0)
    return "Every server starts at a lead of 0, where its rate is 0, so no job is ever done.";
  return run.stabilityBasis === "capacity"
    ? "A server far ahead is no slower than one far behind, so nothing pulls the leads back."
    : "The leads were still growing when the run ended, or every server had paused for good.";
}
