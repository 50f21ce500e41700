// The full design on a fleet that has passed its trial.
import type { Outcome, ScenarioRun } from "../outcome.js";
import { optimizePlacementScenario } from "../placement/index.js";
import { placeJobs } from "../placement/place.js";
import type { PlacementResult } from "../placement/result.js";
import { hasLayers } from "../pool/demand.js";
import { evaluatePoolScenario } from "../pool/evaluate.js";
import type { PoolScenario } from "../pool/schema.js";
import type { Catalogue } from "./catalogue.js";
import type { FleetTrial } from "./trial.js";

/**
 * Saving moves may cost the target, and so may a search on one limit alone. Undefined if every way misses it.
 * `survive` is the rule as it was given.
 */
export async function designOn(
  { optimize, placement: start, roster }: FleetTrial,
  scenario: PoolScenario,
  survive: "server" | "zone" | undefined,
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
    const posed = catalogue.on(roster, { ...scenario, optimize: { ...optimize, ...keys } }, true);
    const outcome = hasLayers(posed)
      ? await optimizePlacementScenario(posed, run)
      : await placeJobs(posed, run, { start, keep, hedged: scenario.target?.afterLoss !== undefined });
    if (!outcome.scenario) continue;
    const design = catalogue.on(roster, { ...(outcome.scenario as PoolScenario), optimize }, false);
    // Retired servers would count in the capacity.
    const retires = catalogue.changes(roster).retire.length > 0;
    const evaluation = retires ? await evaluatePoolScenario(design, run) : outcome.result.evaluation;
    if (!evaluation?.target?.met) continue;
    // The search survives a zone where the target asks for that, but one server's loss can leave its neighbour more to do.
    const asked = { ...design, include: undefined, target: { afterLoss: survive } };
    if (survive && survive !== optimize?.survive && !(await evaluatePoolScenario(asked, run)).target?.met) continue;
    const { baselineCurve: _, ...result } = outcome.result;
    const profiles = evaluation.profiles && { profiles: evaluation.profiles, worstProfile: evaluation.worstProfile };
    return { ...outcome, result: { ...result, evaluation, ...profiles }, scenario: design };
  }
}
