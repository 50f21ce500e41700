import { setImmediate } from "node:timers/promises";
import { LimitError } from "../../src/errors.js";
import { smallest } from "../../src/numeric/arrays.js";
import { totalTraffic } from "../../src/polymatroids/classes.js";
import { measure, type PolymatroidMetrics, workOf } from "../../src/polymatroids/system.js";
import { isStableLoad } from "../../src/stability.js";
import { plural } from "../../src/text.js";
import type { Candidate } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import { locating } from "../source.js";
import { findBottleneck } from "./evaluate.js";
import { buildSharingModel, growthTo, type SharingModel } from "./model.js";
import type { NetworkComparison } from "./result.js";
import type { NetworkScenario, PolymatroidScenario } from "./schema.js";

const DEFAULT_LOADS = [0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95];
/** In states times classes, over all candidates and loads: a few minutes. */
const MOST_WORK = 1e10;

interface Entry {
  readonly name: string;
  readonly model: SharingModel;
  /** The growth of its traffic at load 1. */
  readonly growth: number;
  readonly measured: PolymatroidMetrics[];
}

/** Builds the candidates, and refuses at once any that is too large for a load at which it is stable. */
async function enter(
  candidates: readonly Candidate<NetworkScenario | PolymatroidScenario>[],
  loads: readonly number[],
): Promise<Entry[]> {
  const entries: Entry[] = [];
  let [fullTraffic, work] = [0, 0];
  for (const { name, scenario } of candidates) {
    await locating(scenario, () => {
      const model = buildSharingModel(scenario);
      const ownFullTraffic = growthTo(1, model) * totalTraffic(model.classes);
      fullTraffic ||= ownFullTraffic;
      const stable = loads.filter((load) => isStableLoad((load * fullTraffic) / ownFullTraffic));
      if (stable.length > 0) work += stable.length * workOf(model.system);
      entries.push({ name, model, growth: fullTraffic / totalTraffic(model.classes), measured: [] });
    });
  }
  if (work <= MOST_WORK) return entries;
  const problem = `Evaluating ${plural(entries.length, "candidate")} of this size at ${plural(loads.length, "load")} would take too long.`;
  throw new LimitError(problem, "Give fewer loads or candidates, or merge like classes.", ["loads"]);
}

function listNotes(entries: readonly Entry[], scenarios: readonly (NetworkScenario | PolymatroidScenario)[]): string[] {
  const notes: string[] = [];
  if (entries.some(({ growth }) => Math.abs(growth / entries[0].growth - 1) > 1e-9)) {
    notes.push("The candidates list different amounts of traffic. Each is scaled to the same total as the first.");
  }
  if (scenarios.some(({ tolerance }) => tolerance))
    notes.push('The tolerance plays no part here; "evaluate" gives bounds.');
  return notes;
}

export async function compareNetworkScenarios(
  candidates: readonly Candidate<NetworkScenario | PolymatroidScenario>[],
  run: ScenarioRun,
): Promise<NetworkComparison> {
  const scenarios = candidates.map(({ scenario }) => scenario);
  const wanted = scenarios.find(({ loads }) => loads)?.loads ?? DEFAULT_LOADS;
  const entries = await enter(candidates, wanted);
  const control = run.control("Comparing");
  const loads: number[] = [];
  for (const load of wanted) {
    if (loads.length > 0 && control.stopped()) break;
    for (const { model, growth, measured } of entries) measured.push(measure(model.system, {}, load * growth));
    control.progress(loads.push(load) / wanted.length);
    // A signal is heard only between tasks.
    await setImmediate();
  }
  return {
    model: scenarios[0].model,
    kind: "comparison",
    loads,
    candidates: entries.map(({ name, model, growth, measured }) => ({
      name,
      maxLoad: 1 / (model.system.load * growth),
      bottleneck: findBottleneck(model, growth),
      serviceRate: measured.map((metrics, i) =>
        metrics.stable ? (loads[i] * growth * totalTraffic(model.classes)) / metrics.meanJobs : null,
      ),
      throughput: measured.map((metrics) =>
        metrics.stable ? smallest(metrics.classes.map((each) => each.throughput)) : null,
      ),
    })),
    ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }),
    notes: listNotes(entries, scenarios),
  };
}
