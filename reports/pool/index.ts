import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import type { ReportParts } from "../blocks.js";
import type { Units } from "../figures.js";
import { md } from "../markdown.js";
import {
  evaluationCertainty,
  headroom,
  includedSections,
  jobTable,
  policyAssumptions,
  utilizationChart,
} from "./parts.js";

export function poolReport(result: PoolEvaluation, units: Units): ReportParts {
  return {
    title: "Pool evaluation",
    answer: [
      md`The mean response time is **${units.time(result.meanResponseTime)}** at load ${result.load}.`,
      headroom(result),
    ],
    certainty: evaluationCertainty(result),
    body: [utilizationChart(result), jobTable(result, units), includedSections(result, units)],
    assumptions: policyAssumptions(result.policy),
  };
}
