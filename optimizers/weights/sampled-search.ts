import type { TaskControl } from "../../src/control.js";
import { largest, normalize, sum } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";
import { BacklogChain, BacklogGraph } from "../../src/pools/backlog-chain.js";
import { averageChain, sweepCost } from "../../src/pools/backlog-sampler.js";
import { findBottleneck } from "../../src/pools/bottleneck.js";
import { JobDelays } from "./goals.js";
import { poolAt, type WeightsProblem } from "./problem.js";
import { between, type ShareSpace } from "./space.js";

const STEPS = 160;
/** Past this many sweeps a step, a small pool gains nothing that its evaluation could show. */
const MOST_SWEEPS = 1500;
/** The part of the room below instability that a difference spans, and that one step may use up. */
const REACH = 0.25;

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
    const pace = 1 / (1 + (8 * step) / STEPS);
    // Newton's step for a single queue whose delay is as sensitive to its traffic as this pool's.
    const elasticity =
      sum(slopes.map((slope, e) => slope * traffic[e])) / sum(times.map((time, e) => time * traffic[e] * growth[e]));
    const stride = pace / Math.max(1, 2 * elasticity || 1);
    const target = stepped(space, point, delays.gradient(factors, times, slopes), stride);
    for (let part = 1; part > 1e-3; part /= 3) {
      const next = between(point, target, part);
      const nextLoad = loadAt(next);
      if (nextLoad > Math.min(cap, load + REACH * (1 - load))) continue;
      [point, load] = [next, nextLoad];
      break;
    }
    if (problem.objective === "max-response-time") weights = towardWorst(weights, delays.times(point, times), pace);
    const counted = Math.max(1, step + 1 - STEPS / 2);
    average = between(average, point, 1 / counted);
    for (let e = 0; e < held.length; e++) held[e] += (Number(point[e] <= space.lower[e]) - held[e]) / counted;
  }
  // An option that was mostly on its lower bound owes the rest of its average to noise.
  const cleaned = space.withHeld(average, (e) => held[e] > 0.5);
  return loadAt(cleaned) <= Math.min(cap, load + REACH * (1 - load)) ? cleaned : average;
}

/** Moves each option by its gradient against its job's mean, clipped, so that no outlier throws it far. */
function stepped(space: ShareSpace, point: Float64Array, gradient: Float64Array, stride: number): Float64Array {
  const target = point.slice();
  for (const [j, size] of space.sizes.entries()) {
    const [from, to] = [space.starts[j], space.starts[j + 1]];
    const mean = sum(gradient.subarray(from, to).map((slope, o) => slope * point[from + o])) / size;
    for (let e = from; e < to && mean > 0; e++) {
      const scale = (point[e] + size / (to - from)) / 2;
      target[e] -= stride * scale * Math.max(-1, Math.min(1, gradient[e] / mean - 1));
    }
  }
  return space.project(target);
}

/** Multiplicative weights: the slower a job, the more it counts in the next step. */
function towardWorst(weights: Float64Array, times: Float64Array, pace: number): Float64Array {
  const worst = largest(times);
  const raised = weights.map((weight, j) => (weight + 1e-4 / weights.length) * (times[j] / worst) ** (2 * pace));
  normalize(raised);
  return raised;
}
