import type { PoolComparison } from "../../scenarios/comparison/index.js";
import type { ReportParts } from "../blocks.js";
import type { Units } from "../figures.js";

export function comparisonReport(_result: PoolComparison, _units: Units): ReportParts {
  throw new Error("This report is not built yet.");
}
