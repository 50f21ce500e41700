// Brings the candidates to one traffic, and tunes their weights where that is asked for.
import { InputError } from "../../src/errors.js";
import { largest, smallest } from "../../src/numeric/arrays.js";
import { traitsOf } from "../../src/policies/index.js";
import { routeOf } from "../../src/systems/effort.js";
import { standingOf } from "../../src/systems/standing.js";
import { formatNumber } from "../../src/text.js";
import type { Candidate } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import { buildPoolModel, type PoolModel, requireEqualWork } from "../pool/model.js";
import type { PoolScenario } from "../pool/schema.js";
import { locating } from "../source.js";
import { hasWeights, listWeights, withShares } from "../weights/splits.js";
import type { ComparedPool } from "./result.js";

/** A candidate under some traffic. */
export interface Entrant extends Candidate<PoolScenario> {
  /** As it was read, for the place of an error. */
  readonly given: PoolScenario;
  readonly model: PoolModel;
  /** False for a candidate that must be simulated. */
  readonly formula: boolean;
  /** The greatest traffic that its servers and their sets can carry. */
  readonly maxTraffic: number;
  readonly tuning?: ComparedPool["tuning"];
  readonly notes: readonly string[];
}

const DEFAULT_SHARES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95];
const TYPICAL_SHARE = 0.8;

/** A candidate at its own `load`, or at some load if it has none. */
export function enter({ name, scenario }: Candidate<PoolScenario>, seed: number): Promise<Entrant> {
  const loaded = scenario.topology ? { ...scenario, load: scenario.load ?? TYPICAL_SHARE } : scenario;
  return locating(scenario, () => ({ name, given: scenario, notes: [], ...modelled(loaded, seed) }));
}

function modelled(
  scenario: PoolScenario,
  seed: number,
): Pick<Entrant, "scenario" | "model" | "formula" | "maxTraffic"> {
  const model = modelOf(scenario, seed);
  if (model.load === 0)
    throw new InputError("Every rate is 0, so no load can be reached.", "Give some job a rate.", ["jobs"]);
  const { system } = model;
  const identical = traitsOf(system.policy).races && scenario.simulate?.copies === "identical";
  if (!identical && (system.service?.kind ?? "exponential") === "exponential")
    requireEqualWork(model.jobs, system.policy);
  const formula = !identical && routeOf(system) !== "simulation";
  return {
    scenario,
    model,
    formula,
    maxTraffic: (model.load * model.servers.capacity) / standingOf(system).load,
  };
}

/** A comparison takes the law of sizes that a simulation would. */
function modelOf(scenario: PoolScenario, seed: number): PoolModel {
  return buildPoolModel({ ...scenario, service: scenario.simulate?.service ?? scenario.service }, seed);
}

/** The loads to compare at, and the reference load: the first candidate's own, or else one near 0.8 that all can carry. */
export function chooseLoads(entrants: readonly Entrant[]): { loads: number[]; load: number } {
  const [first] = entrants;
  const maxLoads = entrants.map(({ maxTraffic }) => maxTraffic / first.model.servers.capacity);
  const own = first.given.topology ? first.given.load : first.model.load;
  const top = largest(maxLoads) > 0.9 && largest(maxLoads) < 1.1 ? 1 : largest(maxLoads);
  const usual = [
    ...DEFAULT_SHARES.map((share) => Number((share * top).toPrecision(2))),
    ...(own === undefined ? [] : [own]),
  ];
  const loads = entrants.find(({ given }) => given.loads)?.given.loads ?? [...new Set(usual)].sort((a, b) => a - b);
  const carried = loads.filter((load) => load < 0.99 * smallest(maxLoads));
  const distance = (load: number): number => Math.abs(load - TYPICAL_SHARE * top);
  return {
    loads,
    load: own ?? (carried.length > 0 ? carried : loads).toSorted((a, b) => distance(a) - distance(b))[0],
  };
}

export function atTraffic(entrant: Entrant, traffic: number, seed: number): Entrant {
  const scenario = { ...entrant.scenario, load: traffic / entrant.model.servers.capacity };
  return { ...entrant, scenario, model: modelOf(scenario, seed) };
}

/** With its weights tuned at its present traffic, or with a note on why they are not. */
export async function tuned(entrant: Entrant, run: ScenarioRun): Promise<Entrant> {
  const { name, scenario, formula } = entrant;
  const kept = (why: string): Entrant => ({ ...entrant, notes: [`${name} was not tuned: ${why}.`] });
  if (!hasWeights(scenario)) return kept("it has no weights");
  if (!formula) return kept("it can only be simulated");
  const { objective, order, maxBottleneckLoad } = scenario.optimize ?? {};
  const { tuneWeights } = await import("../weights/tune.js");
  const { status, shares, splits, forced } = await locating(entrant.given, () =>
    tuneWeights({ ...scenario, optimize: { objective, order, maxBottleneckLoad } }, run),
  );
  if (!shares) return kept(`whatever its weights, its bottleneck's load is at least ${formatNumber(forced.load)}`);
  const tuning = { status, weights: listWeights(splits, shares) };
  return { ...entrant, ...modelled(withShares(scenario, splits, shares), run.seed), tuning };
}
