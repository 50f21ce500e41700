import { InputError } from "../../src/errors.js";
import { rateOfLead } from "../../src/pulling/strategy.js";
import { PullingExperiment } from "../../src/simulation/pulling-experiment.js";
import type { ScenarioRun } from "../outcome.js";
import { evaluatePullingScenario } from "../pulling/index.js";
import { buildPullingModel } from "../pulling/model.js";
import type { PullingScenario } from "../pulling/schema.js";
import { attempt, describeService, underScenarioKeys } from "./conduct.js";
import type { SimulatedPulling } from "./result.js";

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
export async function pullingResult(
  { scenario, experiment }: PullingTrial,
  run: ScenarioRun,
): Promise<SimulatedPulling> {
  const { servers, strategy, law } = experiment.plan;
  const estimates = experiment.estimates();
  const evaluation: any = await attempt(evaluatePullingScenario, scenario, run);
  const applies = law.kind === "exponential";
  const analytic =
    evaluation instanceof InputError
      ? null
      : {
          ...{ applies, assumes: applies ? [] : ["exponential job sizes"] },
          ...{ exact: evaluation.exact, method: evaluation.method, stable: evaluation.stable },
          ...{ throughput: evaluation.throughput, balance: evaluation.balance, ratio: evaluation.ratio },
        };
  const reason =
    rateOfLead(strategy)(0) === 0
      ? "Every server starts at a lead of 0, where its rate is 0, so no job is ever done."
      : estimates.run.stability === "proven"
        ? "A server far ahead is no slower than one far behind, so nothing pulls the leads back."
        : "The leads were still growing when the run ended, or every server had paused for good.";
  return {
    ...{ servers, strategy, service: describeService(scenario.simulate?.service, law), ...estimates },
    ...(estimates.stable === false && { reason }),
    analytic,
    notes: [
      evaluation instanceof InputError && `No formula's value stands beside these figures. ${evaluation.problem}`,
      law.cv === 0 &&
        "The servers start together and all jobs have one size, so they stay in step and no lead builds up. " +
          "For nearly equal sizes, use an Erlang law with many stages.",
    ].filter((note) => note !== false),
  };
}
