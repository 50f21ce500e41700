import { runTasks } from "../../optimizers/parallel.js";
import { InputError } from "../../src/errors.js";
import { sum } from "../../src/numeric/arrays.js";
import type { Experiment } from "../../src/simulation/experiment.js";
import { replicate } from "../../src/simulation/replication.js";
import type { ServiceLaw, SizeLaw } from "../../src/simulation/service-law.js";
import type { Candidate } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import type { Scenario } from "../schema.js";
import { locating } from "../source.js";
import type { SimulatedService } from "./result.js";

/** Work that one thread ends sooner than a pool of them starts. */
const QUICK_STEPS = 400_000;

/** Each candidate's trial. An error names the candidate's own lines. */
export async function prepare<Given extends Scenario, Trial>(
  candidates: readonly Candidate<Given>[],
  trialOf: (scenario: Given) => Trial | Promise<Trial>,
): Promise<Trial[]> {
  return Promise.all(candidates.map(({ scenario }) => locating(scenario, () => trialOf(scenario))));
}

/** Runs the experiments to their ends. Each round's replications, of all of them, share one pool of workers. */
export async function conduct(
  trials: readonly { readonly experiment: Experiment<unknown> }[],
  run: ScenarioRun,
): Promise<void> {
  const experiments = trials.map(({ experiment }) => experiment);
  for (let stage = "Simulating"; ; stage = "Simulating for longer") {
    const rounds = experiments.map((experiment) => experiment.pending());
    if (rounds.every(({ length }) => length === 0)) return;
    const quick = sum(experiments.map(({ steps }) => steps)) < QUICK_STEPS;
    const outputs = await runTasks({ stage, name: "replicate", work: replicate, quick }, rounds.flat(), run);
    for (const [i, { length }] of rounds.entries()) if (length > 0) experiments[i].accept(outputs.splice(0, length));
  }
}

const OPTIONS_BY_SECTION = {
  simulate: ["jobs", "replications", "warmup", "service", "interruptions"],
  include: ["percentiles", "distribution"],
};

/** Builds an experiment, and moves its complaints about options to the scenario's keys. */
export function underScenarioKeys<Built>(build: () => Built): Built {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const found = Object.entries(OPTIONS_BY_SECTION).find(([, keys]) => keys.includes(String(error.path[0])));
    throw found ? error.at([found[0], ...error.path]) : error;
  }
}

export function describeService(given: ServiceLaw | undefined, { cv }: SizeLaw): SimulatedService {
  return { kind: given?.kind ?? "exponential", cv };
}
