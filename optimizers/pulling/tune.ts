import { UNCONTROLLED } from "../../src/control.js";
import type { Performance } from "../../src/pulling/closed-forms.js";
import { formatCeiling, settles } from "../../src/pulling/rate-profile.js";
import { capacityOf, isEqual, rateCeiling } from "../../src/pulling/ring.js";
import type { Strategy } from "../../src/pulling/strategy.js";
import { formatNumber } from "../../src/text.js";
import type { Status } from "../result.js";
import { bimodalFront, type Front, type RateRange, windowFront } from "./front.js";
import { brokenLimit, type Goal, meets, merit, objectiveValue, PROOF_TOLERANCE } from "./goal.js";
import { reach } from "./reach.js";
import { type TableRange, tableBounds, tableFront } from "./table-front.js";
import { unequalBimodalFront, unequalWindowFront } from "./unequal-fronts.js";

/** The strategies to choose among. A window pauses, so it takes no account of the floor. */
export type SearchSpace =
  (RateRange & { readonly kind: "bimodal" | "window" }) | (TableRange & { readonly kind: "table" });

/** A strategy with its T and B. */
export interface Setting extends Performance {
  readonly strategy: Strategy;
}

/** How near the search can come to a limit that it cannot meet. */
export interface Nearest {
  readonly name: "throughput" | "balance";
  readonly value: number;
  /** The strategy that reaches the value. Null when strategies only tend to it. */
  readonly strategy: Strategy | null;
}

export interface Tuning {
  readonly status: Status;
  readonly reason: string;
  readonly choice: Setting | null;
  readonly bound: number | null;
  /** Which end of the range the choice lies on, if any. */
  readonly edge: "lower" | "upper" | null;
  /** True when that end only cuts the search off, and the objective would improve past it. */
  readonly cutOff: boolean;
  readonly nearest: Nearest | null;
}

export function frontOf(space: SearchSpace, control = UNCONTROLLED): Front {
  if (space.kind === "table") return tableFront(space, control);
  if (isEqual(space.ring)) return space.kind === "bimodal" ? bimodalFront(space) : windowFront(space);
  return space.kind === "bimodal" ? unequalBimodalFront(space, control) : unequalWindowFront(space, control);
}

export function settingAt(front: Front, position: number): Setting {
  const { throughput, balance } = front.performanceAt(position);
  return { strategy: front.strategyAt(position), throughput, balance };
}

/** The best strategy of one kind for a goal. Searches on closed forms are too short to hear `control`. */
export function tune(space: SearchSpace, goal: Goal, control = UNCONTROLLED): Tuning {
  const { ring, top, floor } = space;
  const capacity = capacityOf(ring, top);
  if (!settles(ring, top, floor)) return failure("infeasible", whyFloorFails(space), null);
  // A product of unequal speeds and rates rounds, and may land just above a limit that is meant to equal it.
  if ((goal.minThroughput ?? 0) >= capacity * (ring.slowest === 1 ? 1 : 1 - 1e-15)) {
    const takes = isEqual(ring) ? "every server" : "every server keeping pace with the slowest, and that one";
    const reason = `Throughput stays below ${formatNumber(capacity)}, which takes ${takes} at its top rate all the time.`;
    return failure("infeasible", reason, { name: "throughput", value: capacity, strategy: null });
  }
  const front = frontOf(space, control);
  const low = reach(ring, front, goal, "minThroughput", front.low, front.high);
  if (low === null) {
    const { throughput, strategy } = settingAt(front, front.high);
    const reason = "The throughput asked for is so near the servers' capacity that it lies past the range searched.";
    return failure("none-found", reason, { name: "throughput", value: throughput, strategy });
  }
  const high = reach(ring, front, goal, "maxBalance", front.high, low);
  const { position, open } = front.best(goal, low, high);
  if (position === null && front.stopped?.()) return failure("none-found", "The search did not finish.", null);
  if (position === null) return overBalance(space, goal, front, low, open === null);
  // On unequal servers a table's B may ripple over the cap between two positions that keep it.
  const broken = brokenLimit(goal, front.performanceAt(position));
  return judge(space, goal, front, broken ? (high ?? position) : position, open);
}

