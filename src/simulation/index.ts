import type { AnyPool } from "../pools/pool.js";
import type { PullingServers, Strategy } from "../pulling/strategy.js";
import type { SimulationOptions } from "./experiment.js";
import type { PoolSimulationOptions } from "./plan-pool.js";
import { type PoolEstimates, PoolExperiment } from "./pool-experiment.js";
import { type PullingEstimates, PullingExperiment } from "./pulling-experiment.js";

export { SIMULATION_LIMITS, type SimulationOptions } from "./experiment.js";
export type { PoolSimulationOptions } from "./plan-pool.js";
export type { PoolEstimates, SimulatedDelay, SimulatedRow, SimulatedTotals } from "./pool-experiment.js";
export type { PullingEstimates, SimulatedPace } from "./pulling-experiment.js";
export type { RunSummary } from "./run-summary.js";
export type { ServiceLaw } from "./service-law.js";

/** Simulates a pool on the calling thread. `simulate` gives the same figures from worker threads. */
export function simulatePool(pool: AnyPool, options: PoolSimulationOptions = {}): PoolEstimates {
  const experiment = new PoolExperiment(pool, options);
  experiment.runHere();
  return experiment.estimates();
}

/** Simulates a pulling strategy on the calling thread. */
export function simulatePulling(
  model: PullingServers & { readonly strategy: Strategy },
  options: SimulationOptions = {},
): PullingEstimates {
  const experiment = new PullingExperiment(model, options);
  experiment.runHere();
  return experiment.estimates();
}
