import type { SearchResult } from "../../optimizers/result.js";
import { InputError } from "../../src/errors.js";
import type { Candidate } from "../candidates.js";
import type { Outcome, ScenarioRun } from "../outcome.js";
import type { PullingScenario } from "./schema.js";

export type PullingEvaluation = { readonly model: "pulling"; readonly kind: "evaluation" };
export type TuningResult = SearchResult<unknown, unknown> & { readonly model: "pulling"; readonly kind: "tuning" };
export type PullingComparison = { readonly model: "pulling"; readonly kind: "comparison" };

export async function evaluatePullingScenario(
  _scenario: PullingScenario,
  _run: ScenarioRun,
): Promise<PullingEvaluation> {
  throw new InputError("This is not built yet.", "Use another command.");
}

export async function optimizePullingScenario(
  _scenario: PullingScenario,
  _run: ScenarioRun,
): Promise<Outcome<TuningResult>> {
  throw new InputError("This is not built yet.", "Use another command.");
}

export async function comparePullingScenarios(
  _candidates: readonly Candidate<PullingScenario>[],
  _run: ScenarioRun,
): Promise<PullingComparison> {
  throw new InputError("This is not built yet.", "Use another command.");
}
