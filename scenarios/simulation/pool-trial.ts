import { traitsOf, usualPercentiles } from "../../src/policies/index.js";
import type { PoolExperiment } from "../../src/simulation/pool-experiment.js";
import { experimentOn } from "../../src/systems/simulated.js";
import { buildPoolModel, type PoolModel } from "../pool/model.js";
import type { PoolScenario } from "../pool/schema.js";
import { underScenarioKeys } from "./conduct.js";

/** A scenario made ready to simulate. */
export interface PoolTrial {
  readonly scenario: PoolScenario;
  readonly model: PoolModel;
  readonly experiment: PoolExperiment;
}

/** The work allowed for longer warm-ups where a command simulates many pools. */
const SHORT_PATIENCE = 4_000_000;

export function poolTrial(scenario: PoolScenario, seed: number, patience?: number): PoolTrial {
  const model = buildPoolModel(scenario, seed);
  const { policy } = model.system;
  const { interruptions, ...settings } = scenario.simulate ?? {};
  const { percentiles = usualPercentiles(policy), distribution } = scenario.include ?? {};
  const options = {
    ...settings,
    seed,
    percentiles,
    distribution,
    ...(traitsOf(policy).interrupts && { interruptions }),
  };
  return { scenario, model, experiment: underScenarioKeys(() => experimentOn(model.system, options, patience)) };
}

/** One of many trials of a command, of which only the mean response times and these percentiles are wanted. */
export function briefTrial(scenario: PoolScenario, seed: number, percentiles: number[] = []): PoolTrial {
  return poolTrial({ ...scenario, include: { percentiles } }, seed, SHORT_PATIENCE);
}
