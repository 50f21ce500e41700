// Percentiles from the Laplace transform of a tail. Unlike uniformization, this costs no more as the load nears 1.
import { findRoot } from "../../numeric/root.js";
import type { Mixture } from "../evaluation/metrics.js";
import type { TailTransform } from "./plan.js";

/** The points of the transform that one window of time takes at first. */
export const POINTS = 128;
const MOST_POINTS = 2048;
/** A window with the half-period T serves the times from 0.3 T to 1.2 T. */
const [EARLIEST, SPAN] = [0.3, 4];
/** The series overshoots a tail by exp(−2·DAMPING) of its value one period later, and amplifies rounding by exp(DAMPING). */
const DAMPING = 9.2;

/** A smooth step from 1 down to 0: the tail sums of a bell curve. It makes a Fourier series converge geometrically. */
function filterOf(points: number): Float64Array {
  const steps = new Float64Array(points);
  for (let k = points - 1; k >= 0; k--) steps[k] = (steps[k + 1] ?? 0) + Math.exp(-((10.8 * (k / points - 0.5)) ** 2));
  return steps.map((step) => step / steps[0]);
}

/** The transform along the Bromwich line, at the frequencies of a Fourier series that gives the tail over a range of times. */
class Window {
  private readonly re: Float64Array[] = [];
  private readonly im: Float64Array[] = [];
  private filters: Float64Array[] = [];

  constructor(
    private readonly transform: TailTransform,
    private readonly classes: number,
    readonly halfPeriod: number,
  ) {
    this.refine();
  }

  /** Doubles the number of points, if it may. */
  refine(): boolean {
    const points = Math.max(POINTS, 2 * this.re.length);
    if (points > MOST_POINTS) return false;
    for (let k = this.re.length; k < points; k++) {
      this.re.push(new Float64Array(this.classes));
      this.im.push(new Float64Array(this.classes));
      this.transform(DAMPING / this.halfPeriod, (k * Math.PI) / this.halfPeriod, this.re[k], this.im[k]);
    }
    this.filters = [filterOf(points), filterOf(Math.round(0.85 * points))];
    return true;
  }

  /**
   * P(T > t) of a mixture, or P(T ≤ t) for `early`, as a function of t/halfPeriod. A small probability keeps its
   * digits only if it is the one inverted. `coarse` uses fewer points, which shows the error.
   */
  series(mixture: Mixture, early: boolean): (x: number, coarse?: boolean) => number {
    const [re, im] = [this.re, this.im].map((values) =>
      values.map(
        (point) => mixture.reduce((total, { index, share }) => total + share * point[index], 0) / this.halfPeriod,
      ),
    );
    for (let k = 0; early && k < re.length; k++) {
      const scale = 1 / (DAMPING ** 2 + (k * Math.PI) ** 2);
      re[k] = DAMPING * scale - re[k];
      im[k] = -k * Math.PI * scale - im[k];
    }
    return (x, coarse = false) => {
      const filter = this.filters[Number(coarse)];
      const [turnRe, turnIm] = [Math.cos(Math.PI * x), Math.sin(Math.PI * x)];
      let totalRe = 0;
      let totalIm = 0;
      for (let k = filter.length - 1; k >= 0; k--) {
        const next = totalRe * turnRe - totalIm * turnIm + filter[k] * re[k];
        totalIm = totalRe * turnIm + totalIm * turnRe + filter[k] * im[k];
        totalRe = next;
      }
      return Math.exp(DAMPING * x) * (totalRe - re[0] / 2);
    };
  }
}

/** The percentile of an exponential time with mean 1. */
function typical(percentile: number): number {
  return -Math.log1p(-percentile / 100);
}

/** About how many windows some percentiles take, for classes with the given least and greatest mean. */
export function windowCount(percentiles: readonly number[], least: number, most: number): number {
  const multiples = percentiles.map(typical);
  const spread = Math.log(most / least) / Math.log(SPAN);
  const apart = Math.log(Math.max(...multiples) / Math.min(...multiples)) / Math.log(SPAN);
  return Math.min(1.5 + spread + apart, percentiles.length * (1.5 + spread));
}

/** The percentiles of each mixture of classes, to 1e-6, or undefined if the series cannot be shown to reach that. */
export function exactPercentiles(
  transform: TailTransform,
  means: Float64Array,
  mixtures: readonly Mixture[],
  percentiles: readonly number[],
): number[][] | undefined {
  const meanOf = (mixture: Mixture): number =>
    mixture.reduce((total, { index, share }) => total + share * means[index], 0);
  const base = (meanOf(mixtures[mixtures.length - 1]) * typical(Math.max(...percentiles))) / 0.8;
  const windows = new Map<number, Window>();

  const solve = (mixture: Mixture, percentile: number): number => {
    const early = percentile < 50;
    const target = (early ? percentile : 100 - percentile) / 100;
    let level = Math.floor(Math.log((meanOf(mixture) * typical(percentile)) / (EARLIEST * base)) / Math.log(SPAN));
    for (let tries = 0; tries < 200 && Number.isFinite(level); tries++) {
      const window = windows.get(level) ?? new Window(transform, means.length, base * SPAN ** level);
      windows.set(level, window);
      const chance = window.series(mixture, early);
      const lateness = (x: number): number => (early ? chance(x) - target : target - chance(x));
      // The windows overlap a little, so that a root on a border belongs to one.
      const [low, high] = [0.99 * EARLIEST, 1.01 * EARLIEST * SPAN];
      const step = lateness(low) > 0 ? -1 : Number(lateness(high) < 0);
      const x = step === 0 ? findRoot(lateness, low, high, 1e-10) : step < 0 ? low : high;
      const error = Math.abs(chance(x, true) - chance(x));
      if (!(error <= 3e-7 * Math.max(target, Math.abs(chance(x))) + 3e-11)) {
        if (!window.refine()) break;
      } else if (step === 0) return x * window.halfPeriod;
      else level += step;
    }
    return Number.NaN;
  };
  const times = mixtures.map((mixture) => percentiles.map((percentile) => solve(mixture, percentile)));
  return times.every((row) => row.every(Number.isFinite)) ? times : undefined;
}
