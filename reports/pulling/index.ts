import type { PullingComparison, PullingEvaluation, TuningResult } from "../../scenarios/pulling/index.js";
import type { ReportParts } from "../blocks.js";
import type { Units } from "../figures.js";

export function pullingReport(
  _result: PullingEvaluation | TuningResult | PullingComparison,
  _units: Units,
): ReportParts {
  throw new Error("This report is not built yet.");
}
