// From a placement to the files and commands that bring it about on the scenario's `system`.
import { InputError } from "../../src/errors.js";
import type { TextFile } from "../design-files.js";
import type { Outcome } from "../outcome.js";
import type { PlacementResult } from "../placement/result.js";
import type { PoolScenario } from "../pool/schema.js";
import type { Warn } from "../source.js";
import type { Application, Plan } from "./format.js";
import { FORMATS, SYSTEMS } from "./index.js";

export { APPLY_FOLDER } from "./waves.js";

/** Refuses a scenario whose names or slots its system could not take. */
export function checkPlan(scenario: PoolScenario): void {
  const { system, jobs, servers, optimize } = scenario;
  const isPlacement = jobs && servers && optimize?.search !== "weights" && !jobs.some(({ options }) => options);
  if (!system || !isPlacement) return;
  try {
    FORMATS[system].checkPlan(scenario);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      error.problem,
      `${error.mend} Or remove "system", for a design with no files to apply.`,
      error.path,
    );
  }
}

/** A design stands even if no plan can be written for it, and a caution then says why. */
export function planFor(
  given: PoolScenario,
  { result: { design }, scenario, changes = [] }: Outcome<PlacementResult>,
  warn: Warn,
): { apply: Application; applyFiles: readonly TextFile[] } | undefined {
  const { system } = given;
  if (!system || !design || !scenario) return undefined;
  let plan: Plan;
  try {
    FORMATS[system].checkPlan(given);
    plan = FORMATS[system].writePlan({ given, designed: scenario as PoolScenario, design, changes });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    plan = { files: [], steps: [], cautions: [`No plan can be written. ${error.problem} ${error.mend}`] };
  }
  const { files, cautions, steps } = plan;
  for (const caution of cautions) warn(caution);
  return { apply: { system, files: files.map(({ file }) => file), cautions, steps }, applyFiles: files };
}

/** Whether a file under `apply/` has a name that some system's plan uses. */
export function isPlanFile(name: string): boolean {
  return SYSTEMS.some((system) => FORMATS[system].isPlanFile(name));
}
