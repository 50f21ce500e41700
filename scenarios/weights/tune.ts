import type { Status } from "../../optimizers/result.js";
import type { Proof } from "../../optimizers/weights/load/joint-program.js";
import { ShareSpace } from "../../optimizers/weights/space.js";
import { InputError } from "../../src/errors.js";
import { range } from "../../src/numeric/arrays.js";
import type { ScenarioRun } from "../outcome.js";
import { hasLayers } from "../pool/demand.js";
import { inJobOrder, type Layer, splitLayers } from "../pool/layers.js";
import type { PoolScenario } from "../pool/schema.js";
import { type LayerSplits, readSplits, requireWeights, type Splits } from "./splits.js";
import { hasCurrentWeights, type LayerTuning, tuneLayer } from "./tune-layer.js";

/** A layer with no traffic has no tuning. A scenario without layers is one part. */
export interface Part {
  readonly layer: Layer;
  readonly splits: Splits;
  readonly tuning?: LayerTuning;
}

export interface Tuning {
  /** The least sure of the layers'. */
  readonly status: Status;
  readonly splits: Splits;
  readonly shares: readonly number[] | null;
  /** Of the layer where it is greatest. */
  readonly forced: Pick<Proof, "load" | "servers">;
  readonly parts: readonly Part[];
}

/** Up to this many layers each get the full effort. More share as much. */
const FULL_EFFORT_LAYERS = 6;
const LEAST_SURE_FIRST: readonly Status[] = ["infeasible", "none-found", "best-found", "locally-optimal", "optimal"];

/** The best weights for a scenario. Each of its layers is a problem of its own. */
export async function tuneWeights(scenario: PoolScenario, run: ScenarioRun): Promise<Tuning> {
  requireWeights(scenario);
  const layers = hasLayers(scenario) ? splitLayers(scenario) : [asLayer(scenario)];
  const read: LayerSplits[] = [];
  for (const layer of layers) read.push(await layer.locating(() => readSplits(layer.scenario, run.seed)));
  const busy = read.map(({ demands }) =>
    demands.some(({ reads, writes }) => reads.some(Boolean) || writes.some(Boolean)),
  );
  const count = busy.filter(Boolean).length;
  if (count === 0)
    throw new InputError("Every rate is 0, so weights change nothing.", "Give some job a rate.", ["jobs"]);
  const settings = { effort: Math.min(1, FULL_EFFORT_LAYERS / count), weighted: hasCurrentWeights(scenario) };
  const parts: Part[] = [];
  for (const [l, layer] of layers.entries()) {
    const tuning = busy[l] ? await layer.locating(() => tuneLayer(layer.scenario, read[l], run, settings)) : undefined;
    parts.push({ layer, splits: read[l], tuning });
  }
  return joinParts(parts);
}

function asLayer(scenario: PoolScenario): Layer {
  return { name: "", jobs: range(scenario.jobs?.length ?? 1), idle: false, scenario, locating: async (work) => work() };
}

export function joinParts(parts: readonly Part[]): Tuning {
  const tunings = parts.flatMap(({ tuning }) => tuning ?? []);
  const jobs = inJobOrder(
    parts.map(({ layer }) => layer),
    parts.map(({ splits }) => splits.jobs),
  );
  return {
    status: LEAST_SURE_FIRST.filter((status) => tunings.some((tuning) => tuning.status === status))[0],
    splits: { servers: parts[0].splits.servers, jobs },
    shares: tunings.every(({ shares }) => shares) ? joinShares(parts, ({ shares }) => shares ?? []) : null,
    forced: tunings.map(({ forced }) => forced).reduce((most, one) => (one.load > most.load ? one : most)),
    parts,
  };
}

/** The allowed shares nearest to the current ones, which a layer with no traffic keeps. */
export function keptShares({ jobs }: Splits): number[] {
  const space = new ShareSpace(jobs);
  return space.sharesOf(space.pointOf(jobs.flatMap(({ current }) => current)));
}

/** Some shares of each layer, in the order of the whole scenario's jobs. */
export function joinShares(parts: readonly Part[], sharesOf: (tuning: LayerTuning) => readonly number[]): number[] {
  const byJob = parts.map(({ splits, tuning }) => {
    const shares = tuning ? sharesOf(tuning) : keptShares(splits);
    let e = 0;
    return splits.jobs.map(({ options }) => options.map(() => shares[e++]));
  });
  return inJobOrder(
    parts.map(({ layer }) => layer),
    byJob,
  ).flat();
}
