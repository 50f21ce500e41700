import { largest } from "../../../src/numeric/arrays.js";
import type { Random } from "../../../src/numeric/random.js";
import { between, type ShareSpace } from "../space.js";
import { Curvature } from "./curvature.js";
import { Descent, type Iterate, MOST_DENSE } from "./descent.js";
import type { Effort } from "./effort.js";
import type { Goal, Standing } from "./goal.js";

/** Curvature below this, against the greatest second derivative, is negative beyond the error of its differences. */
const CURVATURE_TOLERANCE = 1e-5;
const MOST_ROUNDS = 80;
const RESTARTS = 6;
/** No restart begins after this part of the effort is spent. */
const RESTART_EFFORT = 0.2;
/** A restart goes this far, and further only if it has then found a lower value. */
const RESTART_TOLERANCE = 1e-5;

export interface Landscape {
  readonly space: ShareSpace;
  /** Each goal has its own multipliers. */
  newGoal(): Goal;
  readonly effort: Effort;
}

export interface Minimum extends Standing {
  readonly goal: Goal;
  readonly iterate: Iterate;
  /** The Lagrangian less its Frank–Wolfe gap. For a convex goal, no allowed point has a lower value. */
  readonly floor: number;
  /** How far the first-order conditions are from holding, relative to the value. */
  readonly residual: number;
}

/** The method of multipliers, from a stable point. A goal without constraints needs only the descent. */
export function settle(landscape: Landscape, goal: Goal, start: Float64Array, tolerance: number): Minimum {
  const descent = new Descent(goal, landscape.space, landscape.effort);
  let [point, aim, strain] = [start, 1e-3, Number.POSITIVE_INFINITY];
  for (let round = 1; ; round++) {
    const first = descent.visit(point) as Iterate;
    const wanted = Math.max(aim, tolerance / 4) * Math.abs(first.value);
    const iterate = descent.minimize(first, wanted);
    const standing = goal.update(iterate.point);
    const { value, lagrangian, excess } = standing;
    const tension = Math.abs(1 - lagrangian / value) + excess;
    const residual = tension + iterate.gap / value;
    const stuck = iterate.gap > wanted && tension <= iterate.gap / value;
    if ((residual <= tolerance && excess === 0) || stuck || round === MOST_ROUNDS || !landscape.effort.allows()) {
      return { ...standing, goal, iterate, floor: lagrangian - iterate.gap, residual };
    }
    if (tension > strain / 3 && tension > iterate.gap / value && tension > tolerance / 4) goal.stiffen();
    [point, aim, strain] = [iterate.point, Math.min(aim, tension / 10), tension];
  }
}

export interface LocalMinimum extends Minimum {
  /** Whether no allowed direction curves down. Null when that was not checked. */
  readonly secondOrder: boolean | null;
  readonly restarts: number;
}

/** The best of several descents on a goal that is not convex, moved off any saddle. */
export function searchLocally(
  landscape: Landscape,
  start: Float64Array,
  tolerance: number,
  random: Random,
): LocalMinimum {
  let best = settle(landscape, landscape.newGoal(), start, tolerance);
  const beats = (rival: Minimum): boolean => rival.excess < 1e-4 && rival.value < best.value * (1 - tolerance);
  let restarts = 0;
  for (; restarts < RESTARTS && landscape.effort.allows(0, restarts === 0 ? 0.5 : RESTART_EFFORT); restarts++) {
    const goal = landscape.newGoal();
    const rough = settle(landscape, goal, perturb(landscape, goal, best.iterate.point, random), RESTART_TOLERANCE);
    const rival = beats(rough) ? settle(landscape, goal, rough.iterate.point, tolerance) : rough;
    if (beats(rival) && rival.excess === 0) best = rival;
  }
  while (best.residual <= tolerance) {
    const way = wayDown(landscape, best);
    if (way === null || way === "none") return { ...best, secondOrder: way && true, restarts };
    const rival = way === "blocked" ? best : settle(landscape, best.goal, way, tolerance);
    if (!(rival.value < best.value)) return { ...best, secondOrder: false, restarts };
    best = rival;
  }
  return { ...best, secondOrder: null, restarts };
}

/** A stable point on the way to random shares. */
function perturb({ space }: Landscape, goal: Goal, point: Float64Array, random: Random): Float64Array {
  const count = (j: number): number => space.starts[j + 1] - space.starts[j];
  const far = space.pointOf(Array.from(space.jobOf, (j) => random.exponential() ** 2 / (2 * count(j))));
  let part = 1;
  while (part > 1e-9 && !goal.merit(between(point, far, part))) part /= 2;
  // Back from the edge of stability, where the delay is steep.
  return between(point, far, part > 1e-9 ? 0.8 * part : 0);
}

/**
 * The second-order check, on the free coordinates and those that their bounds barely hold. It gives a lower point,
 * "none" if no direction curves down, "blocked" if one does but leads nowhere, or null if it is too much work.
 */
function wayDown({ space, effort }: Landscape, { goal, iterate }: Minimum): Float64Array | "none" | "blocked" | null {
  const { point, gradient, value } = iterate;
  const isLoose = (e: number): boolean =>
    space.upper[e] > space.lower[e] && Math.abs(gradient[e]) * space.sizes[space.jobOf[e]] <= 1e-7 * Math.abs(value);
  const groups = space.tradingGroups((e) => space.isFree(point, e) || isLoose(e));
  if (groups.length === 0) return "none";
  const curvature = groups.flat().length <= MOST_DENSE ? Curvature.measure(goal, point, groups, effort) : null;
  if (!curvature) return null;
  if (curvature.least >= -CURVATURE_TOLERANCE) return "none";
  const here = goal.merit(point)?.value ?? value;
  for (let length = largest(space.sizes); length > 1e-7; length /= 3) {
    for (const signed of [length, -length]) {
      const moved = space.project(curvature.alongLeast(point, signed));
      if ((goal.merit(moved)?.value ?? here) < here - 1e-12 * Math.abs(here)) return moved;
    }
  }
  return "blocked";
}
