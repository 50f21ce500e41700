import type { ScenarioRun } from "../outcome.js";
import type { LoadPoint } from "../pool/result.js";
import type { PoolScenario } from "../pool/schema.js";
import { conduct } from "./conduct.js";
import { briefTrial } from "./pool-trial.js";

export interface SimulatedLoadPoint extends LoadPoint {
  /** Null when the run was too short to tell. */
  readonly stable: boolean | null;
  /** Why the point's interval is wide or may be wrong. */
  readonly warnings: readonly string[];
}

const JOBS_A_LOAD = 200_000;

/** The simulated mean response time at each load. It is null where the queues grow. */
export async function simulatedDelay(
  scenario: PoolScenario,
  loads: readonly number[],
  run: ScenarioRun,
): Promise<SimulatedLoadPoint[]> {
  const simulate = { ...scenario.simulate, jobs: scenario.simulate?.jobs ?? JOBS_A_LOAD };
  const trials = loads.map((load) => briefTrial({ ...scenario, load, simulate }, run.seed));
  await conduct(trials, run);
  return trials.map(({ experiment }, i) => {
    const time = experiment.responseTime();
    return {
      load: loads[i],
      meanResponseTime: time.value,
      ...(time.halfWidth !== null && { halfWidth: { meanResponseTime: time.halfWidth } }),
      stable: experiment.stable,
      warnings: experiment.summary(time).warnings,
    };
  });
}
