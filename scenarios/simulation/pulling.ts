import { InputError, LimitError } from "../../src/errors.js";
import { evaluatePulling } from "../../src/pulling/evaluate-pulling.js";
import { ceilingOf, tableOf, whyUnsettled } from "../../src/pulling/rate-profile.js";
import { ringOf } from "../../src/pulling/ring.js";
import { rateOfLead } from "../../src/pulling/strategy.js";
import type { PullingPlan } from "../../src/simulation/pulling-engine.js";
import { PullingExperiment, staysInStep } from "../../src/simulation/pulling-experiment.js";
import type { RunSummary } from "../../src/simulation/run-summary.js";
import { buildPullingModel, type PullingModel } from "../pulling/model.js";
import type { PullingScenario } from "../pulling/schema.js";
import { nameExtremes, serverFields } from "../pulling/servers.js";
import { describeService, underScenarioKeys } from "./conduct.js";
import type { AnalyticPullingFigures, SimulatedPulling } from "./result.js";

export interface PullingTrial {
  readonly scenario: PullingScenario;
  readonly model: PullingModel;
  readonly experiment: PullingExperiment;
}

export function pullingTrial(scenario: PullingScenario, seed: number): PullingTrial {
  const model = buildPullingModel(scenario);
  const { simulate = {} } = scenario;
  for (const key of ["copies", "interruptions"] as const) {
    if (simulate[key] === undefined) continue;
    throw new InputError("A pulled job has one server, from start to end.", "Leave this key out.", ["simulate", key]);
  }
  return { scenario, model, experiment: underScenarioKeys(() => new PullingExperiment(model, { ...simulate, seed })) };
}

/** The result of a trial whose experiment is over. */
export function pullingResult({ scenario, model, experiment }: PullingTrial): SimulatedPulling {
  const { strategy, law } = experiment.plan;
  const estimates = experiment.estimates();
  const { analytic, notes } = analyticPullingFigures(experiment.plan);
  if (staysInStep(experiment.plan) && estimates.stable) {
    notes.push(
      "The servers start together and all jobs have one size, so they stay in step and no lead builds up. " +
        "For nearly equal sizes, use an Erlang law with many stages.",
    );
  }
  return {
    ...serverFields(model),
    strategy,
    service: describeService(scenario.simulate?.service, law),
    ...estimates,
    ...(estimates.stable === false && { reason: whyUnstable(model, estimates.run) }),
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

function whyUnstable(model: PullingModel, run: RunSummary): string {
  const { strategy } = model;
  if (rateOfLead(strategy)(0) === 0)
    return "Every server starts at a lead of 0, where its rate is 0, so no job is ever done.";
  const ring = ringOf(model);
  const overCeiling = ceilingOf(ring, strategy) !== null && whyUnsettled(ring, tableOf(ring, strategy));
  if (overCeiling) return `${overCeiling} ${nameExtremes(model)}`;
  return run.stabilityBasis === "capacity"
    ? "A server far ahead is no slower than one far behind, so nothing pulls the leads back."
    : "The leads were still growing when the run ended, or every server had paused for good.";
}
