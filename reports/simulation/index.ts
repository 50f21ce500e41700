import type { PoolSimulation, PullingSimulation } from "../../scenarios/simulation/index.js";
import type { ReportParts } from "../blocks.js";
import type { Units } from "../figures.js";
import { poolSimulationReport } from "./pool.js";
import { poolStudyReport } from "./pool-study.js";
import { pullingSimulationReport, pullingStudyReport } from "./pulling.js";

export { verificationSection } from "./verification.js";

export function simulationReport(result: PoolSimulation | PullingSimulation, units: Units): ReportParts {
  if (result.model === "pulling") {
    return result.candidates ? pullingStudyReport(result.candidates, units) : pullingSimulationReport(result, units);
  }
  return result.candidates ? poolStudyReport(result.candidates, units) : poolSimulationReport(result, units);
}
