import type { SearchResult } from "../../optimizers/result.js";
import { InputError } from "../../src/errors.js";
import type { Candidate } from "../candidates.js";
import type { Outcome, ScenarioRun } from "../outcome.js";
import type { NetworkScenario, PolymatroidScenario } from "./schema.js";

export type NetworkEvaluation = { readonly model: "network" | "polymatroid"; readonly kind: "evaluation" };
export type CapacityResult = SearchResult<unknown, unknown> & { readonly model: "network"; readonly kind: "capacity" };
export type NetworkComparison = { readonly model: "network" | "polymatroid"; readonly kind: "comparison" };

export async function evaluateNetworkScenario(
  _scenario: NetworkScenario | PolymatroidScenario,
  _run: ScenarioRun,
): Promise<NetworkEvaluation> {
  throw new InputError("This is not built yet.", "Use another command.");
}

export async function optimizeNetworkScenario(
  _scenario: NetworkScenario | PolymatroidScenario,
  _run: ScenarioRun,
): Promise<Outcome<CapacityResult>> {
  throw new InputError("This is not built yet.", "Use another command.");
}

export async function compareNetworkScenarios(
  _candidates: readonly Candidate<NetworkScenario | PolymatroidScenario>[],
  _run: ScenarioRun,
): Promise<NetworkComparison> {
  throw new InputError("This is not built yet.", "Use another command.");
}
