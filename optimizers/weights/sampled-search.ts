import type { TaskControl } from "../../src/control.js";
import { largest, normalize } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";
import { BacklogChain, BacklogGraph } from "../../src/pools/sampled/backlog-chain.js";
import { averageChain, sweepCost } from "../../src/pools/sampled/backlog-sampler.js";
import { findBottleneck } from "../../src/pools/stability/bottleneck.js";
import { JobDelays } from "./goals.js";
import { poolAt, type WeightsProblem } from "./problem.js";
import { between, type ShareSpace } from "./space.js";

const STEPS = 160;
/** Past this many sweeps a step, a small pool gains nothing that its evaluation could show. */
const MOST_SWEEPS = 1500;
/** The part of the room below instability that a difference spans, and that one step may use up. */
const REACH = 0.25;
const [FIRST_PACE, LAST_PACE] = [0.3, 0.03];
/** For the worst job, slow multipliers learn which jobs matter, and a quick tilt on top of them damps their swings. */
const [SLOW_TILT, QUICK_TILT] = [0.3, 5];
/** In steps. */
const [MEAN_MEMORY, SIZE_MEMORY] = [2, 20];

export interface SampledSearch {
  readonly problem: WeightsProblem;
  readonly space: ShareSpace;
  readonly cap: number;
  readonly seed: number;
  readonly control: TaskControl;
  readonly budget: number;
}

/**
 * Stochastic projected gradient steps on the backlog sampler, averaged over their second half. ∂T(e)/∂λ_f is
 * symmetric, so the slopes of Σ_f w_f·T(f) are the change in every T(e) when the traffic moves along w. Two chains,
 * a little either side, give that with noise that does not grow with the pool, as a covariance's would.
 */
export function searchBySampling(search: SampledSearch, start: Float64Array): Float64Array {
  const { problem, space, cap, control } = search;
  const delays = new JobDelays(problem.jobs, space);
  const pool = poolAt(problem, space.sharesOf(start));
  const sweeps = Math.ceil(Math.min(MOST_SWEEPS, search.budget / (2 * STEPS * sweepCost(pool))));
  const sides = [1, -1].map((sign) => {
    const graph = new BacklogGraph(pool);
    // One stream for both, so that what noise they share cancels.
    return { sign, graph, chain: new BacklogChain(graph, new Random(search.seed, 0x5107e)) };
  });
  const loadAt = (point: Float64Array): number => findBottleneck(poolAt(problem, space.sharesOf(point))).load;

  let [point, average, load] = [start, start, loadAt(start)];
  let weights: Float64Array = Float64Array.from(delays.arrivals);
  let multipliers = weights;
  const stepper = new Stepper(space);
  const held = new Float64Array(start.length);
  for (let step = 0; step < STEPS && !control.stopped(); step++) {
    const factors = delays.factors(weights);
    const traffic = space.trafficOf(point);
    const growth = factors.map((factor, e) => (space.trafficPerUnit[e] > 0 ? factor / space.trafficPerUnit[e] : 0));
    const span = (REACH * Math.min(1, 1 / load - 1)) / largest(growth);
    const [high, low] = sides.map(({ sign, graph, chain }) => {
      graph.traffic.set(traffic.map((part, e) => part * (1 + sign * span * growth[e])));
      return averageChain(chain, sweeps).times;
    });
    control.progress(step / STEPS);
    const times = between(high, low, 0.5);
    const slopes = high.map((time, e) => (time - low[e]) / (2 * span));
    const pace = FIRST_PACE * (LAST_PACE / FIRST_PACE) ** (step / STEPS);
    const target = stepper.next(point, delays.gradient(factors, times, slopes), pace);
    for (let part = 1; part > 1e-3; part /= 3) {
      const next = between(point, target, part);
      const nextLoad = loadAt(next);
      if (nextLoad > Math.min(cap, load + REACH * (1 - load))) continue;
      [point, load] = [next, nextLoad];
      break;
    }
    if (problem.objective === "max-response-time") {
      const jobTimes = delays.times(point, times);
      multipliers = towardWorst(multipliers, jobTimes, SLOW_TILT);
      weights = towardWorst(multipliers, jobTimes, QUICK_TILT);
    }
    const counted = Math.max(1, step + 1 - STEPS / 2);
    average = between(average, point, 1 / counted);
    for (let e = 0; e < held.length; e++) held[e] += (Number(point[e] <= space.lower[e]) - held[e]) / counted;
  }
  // An option that was mostly on its lower bound owes the rest of its average to noise.
  const cleaned = space.withHeld(average, (e) => held[e] > 0.5);
  return loadAt(cleaned) <= Math.min(cap, load + REACH * (1 - load)) ? cleaned : average;
}

/**
 * Adam's rule: each option moves by its gradient's recent mean over its recent size. That needs no curvature, which
 * differs by orders of magnitude between options, and it slows down where the gradient is mostly noise.
 */
class Stepper {
  private readonly means: Float64Array;
  private readonly squares: Float64Array;
  private steps = 0;

  constructor(private readonly space: ShareSpace) {
    [this.means, this.squares] = [0, 1].map(() => new Float64Array(space.jobOf.length));
  }

  /** `pace` is the longest move, as a part of a typical share. */
  next(point: Float64Array, gradient: Float64Array, pace: number): Float64Array {
    const { space, means, squares } = this;
    const { jobOf, sizes, starts } = space;
    this.steps++;
    const moves = space.centre(point, gradient).map((slope, e) => {
      means[e] += (slope - means[e]) / Math.min(this.steps, MEAN_MEMORY);
      squares[e] += (slope ** 2 - squares[e]) / Math.min(this.steps, SIZE_MEMORY);
      const j = jobOf[e];
      const typical = (point[e] + sizes[j] / (starts[j + 1] - starts[j])) / 2;
      return squares[e] > 0 ? (pace * typical * means[e]) / Math.sqrt(squares[e]) : 0;
    });
    return space.project(point.map((value, e) => value - moves[e]));
  }
}

/** Multiplicative weights: the slower a job, the more it counts in the next step. */
function towardWorst(weights: Float64Array, times: Float64Array, tilt: number): Float64Array {
  const worst = largest(times);
  const raised = weights.map((weight, j) => (weight + 1e-4 / weights.length) * (times[j] / worst) ** tilt);
  normalize(raised);
  return raised;
}
