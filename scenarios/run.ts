// Each model's code is imported when it is needed, which keeps the command's start-up short.
import { requireInteger, requirePositive } from "../src/checks.js";
import { InputError } from "../src/errors.js";
import { type Candidate, listCandidates } from "./candidates.js";
import { checkScenario } from "./load.js";
import type { NetworkScenario, PolymatroidScenario } from "./network/schema.js";
import { type Options, type Outcome, type ResultHeader, ScenarioRun } from "./outcome.js";
import type { PlacementResult } from "./placement/result.js";
import type { PoolScenario } from "./pool/schema.js";
import type { PullingScenario } from "./pulling/schema.js";
import type { Comparison, Evaluation, Optimization, Simulation } from "./results.js";
import type { Scenario } from "./schema.js";
import { locating } from "./source.js";

/** The metrics of the design as given. An unstable design is a result with `stable: false`, not an error. */
export async function evaluate<Given extends Scenario>(given: Given, options?: Options): Promise<Evaluation<Given>> {
  const scenario: Scenario = await checkScenario(given);
  const run = start(options);
  const result = await locating(scenario, async () => {
    if (scenario.model === "pool") {
      const evaluation = await (await import("./pool/evaluate.js")).evaluatePoolScenario(scenario, run);
      for (const note of (await import("./pool/notes.js")).splitOverloadNotes(evaluation)) run.warn(note);
      return evaluation;
    }
    if (scenario.model === "pulling")
      return (await import("./pulling/index.js")).evaluatePullingScenario(scenario, run);
    return (await import("./network/index.js")).evaluateNetworkScenario(scenario, run);
  });
  return { ...headerOf(scenario, run), ...result } as ResultHeader as Evaluation<Given>;
}

/** Searches for a better design. */
export async function optimize<Given extends Scenario>(given: Given, options?: Options): Promise<Optimization<Given>> {
  return (await optimizeDesign(given, options)).result;
}

/** As `optimize`, with the design also as a scenario and as tables. */
export async function optimizeDesign<Given extends Scenario>(
  given: Given,
  options?: Options,
): Promise<Outcome<Optimization<Given>>> {
  const scenario: Scenario = await checkScenario(given);
  const run = start(options);
  return locating(scenario, async () => {
    if (options?.verify && scenario.model !== "pool" && scenario.model !== "pulling") {
      throw new InputError(`A ${scenario.model} model cannot be simulated.`, "Leave out --verify.", ["model"]);
    }
    const outcome = await search(scenario, run);
    const verification =
      options?.verify && outcome.scenario
        ? await (await import("./simulation/index.js")).verifyDesign(scenario, outcome.scenario, outcome.rival, run)
        : undefined;
    const result = { ...headerOf(scenario, run), ...outcome.result, ...(verification && { verification }) };
    const { apply, applyFiles } =
      (scenario.model === "pool" && scenario.system && result.kind === "placement"
        ? (await import("./formats/plan.js")).planFor(scenario, outcome as Outcome<PlacementResult>, run.warn)
        : undefined) ?? {};
    return {
      ...outcome,
      result: { ...result, ...(apply && { apply }) } as ResultHeader as Optimization<Given>,
      applyFiles,
    };
  });
}

async function search(scenario: Scenario, run: ScenarioRun): Promise<Outcome<Omit<Optimization, keyof ResultHeader>>> {
  if (scenario.model === "pulling") return (await import("./pulling/index.js")).optimizePullingScenario(scenario, run);
  if (scenario.model !== "pool") return (await import("./network/index.js")).optimizeNetworkScenario(scenario, run);
  if (scenario.optimize?.search === "servers") return (await import("./sizing/index.js")).sizeFleet(scenario, run);
  const splits = scenario.topology !== undefined || scenario.jobs?.some((job) => job.options);
  if ((scenario.optimize?.search ?? (splits ? "weights" : "placement")) === "weights") {
    return (await import("./weights/index.js")).optimizeWeightsScenario(scenario, run);
  }
  return (await import("./placement/index.js")).optimizePlacementScenario(scenario, run);
}

/** Candidates side by side: several scenarios, or one with `candidates`. */
export async function compare<Given extends Scenario>(
  given: Given | readonly Given[],
  options?: Options,
): Promise<Comparison<Given>> {
  const scenarios: Scenario[] = await Promise.all(([given].flat() as Given[]).map(checkScenario));
  const candidates = await listCandidates(scenarios);
  const run = start(options);
  const result = await locating(scenarios[0], async () => {
    const { model } = scenarios[0];
    if (model === "pool") {
      return (await import("./comparison/index.js")).comparePoolScenarios(candidates as Candidate<PoolScenario>[], run);
    }
    if (model === "pulling") {
      const strategies = candidates as Candidate<PullingScenario>[];
      return (await import("./pulling/index.js")).comparePullingScenarios(strategies, run);
    }
    const networks = candidates as Candidate<NetworkScenario | PolymatroidScenario>[];
    return (await import("./network/index.js")).compareNetworkScenarios(networks, run);
  });
  const titled = scenarios.length === 1 ? scenarios[0] : { ...scenarios[0], name: undefined };
  return { ...headerOf(titled, run), ...result } as ResultHeader as Comparison<Given>;
}

/** A discrete-event estimate, beside the exact answer where there is one. */
export async function simulate<Given extends Scenario>(given: Given, options?: Options): Promise<Simulation<Given>> {
  const scenario: Scenario = await checkScenario(given);
  const run = start(options);
  const result = await locating(scenario, async () => {
    if (scenario.model !== "pool" && scenario.model !== "pulling") {
      const mend = 'Use "evaluate": its figures are exact, and hold for any law of job sizes.';
      throw new InputError(`A ${scenario.model} model cannot be simulated.`, mend, ["model"]);
    }
    return (await import("./simulation/index.js")).simulateScenario(scenario, run);
  });
  return { ...headerOf(scenario, run), ...result } as ResultHeader as Simulation<Given>;
}

function start(options: Options = {}): ScenarioRun {
  if (options.seed !== undefined) requireInteger(options.seed, 0, Number.MAX_SAFE_INTEGER, ["seed"]);
  if (options.threads !== undefined) requireInteger(options.threads, 0, 1024, ["threads"]);
  if (options.timeLimit !== undefined) requirePositive(options.timeLimit, ["timeLimit"]);
  return new ScenarioRun(options);
}

function headerOf(scenario: Scenario, { seed }: ScenarioRun): ResultHeader & { model: string } {
  const { model, name, timeUnit } = scenario;
  const { sizeUnit, assumptions } = scenario.model === "pool" ? scenario : ({} as Partial<PoolScenario>);
  return {
    model,
    ...(name && { name }),
    ...(timeUnit && { timeUnit }),
    ...(sizeUnit && { sizeUnit }),
    ...(assumptions && { assumptions }),
    seed,
  };
}
