import { sum } from "../../src/numeric/arrays.js";
import { formatNumber, plural } from "../../src/text.js";
import type { Status } from "../result.js";
import type { WeightsProblem } from "./problem.js";
import { type SearchOutput, TOLERANCE } from "./search.js";

/** A design this near a proven bound, as a part of its value, is optimal. */
export const PROVEN_GAP = 1e-6;

export interface Verdict {
  readonly status: Status;
  readonly reason: string;
}

/** Two digits, rounded up, so that "at most" stays true. */
function brief(value: number): string {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return formatNumber(Math.ceil(value / unit) * unit);
}

/** For a design that is above a proven bound by a part `gap` of its value. */
export function boundVerdict(gap: number): Verdict {
  return gap <= PROVEN_GAP
    ? { status: "optimal", reason: "No weights within the limits do better, to one part in a million." }
    : { status: "best-found", reason: `No weights within the limits do more than ${brief(100 * gap)}% better.` };
}

export function isFixed({ jobs }: WeightsProblem): boolean {
  return jobs.every(({ options }) => {
    const [least, most] = [sum(options.map(({ min }) => min)), sum(options.map(({ max }) => max))];
    return least >= 1 - 1e-12 || most <= 1 + 1e-12 || options.filter(({ max }) => max > 0).length === 1;
  });
}

export function verdictOn(found: SearchOutput): Verdict {
  const bounded = found.proven && boundVerdict(found.proven.gap);
  if (bounded?.status === "optimal") return bounded;
  const { status, reason } = localVerdict(found);
  return { status, reason: bounded ? `${reason} ${bounded.reason}` : reason };
}

function localVerdict({ basis, residual, secondOrder, restarts, proven }: SearchOutput): Verdict {
  const unproven = (reason: string): Verdict => ({ status: "best-found", reason });
  if (basis === "samples")
    return unproven(
      "The search followed samples of the delay, so its weights carry noise and nothing is proven about them.",
    );
  if (residual === null)
    return unproven("The search followed an approximate formula, so nothing is proven about its weights.");
  if (residual <= TOLERANCE && basis === "differences")
    return unproven(
      "The search ended where the objective is level, but did not look for better weights far from there.",
    );
  if (residual > 0.01) return unproven("The search stopped before it had settled.");
  if (residual > TOLERANCE)
    return unproven(
      `Where the search stopped, small changes of the weights promised at most ${brief(100 * residual)}% more.`,
    );
  if (!secondOrder) {
    const check = secondOrder === null ? "was not made" : "did not pass";
    return unproven(`The objective is level at these weights, but the check that this is a low point ${check}.`);
  }
  const others = restarts > 0 ? `, and they are the best from ${plural(restarts + 1, "start")}` : "";
  const distant = proven ? "" : " Very different weights could still do better.";
  return { status: "locally-optimal", reason: `No small change to these weights does better${others}.${distant}` };
}
