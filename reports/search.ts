import type { SearchResult, Status } from "../optimizers/result.js";
import { percent } from "./figures.js";
import { type Inline, md } from "./markdown.js";

const STATUS_LABELS: Record<Status, string> = {
  optimal: "Proven best",
  "locally-optimal": "Locally best",
  "best-found": "Best found, not proven best",
  infeasible: "Proven infeasible",
  "none-found": "No design found, and no proof that none exists",
};

/** The points on certainty that every search has: its status, why it stopped, and its notes. */
export function searchCertainty({ status, reason, stoppedEarly, notes }: SearchResult<unknown, unknown>): Inline[] {
  const cause = stoppedEarly === "interrupted" ? "an interrupt" : "the time limit";
  return [
    md`**${STATUS_LABELS[status]}.** ${reason}`,
    stoppedEarly && md`**Cut short** by ${cause}. A full run may do better, and another run may differ.`,
    ...notes,
  ];
}

/** "12% less than", "3% more than" or "the same as": how a value stands to a reference. */
export function relativeTo(value: number, reference: number, ratioHalfWidth?: number): string {
  const change = value / reference - 1;
  if (!(Math.abs(change) >= 5e-5)) return "the same as";
  return `${percent(Math.abs(change), ratioHalfWidth)} ${change < 0 ? "less" : "more"} than`;
}
