import type { PoolSimulation, PullingSimulation, Verification } from "../../scenarios/simulation/index.js";
import type { Block, ReportParts } from "../blocks.js";
import type { Units } from "../figures.js";

export function simulationReport(_result: PoolSimulation | PullingSimulation, _units: Units): ReportParts {
  throw new Error("This report is not built yet.");
}

export function verificationSection(_verification: Verification, _units: Units): Block {
  throw new Error("This report is not built yet.");
}
