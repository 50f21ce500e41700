import type { CapacityResult, NetworkComparison, NetworkEvaluation } from "../../scenarios/network/index.js";
import type { ReportParts } from "../blocks.js";
import type { Units } from "../figures.js";

export function networkReport(
  _result: NetworkEvaluation | CapacityResult | NetworkComparison,
  _units: Units,
): ReportParts {
  throw new Error("This report is not built yet.");
}
