// The figures that only a report draws, as cheaply as a chart allows.
import { systemAt } from "../../optimizers/weights/problem.js";
import { unlessTooLarge } from "../../optimizers/within-limits.js";
import { traitsOf } from "../../src/policies/index.js";
import { leastCost } from "../../src/systems/effort.js";
import { measure } from "../../src/systems/measure.js";
import { stationsOf } from "../../src/systems/split/stations.js";
import type { System } from "../../src/systems/system.js";
import type { ScenarioRun } from "../outcome.js";
import { delayCurve } from "../pool/curve.js";
import { buildPoolModels } from "../pool/model.js";
import type { PoolEvaluation } from "../pool/result.js";
import type { PoolScenario } from "../pool/schema.js";
import type { WeightsResult } from "./result.js";
import { type Splits, withShares } from "./splits.js";
import type { LayerTuning } from "./tune-layer.js";

const BUDGET = 5e8;

export function chartFigures(
  scenario: PoolScenario,
  splits: Splits,
  { baselines, request: { problem } }: LayerTuning,
  evaluation: PoolEvaluation,
  run: ScenarioRun,
): Pick<WeightsResult, "serverRates" | "baselineCurves" | "before"> {
  const worst = Math.max(0, scenario.profiles?.findIndex(({ name }) => name === evaluation.worstProfile) ?? 0);
  const loads = (evaluation.loadCurve ?? []).map(({ load }) => load);
  // A baseline that uses a server that is down has no figures.
  const measured = baselines.filter(({ profiles }) => profiles.length > 0);
  const baselineCurves = (run.stoppedEarly ? [] : measured).map(({ name, shares }) => {
    const model = buildPoolModels(withShares(scenario, splits, shares), run.seed).at(worst);
    return { name, points: delayCurve(model, loads, run.seed) };
  });
  const [first] = measured;
  const utilization =
    first && !run.stoppedEarly ? utilizationOf(systemAt(problem, problem.demands[worst], first.shares), run.seed) : [];
  const before = first && {
    name: first.name,
    ...(utilization.some((busy) => busy !== null) && { utilization }),
    ...(scenario.profiles && { profiles: first.profiles }),
  };
  return { serverRates: splits.servers.rates, baselineCurves, ...(before && { before }) };
}

function utilizationOf(system: System, seed: number): readonly (number | null)[] {
  if (traitsOf(system.policy).share) return stationsOf(system).map(({ traffic, rate }) => traffic / rate);
  if (leastCost(system) > BUDGET) return [];
  const request = { seed, precision: 0.01, exactBudget: BUDGET, samplingBudget: BUDGET };
  return unlessTooLarge(() => measure(system, request).servers.map(({ utilization }) => utilization));
}
