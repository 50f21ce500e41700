import { tryUnseen } from "../../optimizers/weights/unseen.js";
import { largest } from "../../src/numeric/arrays.js";
import type { DesignTable, Options, Outcome, ScenarioRun } from "../outcome.js";
import { hasLayers } from "../pool/demand.js";
import { evaluatePoolScenario } from "../pool/evaluate.js";
import { withoutLoad } from "../pool/layer-totals.js";
import { joinEvaluations } from "../pool/layers.js";
import { objectiveOf } from "../pool/objective.js";
import type { PoolEvaluation } from "../pool/result.js";
import type { PoolScenario } from "../pool/schema.js";
import { chartFigures } from "./extras.js";
import { ignoredKeys } from "./ignored.js";
import { type LayerResult, layerResult } from "./layer-result.js";
import { baselineNamed, joinResults } from "./layers.js";
import type { OptionWeight, WeightsResult } from "./result.js";
import { listWeights, withShares } from "./splits.js";
import { joinParts, joinShares, keptShares, type Part, type Tuning, tuneWeights } from "./tune.js";
import { bestOf } from "./tune-layer.js";

export type * from "./result.js";

type Result = LayerResult["result"];

export async function optimizeWeightsScenario(
  scenario: PoolScenario,
  run: ScenarioRun,
): Promise<Outcome<WeightsResult>> {
  const ignored = ignoredKeys(scenario, (run.options as Options).verify === true);
  for (const note of ignored) run.warn(note);
  const [parts, results] = [[] as Part[], [] as (Result | undefined)[]];
  for (const { layer, splits, tuning } of (await tuneWeights(scenario, run)).parts) {
    const own = hasLayers(scenario) ? withAlpha(layer.scenario) : scenario;
    const judged = tuning && (await layer.locating(() => layerResult(own, splits, tuning, run)));
    parts.push({ layer, splits, tuning: judged?.tuning });
    results.push(judged?.result);
  }
  const tuning = joinParts(parts);
  const { splits, shares } = tuning;
  const evaluation = shares && (await wholeEvaluation(scenario, parts, results, run));
  const worst = parts.findIndex(({ layer }) => layer.name === evaluation?.worstLayer);
  const lead = results[worst] ? worst : results.findIndex((one) => one?.status === tuning.status);
  const found = hasLayers(scenario) ? joinResults(tuning, results, lead) : (results[0] as Result);
  const extras = await extrasOf(parts[lead], found.evaluation, run);
  const rates = scenario.topology ? undefined : evaluation?.jobs.map(({ rate }) => rate);
  const weights = shares && listWeights(splits, shares, rates);
  const result: WeightsResult = {
    ...{ ...found, ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }) },
    ...{ design: weights && { weights }, evaluation, notes: [...found.notes, ...ignored], ...extras },
  };
  const scaled = withoutLoad(
    scenario,
    parts.map(({ layer }) => layer),
  );
  const rival = rivalOf(scaled, tuning, found);
  return {
    result,
    scenario: shares && withShares(scaled, splits, shares),
    tables: weights ? [weightsTable(weights)] : [],
    ...(rival && { rival }),
  };
}

async function wholeEvaluation(
  scenario: PoolScenario,
  parts: readonly Part[],
  results: readonly (Result | undefined)[],
  run: ScenarioRun,
): Promise<PoolEvaluation> {
  const evaluations: PoolEvaluation[] = [];
  for (const [l, { layer, splits }] of parts.entries()) {
    const idle = (): Promise<PoolEvaluation> =>
      evaluatePoolScenario(withShares(layer.scenario, splits, keptShares(splits)), run);
    evaluations.push(results[l]?.evaluation ?? (await layer.locating(idle)));
  }
  if (!hasLayers(scenario)) return evaluations[0];
  const layers = parts.map(({ layer }) => layer);
  return joinEvaluations(scenario, layers, evaluations);
}

/** The worst layer is chosen by its evaluation, which has α only if that is included. */
function withAlpha(scenario: PoolScenario): PoolScenario {
  const { order } = objectiveOf(scenario);
  if (order === undefined) return scenario;
  return { ...scenario, include: { ...scenario.include, alpha: Math.max(order, scenario.include?.alpha ?? 0) } };
}

async function extrasOf(
  { layer, splits, tuning }: Part,
  evaluation: PoolEvaluation | null,
  run: ScenarioRun,
): Promise<Partial<WeightsResult>> {
  if (!evaluation || !tuning?.shares) return {};
  const unseen = await tryUnseen(tuning.request, tuning.shares, run);
  return {
    ...(unseen && { unseen }),
    ...(run.curves && chartFigures(layer.scenario, splits, tuning, evaluation, run)),
  };
}

function rivalOf(scenario: PoolScenario, { parts, splits }: Tuning, { baselines }: Result): Outcome<unknown>["rival"] {
  const loaded = baselines.map((baseline) => {
    const loads = parts.map(({ tuning }) =>
      tuning ? baselineNamed(tuning.baselines, baseline.name).bottleneckLoad : 0,
    );
    return { ...baseline, bottleneckLoad: largest(loads) };
  });
  const best = bestOf(loaded);
  if (!best) return undefined;
  const shares = joinShares(parts, (tuning) => baselineNamed(tuning.baselines, best.name).shares);
  return {
    name: `${best.name} weights`,
    note: best.note && `is ${best.note}`,
    scenario: withShares(scenario, splits, shares),
  };
}

function weightsTable(weights: readonly OptionWeight[]): DesignTable {
  const rows = weights.map(({ job, servers, weight, current, traffic }) => [job, servers, weight, current, traffic]);
  return { file: "weights.csv", columns: ["job", "servers", "weight", "current", "traffic"], rows };
}
