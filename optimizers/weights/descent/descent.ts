import { largest, sum } from "../../../src/numeric/arrays.js";
import { between, type ShareSpace } from "../space.js";
import { Curvature } from "./curvature.js";
import type { Effort } from "./effort.js";
import type { Goal, Slope } from "./goal.js";

/** A point with its merit, its centred gradient and its Frank–Wolfe gap. */
export interface Iterate extends Slope {
  readonly point: Float64Array;
  readonly gap: number;
}

/** Dense algebra on more coordinates than this takes seconds. */
export const MOST_DENSE = 400;
/** A gradient step may rise above its start, but not above all of this many earlier values. */
const MEMORY = 10;
const ROUNDING = 1e-14;
const MOST_IDLE_ROUNDS = 3;

/**
 * Minimizes a goal's merit over the allowed shares: spectral projected gradient steps (Barzilai–Borwein lengths), and
 * Newton steps on the free coordinates whenever gradient steps have cost as much as a Hessian without converging.
 */
export class Descent {
  private stride = 0;

  constructor(
    private readonly goal: Goal,
    private readonly space: ShareSpace,
    private readonly effort: Effort,
  ) {}

  /** Null where the pool is unstable. */
  visit(point: Float64Array): Iterate | null {
    const slope = this.goal.merit(point);
    this.effort.spend(this.stepCost);
    if (!slope || !Number.isFinite(slope.value + sum(slope.gradient))) return null;
    const gradient = this.space.centre(point, slope.gradient);
    return { point, value: slope.value, gradient, gap: this.space.gap(point, gradient) };
  }

  /** Goes on until the gap is at most `wanted`, the effort is spent, or rounding allows no more progress. */
  minimize(start: Iterate, wanted: number): Iterate {
    let best = start;
    for (let idle = 0; idle < MOST_IDLE_ROUNDS && best.gap > wanted && this.effort.allows(); ) {
      const size = Math.min(MOST_DENSE, this.freeGroups(best).flat().length);
      const steps = this.goal.rough ? 8 : Math.max(30, Curvature.cost(this.goal, size) / this.stepCost);
      let next = this.gradientSteps(best, wanted, steps);
      if (next.gap > wanted && !this.goal.rough) next = this.newtonSteps(next, wanted);
      idle = next.gap < best.gap / 2 || next.value < best.value - 1e-12 * Math.abs(best.value) ? 0 : idle + 1;
      best = next;
    }
    return best;
  }

  private get stepCost(): number {
    return this.goal.cost + 400 * this.space.jobOf.length + 20_000;
  }

  private freeGroups({ point }: Iterate): number[][] {
    return this.space.tradingGroups((e) => this.space.isFree(point, e));
  }

  private gradientSteps(start: Iterate, wanted: number, steps: number): Iterate {
    const values = [start.value];
    let [best, here] = [start, start];
    for (let step = 0; step < steps && best.gap > wanted; step++) {
      const { point, gradient } = here;
      const steepest = largest(gradient.map(Math.abs));
      const stride = Math.min(this.stride || 0.3 / (point.length * steepest), 1e4 / steepest);
      const target = this.space.project(point.map((value, e) => value - stride * gradient[e]));
      const next = this.backtrack(here, target, largest(values.slice(-MEMORY)));
      if (!next) {
        this.stride = 0;
        break;
      }
      let [length, bend] = [0, 0];
      for (let e = 0; e < point.length; e++) {
        length += (next.point[e] - point[e]) ** 2;
        bend += (next.point[e] - point[e]) * (next.gradient[e] - gradient[e]);
      }
      this.stride = bend > 0 ? length / bend : 10 * stride;
      here = next;
      values.push(here.value);
      if (improves(here, best)) best = here;
    }
    return best;
  }

  /** One Hessian serves for as long as each step halves the gap. */
  private newtonSteps(start: Iterate, wanted: number): Iterate {
    const groups = this.freeGroups(start);
    if (groups.length === 0 || groups.flat().length > MOST_DENSE) return start;
    const curvature = Curvature.measure(this.goal, start.point, groups, this.effort);
    let here = start;
    for (let poor = 0; curvature && poor < 3 && here.gap > wanted; ) {
      const target = this.space.project(curvature.newtonPoint(this.space, here.point, here.gradient, this.effort));
      const next = this.backtrack(here, target, here.value);
      if (!next) break;
      if (next.gap > here.gap / 2) poor++;
      here = next;
    }
    return here;
  }

  /** The first point back from `target` that is stable and meets Armijo's rule against `ceiling`. */
  private backtrack(from: Iterate, target: Float64Array, ceiling: number): Iterate | null {
    let slope = 0;
    for (let e = 0; e < target.length; e++) slope += from.gradient[e] * (target[e] - from.point[e]);
    for (let part = 1; slope < 0 && part > 1e-12 && this.effort.allows(); ) {
      const next = this.visit(between(from.point, target, part));
      if (next && next.value <= ceiling + 1e-4 * part * slope + ROUNDING * Math.abs(ceiling)) return next;
      const parabola = next ? (-slope * part) / (2 * (next.value - from.value - part * slope)) : 0.3;
      part *= Math.min(0.5, Math.max(0.1, parabola));
    }
    return null;
  }
}

/** Near a minimum, values differ by less than their rounding, and only the gap tells two points apart. */
function improves(next: Iterate, best: Iterate): boolean {
  const change = (next.value - best.value) / Math.abs(best.value);
  return change < -100 * ROUNDING || (change < 100 * ROUNDING && next.gap < best.gap);
}
