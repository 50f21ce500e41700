import type { TaskControl } from "../../src/control.js";
import type { Performance } from "../../src/pulling/closed-forms.js";
import type { Found } from "./front.js";
import { brokenLimit, type Goal, merit, PROOF_TOLERANCE } from "./goal.js";

export type Visit = Performance & { readonly position: number };

/** Positions along which T rises, with what is proven of B between two of them. */
export interface Stretches {
  performanceAt(position: number): Performance;
  /** A position strictly between two others, or null if there is none. */
  split(low: number, high: number): number | null;
  leastBalance(lower: Visit, upper: Visit): number;
  readonly mostSplits: number;
}

/**
 * Branch and bound between rising `starts`, of which `favourite` wins a tie. It always splits the stretch that could
 * hold the best position, so what is left open when it ends bounds them all. `visits` is in rising order.
 */
export function searchStretches(
  { performanceAt, split, leastBalance, mostSplits }: Stretches,
  goal: Goal,
  { starts, favourite }: { starts: readonly number[]; favourite?: number },
  control: TaskControl,
): Found & { readonly visits: readonly Visit[] } {
  const worth = (performance: Performance): number =>
    brokenLimit(goal, performance) ? Number.NEGATIVE_INFINITY : merit(goal, performance);
  const visits: Visit[] = [];
  let best: { position: number | null; value: number } = { position: null, value: Number.NEGATIVE_INFINITY };
  const visit = (position: number): Visit => {
    const { throughput, balance } = performanceAt(position);
    const value = worth({ throughput, balance }) + (position === favourite ? 1e-12 : 0);
    if (value > best.value) best = { position, value };
    visits.push({ position, throughput, balance });
    return visits[visits.length - 1];
  };
  const open: { lower: Visit; upper: Visit; middle: number; hope: Performance; value: number }[] = [];
  const add = (lower: Visit, upper: Visit): void => {
    const middle = split(lower.position, upper.position);
    const hope = { throughput: upper.throughput, balance: leastBalance(lower, upper) };
    if (middle === null) return;
    const value = worth(hope);
    open.splice(open.findLastIndex((other) => other.value <= value) + 1, 0, { lower, upper, middle, hope, value });
  };

  const ends = [...new Set(starts)].map(visit);
  for (let i = 1; i < ends.length; i++) add(ends[i - 1], ends[i]);
  for (let splits = 0; ; splits++) {
    const next = open.pop();
    const closed = !(next && next.value > best.value + PROOF_TOLERANCE);
    if (closed || splits === mostSplits || control.stopped()) {
      visits.sort((a, b) => a.position - b.position);
      return { position: best.position, open: closed ? null : next.hope, visits };
    }
    const middle = visit(next.middle);
    add(next.lower, middle);
    add(middle, next.upper);
  }
}
