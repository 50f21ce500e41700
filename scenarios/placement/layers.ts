// Each layer is placed as a problem of its own, on a thread of its own.
import { runTasks } from "../../optimizers/parallel.js";
import type { Status } from "../../optimizers/result.js";
import type { TaskControl } from "../../src/control.js";
import { groupBy, largest, sum } from "../../src/numeric/arrays.js";
import { formatCount } from "../../src/text.js";
import { type Outcome, ScenarioRun } from "../outcome.js";
import { listedJobs } from "../pool/demand.js";
import { evaluatePoolScenario } from "../pool/evaluate.js";
import { meanOf, withoutLoad } from "../pool/layer-totals.js";
import { inJobOrder, joinEvaluations, type Layer, splitLayers } from "../pool/layers.js";
import { serversOf } from "../pool/model.js";
import type { PoolEvaluation } from "../pool/result.js";
import type { PoolScenario } from "../pool/schema.js";
import { tablesOf } from "./design.js";
import { placeJobs } from "./place.js";
import { posePlacement } from "./problem.js";
import type { PlacementBaseline, PlacementDesign, PlacementResult } from "./result.js";

type Placed = Omit<Outcome<PlacementResult>, "tables" | "rival">;

/** Up to this many layers each get the full effort. More share less, since each also has work that no effort saves. */
const FULL_EFFORT_LAYERS = 4;

/** The task of one layer. One with no traffic is placed as though its jobs were alike, so that it keeps the rules. */
export async function placeLayer(
  { scenario, idle, seed, curves }: { scenario: PoolScenario; idle: boolean; seed: number; curves: boolean },
  control: TaskControl,
): Promise<Placed> {
  const signal = {
    get aborted() {
      return control.stopped();
    },
  } as AbortSignal;
  const run = new ScenarioRun({ seed, curves: curves && !idle, threads: 0, signal });
  const { result, scenario: design, changes } = await placeJobs(idle ? withTrickle(scenario) : scenario, run);
  if (!idle || !design) return { result, scenario: design, changes };
  const placed = {
    ...scenario,
    jobs: listedJobs(scenario).map((job, j) => ({ ...job, servers: result.design?.placement[j].servers.slice() })),
  };
  return { result: { ...result, evaluation: await evaluatePoolScenario(placed, run) }, scenario: placed, changes };
}

function withTrickle({ profiles: _, target: __, ...scenario }: PoolScenario): PoolScenario {
  const jobs = listedJobs(scenario).map((job) => ({ ...job, rate: 1 }));
  const kept = jobs.some((job) => job.servers?.length) ? { tolerance: 10 } : {};
  return { ...scenario, jobs, load: 1e-6, optimize: { ...scenario.optimize, effort: 0.01, ...kept } };
}

