import { type Candidate, listCandidates } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import type { PoolScenario } from "../pool/schema.js";
import type { PullingScenario } from "../pulling/schema.js";
import { conduct, prepare } from "./conduct.js";
import { differenceOf } from "./difference.js";
import { poolResult } from "./pool.js";
import { poolTrial } from "./pool-trial.js";
import { pullingResult, pullingTrial } from "./pulling.js";
import type { PoolSimulation, PullingSimulation } from "./result.js";

export type * from "./result.js";
export { verifyDesign } from "./verify.js";

/** Simulates a scenario, or all of its candidates side by side on the same random numbers. */
export async function simulateScenario(
  scenario: PoolScenario | PullingScenario,
  run: ScenarioRun,
): Promise<PoolSimulation | PullingSimulation> {
  const candidates = await listCandidates([scenario]);
  const listed = scenario.candidates !== undefined;
  const result =
    scenario.model === "pool"
      ? await simulatePools(candidates as Candidate<PoolScenario>[], listed, run)
      : await simulateStrategies(candidates as Candidate<PullingScenario>[], listed, run);
  return run.stoppedEarly ? { ...result, stoppedEarly: run.stoppedEarly } : result;
}

async function simulatePools(
  given: readonly Candidate<PoolScenario>[],
  listed: boolean,
  run: ScenarioRun,
): Promise<PoolSimulation> {
  const trials = await prepare(given, (scenario) => poolTrial(scenario, run.seed));
  await conduct(trials, run);
  const entries = await Promise.all(trials.map((trial) => poolResult(trial, run)));
  const candidates = entries.map((entry, i) => {
    const first = entries.findIndex(({ load }) => Math.abs(load / entry.load - 1) < 1e-9);
    const against = first < i && { difference: differenceOf(trials[i], trials[first], given[first].name) };
    return { name: given[i].name, ...entry, ...against };
  });
  return { model: "pool", kind: "simulation", ...entries[0], ...(listed && { candidates }) };
}

async function simulateStrategies(
  given: readonly Candidate<PullingScenario>[],
  listed: boolean,
  run: ScenarioRun,
): Promise<PullingSimulation> {
  const trials = await prepare(given, (scenario) => pullingTrial(scenario, run.seed));
  await conduct(trials, run);
  const entries = trials.map(pullingResult);
  const candidates = entries.map((entry, i) => ({ name: given[i].name, ...entry }));
  return { model: "pulling", kind: "simulation", ...entries[0], ...(listed && { candidates }) };
}
