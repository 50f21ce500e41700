import type { Policy } from "../policies/released.js";
import type { AnyPool } from "../pools/pool.js";
import type { PullingServers, Strategy } from "../pulling/strategy.js";
import type { SimulationOptions } from "./experiment.js";
import type { PoolSimulationOptions as AnyPoolSimulationOptions } from "./plan-pool.js";
import { type PoolEstimates, PoolExperiment } from "./pool-experiment.js";
import { type PullingEstimates, PullingExperiment } from "./pulling-experiment.js";

export { SIMULATION_LIMITS, type SimulationOptions } from "./experiment.js";
export type { PoolSimulationOptions as AnyPoolSimulationOptions } from "./plan-pool.js";
export type { PoolEstimates, SimulatedDelay, SimulatedRow, SimulatedTotals } from "./pool-experiment.js";
export type { PullingEstimates, SimulatedPace } from "./pulling-experiment.js";
export type { RunSummary } from "./run-summary.js";
export type { ServiceLaw } from "./service-law.js";

/** With the policies of release 0.1. `AnyPoolSimulationOptions` takes them all. */
export interface PoolSimulationOptions extends AnyPoolSimulationOptions {
  readonly policy?: Policy;
}

/**
 * Simulates a pool on the calling thread. `simulate` gives the same figures from worker threads.
 *
 * @param pool `{rates, classes}`, or for random assignment `{groups, types}`.
 * @param options The policy, the law of sizes, the length of the run and the seed.
 * @example
 * const pool = { groups: [{ count: 16, rate: 1 }], types: [{ traffic: 12.8, degree: 2 }] };
 * const { meanResponseTime, halfWidth } = simulatePool(pool, { policy: "join-shortest-queue", jobs: 50_000 });
 * console.log(meanResponseTime, halfWidth.meanResponseTime);
 */
export function simulatePool(pool: AnyPool, options?: AnyPoolSimulationOptions): PoolEstimates;
// The released signature is last, since `Parameters` reads that.
export function simulatePool(pool: AnyPool, options?: PoolSimulationOptions): PoolEstimates;
export function simulatePool(pool: AnyPool, options: AnyPoolSimulationOptions = {}): PoolEstimates {
  const experiment = new PoolExperiment(pool, options);
  experiment.runHere();
  return experiment.estimates();
}

/**
 * Simulates a pulling strategy on the calling thread.
 *
 * @param model The count of servers, any speeds, and the strategy.
 * @param options The law of sizes, the length of the run and the seed.
 * @example
 * const strategy = { kind: "bimodal", slow: 0.5, fast: 1 } as const;
 * console.log(simulatePulling({ servers: 20, strategy }, { jobs: 50_000 }).throughput);
 */
export function simulatePulling(
  model: PullingServers & { readonly strategy: Strategy },
  options: SimulationOptions = {},
): PullingEstimates {
  const experiment = new PullingExperiment(model, options);
  experiment.runHere();
  return experiment.estimates();
}
