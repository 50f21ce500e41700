import { findBoundary } from "../../src/numeric/boundary.js";
import { findRoot } from "../../src/numeric/root.js";
import { isEqual, type Ring } from "../../src/pulling/ring.js";
import type { Front } from "./front.js";
import { type Goal, type Limit, meets } from "./goal.js";

/** The position nearest to `wanted` that meets a limit, going no further than `fallback`. */
export function reach(
  ring: Ring,
  front: Front,
  goal: Goal,
  limit: Limit,
  wanted: number,
  fallback: number,
): number | null {
  const holds = (position: number, slack?: number): boolean => meets(goal, limit, front.performanceAt(position), slack);
  if (goal[limit] === undefined || holds(wanted)) return wanted;
  if (!holds(fallback)) return null;
  const { whole } = front;
  // A rate can keep strictly within the limit; a whole size needs the allowance for rounding.
  const within = (position: number): boolean => !front.stopped?.() && holds(position, whole ? undefined : 0);
  if (whole || isEqual(ring)) return findBoundary(within, fallback, wanted, { whole });
  // Unequal servers are dear to evaluate, and interpolation takes a third of the steps of halving.
  let [good, bad] = [fallback, wanted];
  const note = (position: number): boolean => {
    if (within(position)) good = position;
    else bad = position;
    return good === position;
  };
  findBoundary(note, fallback, wanted, { tolerance: 0.2 });
  const excess = (position: number): number => {
    const { throughput, balance } = front.performanceAt(position);
    const gap = Math.abs(Math.log((limit === "maxBalance" ? balance : throughput) / (goal[limit] as number)));
    if (front.stopped?.()) return 0;
    return note(position) ? (gap < 1e-14 ? 0 : -gap) : gap + 1e-16;
  };
  if (within(good)) findRoot(excess, good, bad, 1e-15);
  return good;
}