function whyFloorFails({ ring, top, floor }: RateRange): string {
  if (isEqual(ring)) {
    return (
      `minRate is ${formatNumber(floor)} and the top rate is ${formatNumber(top)}. ` +
      "No server can then slow down, so the servers never settle."
    );
  }
  return (
    `Even at a minRate of ${formatNumber(floor)}, the fastest server is no slower than the slowest at the top rate, ` +
    `so the servers never settle. Lower minRate to below ${formatCeiling(rateCeiling(ring, top))}.`
  );
}

/** A table keeps its top rate up to its first lead, which narrows what is proven once that lead is 0 or more. */
function startOf(space: SearchSpace): string {
  return space.kind === "table" && space.from >= 0 ? ` from lead ${space.from}` : "";
}

function failure(status: Status, reason: string, nearest: Nearest | null): Tuning {
  return { status, reason, choice: null, bound: null, edge: null, cutOff: false, nearest };
}

/** The result when even the position with the least B, `low`, has too much. */
function overBalance(space: SearchSpace, goal: Goal, front: Front, low: number, closed: boolean): Tuning {
  if (low === front.low && front.openBelow && goal.maxBalance === 0) {
    const reason = "The imbalance is above 0 whenever servers work. It tends to 0 only as the throughput does.";
    return failure("infeasible", reason, { name: "balance", value: 0, strategy: null });
  }
  const { balance, strategy } = settingAt(front, low);
  const proven =
    space.kind === "table"
      ? goal.maxBalance === 0 || !meets(goal, "maxBalance", tableBounds(space, goal)[0])
      : closed && !(low === front.low && front.openBelow);
  const among = `${space.kind} strategy${startOf(space)}${low === front.low ? "" : " with that throughput"}`;
  const reason = proven
    ? `No ${among} keeps the imbalance within ${formatNumber(goal.maxBalance ?? 0)}.`
    : `The search found no ${among} that keeps the imbalance within ${formatNumber(goal.maxBalance ?? 0)}.`;
  return failure(proven ? "infeasible" : "none-found", reason, { name: "balance", value: balance, strategy });
}

/** What can be proven of the best position on a front. */
function judge(space: SearchSpace, goal: Goal, front: Front, position: number, open: Performance | null): Tuning {
  const choice = settingAt(front, position);
  const edge = position === front.low ? "lower" : position === front.high ? "upper" : null;
  const stopped = front.stopped?.();
  const cutOff = !stopped && (edge === "upper" || (edge === "lower" && front.openBelow));
  const found = (status: Status, reason: string, bound: Performance | null): Tuning => ({
    status,
    reason,
    choice,
    bound: bound && objectiveValue(goal, bound),
    edge,
    cutOff,
    nearest: null,
  });
  if (stopped) return found("best-found", "The search did not finish.", null);
  if (cutOff) {
    const upper = isEqual(space.ring) ? "full speed" : "the slowest server's full speed";
    const end = edge === "upper" ? `${upper}, where the servers never settle` : "a rate of 0, where all work stops";
    return found("best-found", `The objective keeps improving toward ${end}. The search ends just short of it.`, null);
  }
  if (space.kind !== "table") {
    const tuned = space.kind === "bimodal" ? "slow rate" : "window size";
    if (open) return found("best-found", `No ${tuned} that the search tried does better.`, open);
    return found("optimal", `No other ${tuned} does better.`, choice);
  }
  const [least, most] = tableBounds(space, goal);
  const bound = merit(goal, most) >= merit(goal, least) ? most : least;
  if (merit(goal, bound) - merit(goal, choice) <= PROOF_TOLERANCE) {
    return found(
      "optimal",
      `The table meets a bound that holds for every table${startOf(space)} in this range of rates.`,
      choice,
    );
  }
  const reason = "It is the best of the tables that step from the top rate to the lowest, with one rate in between.";
  return found("best-found", reason, bound.throughput > 0 ? bound : null);
}
