import { largest } from "../../../src/numeric/arrays.js";
import { type Goal, STIFFENING } from "../descent/goal.js";

/** The search aims this part of the cap inside it, so that it can end on the right side of it. */
export const CAP_MARGIN = 2e-10;

/** Σ_i factors[i]·point[coordinates[i]] ≤ limit, with some factor above 0. */
export interface Constraint {
  readonly coordinates: number[];
  readonly factors: number[];
  readonly limit: number;
  readonly margin: number;
}

/**
 * A goal with constraints on its `size` coordinates, in an augmented Lagrangian. `broken` gives further ones that a
 * point breaks, and never one twice.
 */
export function constrained(
  goal: Goal,
  size: number,
  given: readonly Constraint[],
  broken: (point: Float64Array) => Constraint[] = () => [],
): Goal {
  // Each constraint's penalty curves alike, whatever its server's speed.
  const hold = (constraint: Constraint): Constraint & { stiffness: number; multiplier: number } => ({
    ...constraint,
    stiffness: largest(constraint.factors) ** -2,
    multiplier: 0,
  });
  const held = given.map(hold);
  let penalty = 0;
  const forceOf = ({ multiplier, stiffness, margin }: (typeof held)[number], over: number): number =>
    Math.max(0, multiplier + penalty * stiffness * (over + margin));
  return {
    cost: goal.cost + 40 * size,
    rough: goal.rough,
    merit: (point) => {
      const inner = goal.merit(point);
      if (!inner) return null;
      let { value } = inner;
      penalty ||= 20 * value;
      for (const one of held) {
        const { coordinates, factors, multiplier, stiffness } = one;
        const force = forceOf(one, overLimit(one, point));
        value += ((force - multiplier) * (force + multiplier)) / (2 * penalty * stiffness);
        for (let i = 0; force > 0 && i < coordinates.length; i++) inner.gradient[coordinates[i]] += force * factors[i];
      }
      return { value, gradient: inner.gradient };
    },
    update: (point) => {
      let { value, lagrangian, excess } = goal.update(point);
      for (const one of held) {
        const over = overLimit(one, point);
        one.multiplier = forceOf(one, over);
        lagrangian += one.multiplier * over;
        excess = Math.max(excess, over);
      }
      for (const one of broken(point)) {
        held.push(hold(one));
        excess = Math.max(excess, overLimit(one, point));
      }
      return { value, lagrangian, excess };
    },
    stiffen: () => {
      goal.stiffen();
      penalty *= STIFFENING;
    },
  };
}

function overLimit({ coordinates, factors, limit }: Constraint, point: Float64Array): number {
  let total = -limit;
  for (let i = 0; i < coordinates.length; i++) total += factors[i] * point[coordinates[i]];
  return total;
}
