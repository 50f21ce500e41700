import { groupBy, largest, range, sum } from "../../src/numeric/arrays.js";
import { countStates } from "../../src/polymatroids/states.js";
import { measure, type SharedSystem, type StableMetrics, workOf } from "../../src/polymatroids/system.js";
import { carryDownstream } from "../../src/polymatroids/tree.js";
import { plural } from "../../src/text.js";
import type { ScenarioRun } from "../outcome.js";
import { buildSharingModel, growthTo, type SharingModel } from "./model.js";
import type { ClassCurve, ClassRow, LinkRow, NetworkEvaluation } from "./result.js";
import type { NetworkScenario, PolymatroidScenario } from "./schema.js";

/** What a chart may cost, in states times classes: a few seconds. */
const CURVE_WORK = 6e7;
const FEWEST_POINTS = 4;
const MOST_POINTS = 20;
/** A row of the classes costs as much as this many states. */
const ROW_COST = 20;
const CLASSES_DRAWN = 6;
const NO_FIGURES = { meanJobs: null, throughput: null, serviceRate: null, meanResponseTime: null };

/** How many points a chart of this system can afford, or 0 when too few to draw. */
export function affordablePoints(system: SharedSystem, passes = 1): number {
  const points = Math.floor(CURVE_WORK / (passes * (workOf(system) + ROW_COST * system.classes.length)));
  return points < FEWEST_POINTS ? 0 : Math.min(points, MOST_POINTS);
}

export function findBottleneck(model: SharingModel, growth: number): NetworkEvaluation["bottleneck"] {
  const load = model.system.load * growth;
  if (model.model === "polymatroid") {
    return { load, link: null, classes: model.system.bottleneck.map((k) => model.classes[k].name) };
  }
  const { system, network } = model;
  const link = system.order.find((i) => system.linkTraffic[i] / system.links[i].capacity === system.load);
  const below = carryDownstream(system, system.order, false, (above, i) => above || i === link);
  const classes = network.classes.filter((users) =>
    link === undefined ? users.traffic / (users.access ?? Infinity) === system.load : below[users.link],
  );
  return { load, link: link === undefined ? null : network.links[link].name, classes: classes.map(({ name }) => name) };
}

function linkRows({ system, network }: SharingModel & { model: "network" }, growth: number): LinkRow[] {
  return network.links.map(({ name, capacity }, i) => {
    const traffic = system.linkTraffic[i] * growth;
    return { name, capacity, traffic, load: traffic / capacity, constrains: system.constrains[i] };
  });
}

function classRow(model: SharingModel, k: number, growth: number): Omit<ClassRow, keyof typeof NO_FIGURES> {
  const { name, count, traffic } = model.classes[k];
  const row = { name, count, traffic: traffic * growth };
  if (model.model !== "network") return row;
  const { link, access } = model.network.classes[k];
  return { ...row, link: model.network.links[link].name, ...(access !== undefined && { access }) };
}

function describeMethod(system: SharedSystem): string {
  const states = sum(system.parts().map(({ classes }) => countStates(classes.map(({ count }) => count))));
  const merged = sum(system.parts().map(({ classes }) => classes.length));
  return `recursion over ${plural(states, "state")} of ${plural(merged, "class", "classes")} of exchangeable members`;
}

function boundsRatioOf({ classes }: StableMetrics): number | null {
  const ratios = classes.flatMap(({ bounds }) =>
    bounds ? [bounds.throughput, bounds.serviceRate].map(([low, high]) => (high ?? Infinity) / low) : Infinity,
  );
  return Number.isFinite(largest(ratios)) ? largest(ratios) : null;
}

/** Curves for classes that differ, spread from the slowest to the fastest. None when the run is stopped. */
function traceCurves(model: SharingModel, tolerance: number | undefined, run: ScenarioRun): ClassCurve[] {
  const { system, classes } = model;
  const count = affordablePoints(system, tolerance === undefined ? 1 : 3);
  const loads = range(count).map((i) => 0.01 + 0.97 * (1 - (1 - i / (count - 1)) ** 1.3));
  const measured: StableMetrics[] = [];
  for (const load of loads) {
    if (run.stopped()) return [];
    measured.push(measure(system, { tolerance }, load / system.load) as StableMetrics);
  }
  const middle = measured[count >> 1]?.classes ?? [];
  const kinds = [...groupBy(range(middle.length), (k) => middle[k].throughput)].sort(([a], [b]) => a - b);
  const drawn = new Set(range(CLASSES_DRAWN).map((i) => Math.round((i * (kinds.length - 1)) / (CLASSES_DRAWN - 1))));
  return kinds
    .filter((_, i) => drawn.has(i))
    .map(([, [k]]) => ({
      name: classes[k].name,
      points: loads.map((load, i) => ({ load, ...measured[i].classes[k] })),
    }));
}

export function evaluateModel(
  model: SharingModel,
  { load, tolerance }: { readonly load?: number; readonly tolerance?: number },
  run: ScenarioRun,
): NetworkEvaluation {
  const growth = growthTo(load, model);
  const metrics = measure(model.system, { tolerance }, growth);
  const found = metrics.stable ? metrics : null;
  const wanted = run.curves && found !== null && found.load > 0;
  const curves = wanted ? traceCurves(model, tolerance, run) : [];
  const noFigures = { ...NO_FIGURES, ...(tolerance !== undefined && { bounds: null }) };
  return {
    model: model.model,
    kind: "evaluation",
    stable: metrics.stable,
    exact: true,
    method: found ? describeMethod(model.system) : "comparison of traffic with capacity",
    ...(model.model === "polymatroid" && { rank: model.rank }),
    load: load ?? metrics.load,
    bottleneck: findBottleneck(model, growth),
    emptyProbability: found?.emptyProbability ?? null,
    logEmptyProbability: found?.logEmptyProbability ?? null,
    meanJobs: found?.meanJobs ?? null,
    ...(tolerance !== undefined && { tolerance, boundsRatio: found && boundsRatioOf(found) }),
    classes: model.classes.map((_, k) => ({ ...classRow(model, k, growth), ...(found?.classes[k] ?? noFigures) })),
    ...(model.model === "network" && { links: linkRows(model, growth) }),
    ...(curves.length > 0 && { curves }),
    notes: wanted && curves.length === 0 ? ["The chart against load is left out, because it would take too long."] : [],
  };
}

export async function evaluateNetworkScenario(
  scenario: NetworkScenario | PolymatroidScenario,
  run: ScenarioRun,
): Promise<NetworkEvaluation> {
  return evaluateModel(buildSharingModel(scenario), scenario, run);
}
