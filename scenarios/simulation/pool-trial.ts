import { traitsOf } from "../../src/policies/index.js";
import type { PoolSimulationOptions } from "../../src/simulation/plan-pool.js";
import type { PoolExperiment } from "../../src/simulation/pool-experiment.js";
import { compileLaw } from "../../src/simulation/service-law.js";
import type { Request } from "../../src/systems/figures.js";
import { experimentOn } from "../../src/systems/simulated.js";
import type { PoolModel } from "../pool/model.js";
import type { PoolScenario } from "../pool/schema.js";
import { underScenarioKeys } from "./conduct.js";

/** One layer and profile of a scenario, made ready to simulate. */
export interface PoolTrial {
  readonly scenario: PoolScenario;
  readonly model: PoolModel;
  readonly experiment: PoolExperiment;
}

/** The scenario with `simulate.service`, if it has one, in the place of `service`. */
export function asSimulated(scenario: PoolScenario): PoolScenario {
  const service = scenario.simulate?.service;
  if (!service) return scenario;
  compileLaw(scenario.service);
  underScenarioKeys(() => compileLaw(service));
  return { ...scenario, service };
}

/** The keys under `simulate` that apply to a model, less the law of sizes, which the model has. */
export function settingsFor({ simulate = {} }: PoolScenario, model: PoolModel): NonNullable<Request["simulation"]> {
  const { service: _, interruptions, ...settings } = simulate;
  return { ...settings, ...(traitsOf(model.system.policy).interrupts && { interruptions }) };
}

/** `options` come after the scenario's settings. `patience` caps the work of longer warm-ups. */
export function poolTrial(
  scenario: PoolScenario,
  model: PoolModel,
  options: PoolSimulationOptions,
  patience?: number,
): PoolTrial {
  const settings = { ...settingsFor(scenario, model), ...options };
  return { scenario, model, experiment: underScenarioKeys(() => experimentOn(model.system, settings, patience)) };
}

/** Whether copies of one size race each other, which no formula covers. */
export function hasIdenticalCopies({ simulate }: PoolScenario, { system }: PoolModel): boolean {
  return traitsOf(system.policy).races === true && simulate?.copies === "identical";
}
