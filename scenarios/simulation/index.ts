import { combine, type Measured } from "../../src/simulation/estimate.js";
import { type Candidate, listCandidates } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import type { PoolScenario } from "../pool/schema.js";
import type { PullingScenario } from "../pulling/schema.js";
import { conduct, prepare } from "./conduct.js";
import { type PoolTrial, poolResult, poolTrial } from "./pool.js";
import { pullingResult, pullingTrial } from "./pulling.js";
import type { PoolSimulation, PullingSimulation, SimulatedDifference } from "./result.js";

export type * from "./result.js";
export { verifyDesign } from "./verify.js";

/** Simulates a scenario, or all of its candidates side by side on the same random numbers. */
export async function simulateScenario(
  scenario: PoolScenario | PullingScenario,
  run: ScenarioRun,
): Promise<PoolSimulation | PullingSimulation> {
  const candidates = await listCandidates([scenario]);
  const assemble = <Entry>(entries: Entry[], extras: (i: number) => object = () => ({})) => ({
    kind: "simulation" as const,
    ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }),
    ...entries[0],
    ...(scenario.candidates && {
      candidates: entries.map((entry, i) => ({ name: candidates[i].name, ...entry, ...extras(i) })),
    }),
  });

  if (scenario.model === "pulling") {
    const trials = await prepare(candidates as Candidate<PullingScenario>[], (one) => pullingTrial(one, run.seed));
    await conduct(trials, run);
    return { model: "pulling", ...assemble(await Promise.all(trials.map((trial) => pullingResult(trial, run)))) };
  }
  const trials = await prepare(candidates as Candidate<PoolScenario>[], (one) => poolTrial(one, run.seed));
  await conduct(trials, run);
  const entries = await Promise.all(trials.map((trial) => poolResult(trial, run)));
  const difference = (i: number): object => {
    const first = trials.findIndex(({ model }) => Math.abs(model.load / trials[i].model.load - 1) < 1e-9);
    return first < i ? { difference: differenceOf(trials[i], trials[first], candidates[first].name) } : {};
  };
  return { model: "pool", ...assemble(entries, difference) };
}

function differenceOf(trial: PoolTrial, reference: PoolTrial, from: string): SimulatedDifference {
  const less = (a: Measured, b: Measured): Measured =>
    combine([
      [1, a],
      [-1, b],
    ]);
  const time = less(trial.experiment.responseTime(), reference.experiment.responseTime());
  const [own, other] = [trial, reference].map(({ scenario, experiment }) =>
    scenario.include?.distribution === undefined ? [] : experiment.cumulativeDistribution(),
  );
  const law = own.slice(0, other.length).map((share, q) => less(share, other[q]));
  const side = (key: "value" | "halfWidth") => ({
    meanResponseTime: time[key],
    ...(law.length > 0 && { cumulativeDistribution: law.map((share) => share[key]) }),
  });
  return { from, ...side("value"), halfWidth: side("halfWidth") };
}
