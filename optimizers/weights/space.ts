import { groupBy, range, sum } from "../../src/numeric/arrays.js";
import type { Split } from "./problem.js";

/** Keeps the coordinates of a job with little or no traffic apart in a double. */
const LEAST_SIZE = 1e-4;
const ROUNDING = 1e-14;
/** A share this small is what convergence left of 0. */
const DUST = 1e-10;

/**
 * The allowed shares, in coordinates that suit a descent: each share times its job's part of all traffic. A step
 * then moves as much traffic in a small job as in a large one, so the curvature is alike in every direction.
 */
export class ShareSpace {
  /** Job j has the coordinates from `starts[j]` up to `starts[j + 1]`, and they sum to `sizes[j]`. */
  readonly starts = [0];
  readonly sizes: number[];
  readonly jobOf: Int32Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The traffic that one unit of each coordinate stands for. */
  readonly trafficPerUnit: Float64Array;

  constructor(private readonly jobs: readonly Split[]) {
    const traffic = jobs.map(({ rate, work }) => rate * work);
    const total = sum(traffic) || 1;
    for (const [j, { options }] of jobs.entries()) this.starts.push(this.starts[j] + options.length);
    this.sizes = traffic.map((part) => Math.max(part / total, LEAST_SIZE / jobs.length));
    this.jobOf = Int32Array.from(jobs.flatMap(({ options }, j) => options.map(() => j)));
    this.lower = this.scaled(jobs.flatMap(({ options }) => options.map(({ min }) => min)));
    this.upper = this.scaled(jobs.flatMap(({ options }) => options.map(({ max }) => max)));
    this.trafficPerUnit = Float64Array.from(this.jobOf, (j) => traffic[j] / this.sizes[j]);
  }

  /** The allowed point nearest to some shares. */
  pointOf(shares: ArrayLike<number>): Float64Array {
    return this.project(this.scaled(shares));
  }

  /** A share within rounding of its bound comes back as exactly that bound. */
  sharesOf(point: Float64Array): number[] {
    return this.jobs.flatMap(({ options }, j) =>
      options.map(({ min, max }, o) => {
        const e = this.starts[j] + o;
        const share = point[e] / this.sizes[j];
        return share <= min + ROUNDING ? min : share >= max - ROUNDING ? max : share;
      }),
    );
  }

  /** The shares as they stand, for a formula. */
  fractionsOf(point: Float64Array): Float64Array {
    return point.map((value, e) => value / this.sizes[this.jobOf[e]]);
  }

  isFree(point: Float64Array, e: number): boolean {
    return point[e] > this.lower[e] && point[e] < this.upper[e];
  }

  /** The coordinates that pass a test, by job, for the jobs in which two or more can trade traffic. */
  tradingGroups(test: (e: number) => boolean): number[][] {
    const groups = groupBy(range(this.jobOf.length).filter(test), (e) => this.jobOf[e]);
    return [...groups.values()].filter((group) => group.length > 1);
  }

  /** The nearest allowed point: each job's coordinates fall by one amount, and are then held to their bounds. */
  project(target: Float64Array): Float64Array {
    const point = new Float64Array(target.length);
    for (let j = 0; j < this.sizes.length; j++) this.projectJob(j, target, point);
    return point;
  }

  /** The nearest allowed point with some coordinates on their lower bounds: by default, those all but on them. */
  withHeld(
    point: Float64Array,
    held = (e: number): boolean => point[e] - this.lower[e] <= DUST * this.sizes[this.jobOf[e]],
  ): Float64Array {
    return this.project(point.map((value, e) => (held(e) ? -1 : value)));
  }

  /** The allowed point of least `costs`·point: each job fills its cheapest options first. */
  cheapest(costs: Float64Array): Float64Array {
    const { starts, sizes, lower, upper } = this;
    const point = lower.slice();
    for (let j = 0; j < sizes.length; j++) {
      let [left, best] = [sizes[j], starts[j]];
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        left -= lower[e];
        if (costs[e] < costs[best]) best = e;
      }
      const suffices = upper[best] - lower[best] >= left;
      const order = suffices ? [best] : this.coordinatesOf(j).sort((a, b) => costs[a] - costs[b]);
      for (const e of order) {
        point[e] = Math.min(upper[e], lower[e] + Math.max(left, 0));
        left -= point[e] - lower[e];
      }
    }
    return point;
  }

  /** The most that a linear model can fall from `point` (the Frank–Wolfe gap). It is 0 at a stationary point. */
  gap(point: Float64Array, gradient: Float64Array): number {
    const best = this.cheapest(gradient);
    let gap = 0;
    for (let e = 0; e < point.length; e++) gap += gradient[e] * (point[e] - best[e]);
    return Math.max(gap, 0);
  }

  /** The gradient less each job's mean over its free options: no allowed move feels that part, but rounding would. */
  centre(point: Float64Array, gradient: Float64Array): Float64Array {
    const { starts } = this;
    const centred = gradient.slice();
    for (let j = 0; j < this.sizes.length; j++) {
      let [total, weight] = [0, 0];
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        const part = this.isFree(point, e) ? 1 : 1e-30 * point[e];
        total += part * gradient[e];
        weight += part;
      }
      for (let e = starts[j]; e < starts[j + 1]; e++) centred[e] -= total / weight;
    }
    return centred;
  }

  private coordinatesOf(job: number): number[] {
    return range(this.starts[job + 1] - this.starts[job]).map((o) => this.starts[job] + o);
  }

  private scaled(shares: ArrayLike<number>): Float64Array {
    return Float64Array.from(this.jobOf, (j, e) => shares[e] * this.sizes[j]);
  }

  /** Newton's method on the piecewise linear sum, with bisection as its guard. */
  private projectJob(job: number, target: Float64Array, point: Float64Array): void {
    const { lower, upper } = this;
    const [from, to, size] = [this.starts[job], this.starts[job + 1], this.sizes[job]];
    let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let e = from; e < to; e++) {
      low = Math.min(low, target[e] - upper[e]);
      high = Math.max(high, target[e] - lower[e]);
    }
    let [excess, free] = [0, 0];
    for (let step = 0, shift = Math.min(high, Math.max(low, 0)); step < 200; step++) {
      [excess, free] = [-size, 0];
      for (let e = from; e < to; e++) {
        point[e] = Math.min(upper[e], Math.max(lower[e], target[e] - shift));
        excess += point[e];
        if (this.isFree(point, e)) free++;
      }
      if (Math.abs(excess) <= 1e-15 * (size * Math.sqrt(to - from) + free * Math.abs(shift))) break;
      if (excess > 0) low = shift;
      else high = shift;
      const next = shift + excess / free;
      shift = next > low && next < high ? next : (low + high) / 2;
    }
    for (let e = from; e < to; e++) {
      if (this.isFree(point, e)) point[e] = Math.min(upper[e], Math.max(lower[e], point[e] - excess / free));
    }
  }
}

/** The point that lies a `part` of the way from one point to another. */
export function between(from: Float64Array, to: Float64Array, part: number): Float64Array {
  return part === 1 ? to : from.map((value, e) => value + part * (to[e] - value));
}
