// All the systems that one scenario describes: one for each layer and profile.
import { range, sum } from "../../src/numeric/arrays.js";
import { scaleSystem } from "../../src/systems/system.js";
import { hasLayers } from "./demand.js";
import { splitLayers } from "./layers.js";
import { buildPoolModels, type JobRow, type PoolModel, type PoolModels } from "./model.js";
import type { PoolScenario } from "./schema.js";

/** A layer and its profiles. A scenario without layers is one, with no name. */
export interface LayerModels {
  readonly name?: string;
  /** The positions of its jobs in the whole scenario, if it has a name. */
  readonly jobs: readonly number[];
  readonly idle: boolean;
  readonly scenario: PoolScenario;
  readonly models: PoolModels;
}

/** `check` sees one model of each layer, and an error that it throws about a job gets that job's place. */
export async function layerModels(
  scenario: PoolScenario,
  seed: number,
  check?: (model: PoolModel) => void,
): Promise<LayerModels[]> {
  const build = (own: PoolScenario): PoolModels => {
    const models = buildPoolModels(own, seed);
    check?.(models.at(0));
    return models;
  };
  if (!hasLayers(scenario)) return [{ jobs: [], idle: false, scenario, models: build(scenario) }];
  const layers: LayerModels[] = [];
  for (const { locating, ...layer } of splitLayers(scenario)) {
    layers.push({ ...layer, models: await locating(() => build(layer.scenario)) });
  }
  return layers;
}

/** The models of all layers in one list, layer by layer. */
export function joinModels(layers: readonly LayerModels[]): PoolModels {
  const each = layers[0].models.count;
  return {
    count: layers.length * each,
    at: (position) => {
      const { name, models } = layers[Math.floor(position / each)];
      return { ...models.at(position % each), layer: name };
    },
  };
}

export function scaleLayer(layer: LayerModels, factor: number): LayerModels {
  const at = (profile: number): PoolModel => {
    const model = layer.models.at(profile);
    const system = scaleSystem(model.system, factor);
    return { ...model, system, jobs: system.rows as readonly JobRow[], load: model.load * factor };
  };
  return { ...layer, models: { count: layer.models.count, at } };
}

/** The most work that requests bring in any model. A write counts once, so this does not depend on the copies. */
export function peakDemand(models: PoolModels): number {
  return range(models.count).reduce((most, position) => {
    const { rows, writes } = models.at(position).system;
    return Math.max(most, sum([...rows, ...writes].map(({ rate, work }) => rate * work)));
  }, 0);
}
