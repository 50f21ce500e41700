import type { PlacementResult } from "../../scenarios/placement/index.js";
import type { ReportParts } from "../blocks.js";
import type { Units } from "../figures.js";

export function placementReport(_result: PlacementResult, _units: Units): ReportParts {
  throw new Error("This report is not built yet.");
}
