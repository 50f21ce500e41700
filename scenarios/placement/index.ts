import type { Outcome, ScenarioRun } from "../outcome.js";
import { hasLayers } from "../pool/demand.js";
import type { PoolScenario } from "../pool/schema.js";
import { placeJobs } from "./place.js";
import type { PlacementResult } from "./result.js";

export type * from "./result.js";

export async function optimizePlacementScenario(
  scenario: PoolScenario,
  run: ScenarioRun,
): Promise<Outcome<PlacementResult>> {
  return hasLayers(scenario) ? (await import("./layers.js")).placeLayers(scenario, run) : placeJobs(scenario, run);
}
