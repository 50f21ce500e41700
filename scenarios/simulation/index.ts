import { type Candidate, listCandidates } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import type { PoolScenario } from "../pool/schema.js";
import type { PullingScenario } from "../pulling/schema.js";
import { locating } from "../source.js";
import { conduct, prepare } from "./conduct.js";
import { differenceOf } from "./difference.js";
import { planStudy } from "./pool-study.js";
import { pullingResult, pullingTrial } from "./pulling.js";
import type { PoolSimulation, PullingSimulation } from "./result.js";
import { studyResult } from "./study-result.js";

export type * from "./result.js";
export { verifyDesign } from "./verify.js";

/** More candidates than this share the work for their profiles and targets. */
const FULL_EFFORT = 2;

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
  const share = Math.min(1, FULL_EFFORT / given.length);
  const studies = await prepare(given, (scenario) => planStudy(scenario, run, share));
  await conduct(
    studies.flatMap(({ layers }) => layers.flatMap(({ trial }) => trial ?? [])),
    run,
  );
  const done = await Promise.all(
    studies.map((study) => locating(study.scenario, () => studyResult(study, run, share))),
  );
  const candidates = done.map(({ result, trial }, i) => {
    const first = studies.findIndex(({ intensity }) => Math.abs(intensity / studies[i].intensity - 1) < 1e-9);
    const against = first < i && { difference: differenceOf(trial, done[first].trial, given[first].name) };
    return { name: given[i].name, ...result, ...against };
  });
  return { model: "pool", kind: "simulation", ...done[0].result, ...(listed && { candidates }) };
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
