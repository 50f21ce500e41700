// The full design on a fleet that has passed its trial.
import type { Fleet } from "../../optimizers/sizing/fleet.js";
import type { Outcome, ScenarioRun } from "../outcome.js";
import { optimizePlacementScenario } from "../placement/index.js";
import { placeJobs } from "../placement/place.js";
import type { PlacementResult } from "../placement/result.js";
import { hasLayers } from "../pool/demand.js";
import { evaluatePoolScenario } from "../pool/evaluate.js";
import type { PoolScenario } from "../pool/schema.js";
import type { Catalogue } from "./catalogue.js";
import type { FleetTrial } from "./trial.js";

/** Saving moves may cost the target, and so may a search on one limit alone. Undefined if every way misses it. */
export async function designOn(
  fleet: Fleet,
  { optimize, placement: start }: FleetTrial,
  scenario: PoolScenario,
  catalogue: Catalogue,
  run: ScenarioRun,
): Promise<Outcome<PlacementResult> | undefined> {
  const moving = catalogue.today.some((count) => count > 0);
  const exacting = moving ? { tolerance: 0 } : {};
  const ways = [
    ...(run.stopped() && start ? [] : [{ keys: {}, keep: false }]),
    ...(moving && !run.stopped() ? [{ keys: exacting, keep: false }] : []),
    ...(start ? [{ keys: exacting, keep: true }] : []),
  ];
  for (const { keys, keep } of ways) {
    const posed = catalogue.on(fleet, { ...scenario, optimize: { ...optimize, ...keys } }, true);
    const outcome = hasLayers(posed)
      ? await optimizePlacementScenario(posed, run)
      : await placeJobs(posed, run, { start, keep, hedged: scenario.target?.afterLoss !== undefined });
    if (!outcome.scenario) continue;
    const design = catalogue.on(fleet, { ...(outcome.scenario as PoolScenario), optimize }, false);
    // Retired servers would count in the capacity.
    const retires = catalogue.changes(fleet).retire.length > 0;
    const evaluation = retires ? await evaluatePoolScenario(design, run) : outcome.result.evaluation;
    if (!evaluation?.target?.met) continue;
    const { baselineCurve: _, ...result } = outcome.result;
    const profiles = evaluation.profiles && { profiles: evaluation.profiles, worstProfile: evaluation.worstProfile };
    return { ...outcome, result: { ...result, evaluation, ...profiles }, scenario: design };
  }
}
