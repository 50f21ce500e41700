// Brings the candidates to one traffic, and tunes their weights where that is asked for.
import { InputError } from "../../src/errors.js";
import { largest, range, smallest } from "../../src/numeric/arrays.js";
import { routeOf } from "../../src/systems/effort.js";
import { standingOf } from "../../src/systems/standing.js";
import { formatNumber } from "../../src/text.js";
import type { Candidate } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import { joinModels, type LayerModels, layerModels, peakDemand, scaleLayer } from "../pool/layered.js";
import { type PoolModel, requireEqualWork } from "../pool/model.js";
import type { PoolScenario } from "../pool/schema.js";
import { asSimulated, hasIdenticalCopies, poolTrial } from "../simulation/pool-trial.js";
import { locating } from "../source.js";
import { hasWeights, listWeights, withShares } from "../weights/splits.js";
import type { ComparedPool } from "./result.js";

/** A candidate under some traffic. Its loads and its demand are the greatest of its layers and profiles. */
export interface Entrant extends Candidate<PoolScenario> {
  /** As it was read, for the place of an error. */
  readonly given: PoolScenario;
  readonly layers: readonly LayerModels[];
  /** Any one of its models, for its servers and its policy. */
  readonly sample: PoolModel;
  /** False for a candidate that must be simulated. */
  readonly formula: boolean;
  readonly hasWrites: boolean;
  /** Over its own capacity. */
  readonly load: number;
  readonly bottleneckLoad: number;
  /** The work that its requests bring, with each write counted once. All candidates are brought to the same. */
  readonly demand: number;
  readonly tuning?: ComparedPool["tuning"];
  readonly notes: readonly string[];
}

const DEFAULT_SHARES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95];
const TYPICAL_SHARE = 0.8;

/** A candidate at its own `load`, or at some load if it has none. */
export function enter({ name, scenario }: Candidate<PoolScenario>, seed: number): Promise<Entrant> {
  const loaded = scenario.topology ? { ...scenario, load: scenario.load ?? TYPICAL_SHARE } : scenario;
  return locating(scenario, async () => ({
    ...{ name, given: scenario, notes: [] },
    ...(await modelled(asSimulated(loaded), seed)),
  }));
}

async function modelled(scenario: PoolScenario, seed: number): Promise<Omit<Entrant, "name" | "given" | "notes">> {
  const layers = await layerModels(scenario, seed, (model) => {
    const { policy, service } = model.system;
    if (!hasIdenticalCopies(scenario, model) && (service?.kind ?? "exponential") === "exponential")
      requireEqualWork(model.jobs, policy);
  });
  const models = joinModels(layers);
  const cases = range(models.count).flatMap((position) => {
    const { load, system } = models.at(position);
    if (load === 0) return [];
    const [formula, hasWrites] = [routeOf(system) !== "simulation", system.writes.length > 0];
    return [{ position, load, bottleneckLoad: standingOf(system).load, formula, hasWrites }];
  });
  if (cases.length === 0)
    throw new InputError("Every rate is 0, so no load can be reached.", "Give some job a rate.", ["jobs"]);
  const sample = models.at(cases[0].position);
  const formula = !hasIdenticalCopies(scenario, sample) && cases.every((one) => one.formula);
  // A fault in the settings is found here, where it still has its place, and not on a worker thread.
  if (!formula) poolTrial(scenario, sample, { distribution: scenario.include?.distribution });
  return {
    ...{ scenario, layers, sample, formula, hasWrites: cases.some((one) => one.hasWrites) },
    load: largest(cases.map(({ load }) => load)),
    bottleneckLoad: largest(cases.map(({ bottleneckLoad }) => bottleneckLoad)),
    demand: peakDemand(models),
  };
}

/** The greatest demand that its servers and their sets can carry. */
export function maxDemand({ demand, bottleneckLoad }: Entrant): number {
  return demand / bottleneckLoad;
}

/** The loads to compare at, and the reference load: the first candidate's own, or else one near 0.8 that all can carry. */
export function chooseLoads(entrants: readonly Entrant[]): { loads: number[]; load: number } {
  const [first] = entrants;
  const maxLoads = entrants.map((entrant) => (maxDemand(entrant) * first.load) / first.demand);
  const own = first.given.load ?? (first.given.topology ? undefined : first.load);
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

export function atDemand(entrant: Entrant, demand: number): Entrant {
  const factor = demand / entrant.demand;
  if (Math.abs(factor - 1) < 1e-14) return entrant;
  const [load, bottleneckLoad] = [entrant.load * factor, entrant.bottleneckLoad * factor];
  return { ...entrant, layers: entrant.layers.map((layer) => scaleLayer(layer, factor)), load, bottleneckLoad, demand };
}

/** With its weights tuned at its present traffic, or with a note on why they are not. */
export async function tuned(entrant: Entrant, run: ScenarioRun): Promise<Entrant> {
  const { name, formula, layers } = entrant;
  const scenario = { ...entrant.scenario, load: entrant.load };
  const kept = (why: string): Entrant => ({ ...entrant, notes: [`${name} was not tuned: ${why}.`] });
  if (!hasWeights(scenario)) return kept("it has no weights");
  if (!formula) return kept("it can only be simulated");
  if (layers[0].name !== undefined) return kept("it has layers");
  const { objective, order, percentile, maxBottleneckLoad } = scenario.optimize ?? {};
  const { tuneWeights } = await import("../weights/tune.js");
  const found = await locating(entrant.given, () =>
    tuneWeights({ ...scenario, optimize: { objective, order, percentile, maxBottleneckLoad } }, run).catch((error) => {
      if (error instanceof InputError && error.path[0] === "policy") return undefined;
      throw error;
    }),
  );
  if (!found) return kept(`weights cannot be tuned under ${entrant.sample.system.policy}`);
  const { status, shares, splits, forced } = found;
  if (!shares) return kept(`whatever its weights, its bottleneck's load is at least ${formatNumber(forced.load)}`);
  const tuning = { status, weights: listWeights(splits, shares) };
  const weighted = await modelled(withShares(scenario, splits, shares), run.seed);
  return atDemand({ ...entrant, ...weighted, tuning }, entrant.demand);
}
