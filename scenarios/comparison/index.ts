import { InputError } from "../../src/errors.js";
import type { Candidate } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import type { PoolScenario } from "../pool/schema.js";

export type PoolComparison = { readonly model: "pool"; readonly kind: "comparison" };

export async function comparePoolScenarios(
  _candidates: readonly Candidate<PoolScenario>[],
  _run: ScenarioRun,
): Promise<PoolComparison> {
  throw new InputError("This is not built yet.", "Use another command.");
}