export async function placeLayers(scenario: PoolScenario, run: ScenarioRun): Promise<Outcome<PlacementResult>> {
  const layers = splitLayers(scenario);
  const list = serversOf(scenario);
  const busy = layers.filter(({ idle }) => !idle);
  for (const layer of busy.length > 0 ? layers : layers.slice(0, 1)) {
    await layer.locating(() =>
      posePlacement(layer.idle && busy.length > 0 ? withTrickle(layer.scenario) : layer.scenario, list),
    );
  }
  const effort = (scenario.optimize?.effort ?? 1) * Math.min(1, FULL_EFFORT_LAYERS / busy.length) ** 1.5;
  const curves = run.curves && busy.length <= FULL_EFFORT_LAYERS;
  const inputs = layers.map(({ scenario: own, idle }) => ({
    scenario: { ...own, optimize: { ...own.optimize, effort } },
    idle,
    seed: run.seed,
    curves,
  }));
  const placed = await runTasks({ stage: "Placing layers", name: "placeLayer", work: placeLayer }, inputs, run);
  const results = placed.map(({ result }) => result);
  const stop = run.stoppedEarly && { stoppedEarly: run.stoppedEarly };
  const rows = layers.map(({ name, idle }, l) => ({
    name,
    value: idle ? null : results[l].objective.value,
    status: results[l].status,
  }));
  const failed = [...results.keys()]
    .filter((l) => !results[l].design)
    .sort((a, b) => Number(results[b].status === "infeasible") - Number(results[a].status === "infeasible"));
  if (failed.length > 0) {
    const { stoppedEarly: _, ...result } = results[failed[0]];
    const notes = [
      `This is about layer ${layers[failed[0]].name}. Of the ${formatCount(layers.length)} layers, ${formatCount(failed.length)} got no design.`,
      ...result.notes,
    ];
    return { result: { ...result, ...stop, layers: rows, notes }, scenario: null, tables: [] };
  }

  const counted = results.filter((_, l) => !layers[l].idle);
  const evaluation = joinEvaluations(
    scenario,
    layers,
    results.map((result) => result.evaluation as PoolEvaluation),
  );
  const worst = results[layers.findIndex(({ name }) => name === evaluation.worstLayer)];
  const { design, offsets } = joinDesigns(
    layers,
    results.map((result) => result.design as PlacementDesign),
  );
  const status: Status = counted.every((result) => result.status === "optimal") ? "optimal" : "best-found";
  const { stoppedEarly: _, moveCurve: __, proof: ___, uniformSampling: ____, bestFound: _____, ...ofWorst } = worst;
  const notes = [...new Set(counted.flatMap((result) => result.notes))];
  const bests = counted.map(
    (result) =>
      result.bestFound ?? {
        ...result.objective,
        moves: result.design?.moves.length ?? 0,
        movedSize: result.design?.movedSize ?? 0,
      },
  );
  return {
    result: {
      ...{ ...ofWorst, ...stop, status, design, evaluation, layers: rows, notes },
      reason: `Each of the ${formatCount(layers.length)} layers was placed on its own, under the same rules and budgets, and the objective is their mean. For the worst, layer ${evaluation.worstLayer}: ${worst.reason}`,
      objective: {
        name: worst.objective.name,
        ...meanOf(counted.map(({ objective }) => objective)),
        bound: meanOf(counted.map(({ objective }) => ({ value: objective.bound }))).value,
      },
      baselines: joinBaselines(counted),
      ...(counted.some((result) => result.bestFound) && {
        bestFound: {
          ...meanOf(bests),
          moves: sum(bests.map(({ moves }) => moves)),
          movedSize: sum(bests.map(({ movedSize }) => movedSize)),
        },
      }),
    },
    scenario: joinScenarios(
      scenario,
      layers,
      placed.map((one) => one.scenario as PoolScenario),
    ),
    tables: tablesOf(design, listedJobs(scenario)),
    changes: placed.flatMap(({ changes = [] }, l) =>
      changes.map((change) => ({ ...change, wave: change.wave + offsets[l] })),
    ),
  };
}

function joinBaselines(results: readonly PlacementResult[]): PlacementBaseline[] {
  const byName = groupBy(
    results.flatMap(({ baselines }) => baselines),
    ({ name }) => name,
  );
  return [...byName].flatMap(([name, all]) => {
    const { note, breaks } = all.find(({ valid }) => !valid) ?? {};
    const total = (key: "moves" | "movedSize"): number => sum(all.map((one) => one[key] ?? 0));
    const cost = all.every(({ moves }) => moves !== undefined) && {
      moves: total("moves"),
      movedSize: total("movedSize"),
    };
    return all.length === results.length
      ? [{ name, ...meanOf(all), valid: !note, ...(note && { note: `${note} in some layer`, breaks }), ...cost }]
      : [];
  });
}

/** Layers share the servers' links, so their waves follow one another. `offsets` are the waves before each layer's own. */
function joinDesigns(
  layers: readonly Layer[],
  designs: readonly PlacementDesign[],
): { design: PlacementDesign; offsets: number[] } {
  const offsets = designs.map((_, l) =>
    sum(designs.slice(0, l).map(({ waves = [] }) => largest([0, ...waves.map(({ wave }) => wave)]))),
  );
  const design = {
    placement: inJobOrder(
      layers,
      designs.map(({ placement }) => placement),
    ),
    moves: designs.flatMap(({ moves }, l) => moves.map((move) => ({ ...move, wave: (move.wave ?? 0) + offsets[l] }))),
    primaries: designs.flatMap(({ primaries = [] }) => primaries),
    movedSize: sum(designs.map(({ movedSize = 0 }) => movedSize)),
    waves: designs.flatMap(({ waves = [] }, l) =>
      waves.map(({ value: _, halfWidth: __, ...wave }) => ({ ...wave, wave: wave.wave + offsets[l] })),
    ),
  };
  return { design, offsets };
}

function joinScenarios(
  scenario: PoolScenario,
  layers: readonly Layer[],
  designs: readonly PoolScenario[],
): PoolScenario {
  const { candidates: _, ...keys } = withoutLoad(scenario, layers);
  const placed = inJobOrder(layers, designs.map(listedJobs));
  const jobs = listedJobs(keys).map(({ layer, rate, writeRate }, j) => ({
    ...{ ...placed[j], layer, rate },
    ...(writeRate && { writeRate }),
  }));
  const { include } = designs[layers.findIndex(({ idle }) => !idle)];
  return { ...keys, ...(include && { include }), jobs };
}
