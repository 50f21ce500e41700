import type { SearchResult } from "../../optimizers/result.js";
import { InputError } from "../../src/errors.js";
import type { Outcome, ScenarioRun } from "../outcome.js";
import type { PoolScenario } from "../pool/schema.js";

export type WeightsResult = SearchResult<unknown, unknown> & { readonly model: "pool"; readonly kind: "weights" };

export async function optimizeWeightsScenario(
  _scenario: PoolScenario,
  _run: ScenarioRun,
): Promise<Outcome<WeightsResult>> {
  throw new InputError("This is not built yet.", "Use another command.");
}
