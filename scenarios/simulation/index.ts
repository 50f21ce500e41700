import { InputError } from "../../src/errors.js";
import type { Candidate } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import type { PoolScenario } from "../pool/schema.js";
import type { PullingScenario } from "../pulling/schema.js";
import type { Scenario } from "../schema.js";

export type PoolSimulation = { readonly model: "pool"; readonly kind: "simulation" };
export type PullingSimulation = { readonly model: "pulling"; readonly kind: "simulation" };
export type Verification = { readonly gainSurvives: boolean | null };

export async function simulateScenario(
  _scenario: PoolScenario | PullingScenario,
  _run: ScenarioRun,
): Promise<PoolSimulation | PullingSimulation> {
  throw new InputError("This is not built yet.", "Use another command.");
}

export async function verifyDesign(
  _given: Scenario,
  _design: Scenario,
  _rival: Candidate | undefined,
  _run: ScenarioRun,
): Promise<Verification> {
  throw new InputError("This is not built yet.", "Use another command.");
}
