import type { WeightsResult } from "../../scenarios/weights/index.js";
import type { ReportParts } from "../blocks.js";
import type { Units } from "../figures.js";

export function weightsReport(_result: WeightsResult, _units: Units): ReportParts {
  throw new Error("This report is not built yet.");
}
