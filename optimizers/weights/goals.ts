import { type AlphaChain, chainGradient } from "../../src/light-traffic/chain.js";
import { largest, normalize, sum } from "../../src/numeric/arrays.js";
import type { DelaySlopes } from "./delay-slopes.js";
import type { SplitJob } from "./problem.js";
import type { ShareSpace } from "./space.js";

export interface Slope {
  readonly value: number;
  readonly gradient: Float64Array;
}

/** How a point stands against a goal's constraints. */
export interface Standing {
  /** The objective itself. */
  readonly value: number;
  /** The Lagrangian, whose gradient at this point is that of the merit before the update. */
  readonly lagrangian: number;
  /** The load by which the point is over its cap, or 0. */
  readonly excess: number;
}

/**
 * An objective as a descent sees it. Constraints and maxima enter by the method of multipliers: minimize the smooth
 * `merit`, `update` the multipliers there, and repeat until the Lagrangian meets the value.
 */
export interface Goal {
  /** The work of one `merit`. */
  readonly cost: number;
  /** Null where the pool is unstable. */
  merit(point: Float64Array): Slope | null;
  update(point: Float64Array): Standing;
  /** Raises the penalty, for when the multipliers settle too slowly. */
  stiffen(): void;
}

export const STIFFENING = 5;
/** Lets a job that has long been far from the worst count again. */
const LEAST_MULTIPLIER = 1e-12;

function smoothGoal(cost: number, merit: Goal["merit"]): Goal {
  const update = (point: Float64Array): Standing => {
    const value = merit(point)?.value ?? Number.POSITIVE_INFINITY;
    return { value, lagrangian: value, excess: 0 };
  };
  return { cost, merit, update, stiffen: () => {} };
}

/** The q-th root of α_q. It is convex too, since α_q is homogeneous, and far better conditioned at a high order. */
export function alphaGoal(space: ShareSpace, chain: AlphaChain, order: number, cost: number): Goal {
  const traffic = sum(space.sizes.map((size, j) => size * space.trafficPerUnit[space.starts[j]]));
  return smoothGoal(cost, (point) => {
    const shares = space.trafficOf(point).map((part) => part / traffic);
    const { value, gradient } = chainGradient(chain, shares, order);
    const root = value ** (1 / order);
    return {
      value: root,
      gradient: gradient.map((slope, e) => (slope / value) * (root / order) * (space.trafficPerUnit[e] / traffic)),
    };
  });
}

/** The jobs' mean response times, and the gradient of a weighted sum of them. */
export class JobDelays {
  /** Each job's part of all arrivals: the weights of the overall mean. */
  readonly arrivals: readonly number[];
  private readonly units: Float64Array;

  constructor(
    jobs: readonly SplitJob[],
    private readonly space: ShareSpace,
  ) {
    const total = sum(jobs.map(({ rate }) => rate));
    this.arrivals = jobs.map(({ rate }) => rate / total);
    this.units = Float64Array.from(space.jobOf, (j) => jobs[j].work / space.sizes[j]);
  }

  /** From the options' times for unit work. */
  times(point: Float64Array, optionTimes: Float64Array): Float64Array {
    const { jobOf, sizes } = this.space;
    const times = new Float64Array(sizes.length);
    for (let e = 0; e < point.length; e++) times[jobOf[e]] += this.units[e] * point[e] * optionTimes[e];
    return times;
  }

  /** Each coordinate's factor in Σ_j weights[j]·T_j = Σ_e factor[e]·point[e]·T(e). */
  factors(weights: ArrayLike<number>): Float64Array {
    return this.units.map((unit, e) => unit * weights[this.space.jobOf[e]]);
  }

  /** `slopes` are the derivatives in the traffic of that sum, with only the T(e) varying. */
  gradient(factors: Float64Array, optionTimes: Float64Array, slopes: Float64Array): Float64Array {
    return factors.map((factor, e) => factor * optionTimes[e] + slopes[e] * this.space.trafficPerUnit[e]);
  }
}

/** A function of the jobs' times, given with its derivatives in them. */
type Summary = (times: Float64Array) => { readonly value: number; readonly weights: ArrayLike<number> };

function delayMerit(delays: JobDelays, space: ShareSpace, model: DelaySlopes, summary: Summary): Goal["merit"] {
  return (point) => {
    const optionTimes = model.times(space.trafficOf(point));
    if (!optionTimes) return null;
    const { value, weights } = summary(delays.times(point, optionTimes));
    const factors = delays.factors(weights);
    const slopes = model.slopes(factors.map((factor, e) => factor * point[e]));
    return { value, gradient: delays.gradient(factors, optionTimes, slopes) };
  };
}

export function meanGoal(jobs: readonly SplitJob[], space: ShareSpace, model: DelaySlopes): Goal {
  const delays = new JobDelays(jobs, space);
  const weights = delays.arrivals;
  const summary: Summary = (times) => ({ value: sum(times.map((time, j) => time * weights[j])), weights });
  return smoothGoal(model.cost, delayMerit(delays, space, model, summary));
}

/** The worst job's time, smoothed as ln(Σ_j y_j·exp(c·T_j))/c: the exponential method of multipliers. */
export function worstJobGoal(jobs: readonly SplitJob[], space: ShareSpace, model: DelaySlopes): Goal {
  const delays = new JobDelays(jobs, space);
  let multipliers: Float64Array = new Float64Array(jobs.length).fill(1 / jobs.length);
  let penalty = 0;
  const smoothed = (times: Float64Array): { value: number; weights: Float64Array } => {
    const worst = largest(times);
    penalty ||= 6 / worst;
    const raised = multipliers.map(
      (y, j) => (y + LEAST_MULTIPLIER / jobs.length) * Math.exp(penalty * (times[j] - worst)),
    );
    const total = normalize(raised);
    return { value: worst + Math.log(total) / penalty, weights: raised };
  };
  return {
    cost: model.cost,
    merit: delayMerit(delays, space, model, smoothed),
    update: (point) => {
      // A descent only ever returns stable points.
      const times = delays.times(point, model.times(space.trafficOf(point)) as Float64Array);
      multipliers = smoothed(times).weights;
      return { value: largest(times), lagrangian: sum(times.map((time, j) => time * multipliers[j])), excess: 0 };
    },
    stiffen: () => {
      penalty *= STIFFENING;
    },
  };
}
