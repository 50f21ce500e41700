import type { TaskControl } from "../../src/control.js";
import { largest, normalize, sum } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";
import type { Pool } from "../../src/pools/pool.js";
import { BacklogChain, BacklogGraph } from "../../src/pools/sampled/backlog-chain.js";
import { averageChain, sweepCost } from "../../src/pools/sampled/backlog-sampler.js";
import { isStableLoad } from "../../src/stability.js";
import { goalOf } from "../placement/goals/index.js";
import { Stepper } from "./descent/stepper.js";
import { searchOnBinding } from "./focus.js";
import { Loads } from "./load/loads.js";
import { type Demand, narrowed, type WeightsProblem } from "./problem.js";
import { between, type ShareSpace } from "./space.js";
import { Classes } from "./terms/classes.js";
import { arrivalParts } from "./terms/terms.js";

const STEPS = 160;
/** Past this many sweeps a step, a small pool gains nothing that its evaluation could show. */
const MOST_SWEEPS = 1500;
/** The part of the room below instability that a difference spans, and that one step may use up. */
const REACH = 0.25;
const [FIRST_PACE, LAST_PACE] = [0.3, 0.03];
/** Slow multipliers learn which jobs and profiles matter, and a quick tilt on top of them damps their swings. */
const [SLOW_TILT, QUICK_TILT] = [0.3, 5];
/** With profiles: the most searches, the part of the budget for one look at all, and the noise allowed in that look. */
const [MOST_ROUNDS, SURVEY, NOISE] = [3, 0.1, 0.03];
const STREAM = 0x5107e;

export interface SampledSearch {
  readonly problem: WeightsProblem;
  readonly space: ShareSpace;
  readonly cap: number;
  readonly seed: number;
  readonly control: TaskControl;
  readonly budget: number;
}

export function searchBySampling(search: SampledSearch, start: Float64Array): Float64Array {
  const { problem, space, cap, control } = search;
  if (problem.demands.length === 1) return descend(search, start, 1);
  const [classes, loads, { byJob }] = [new Classes(problem), new Loads(problem), goalOf(problem.goal)];
  const loadsAt = (point: Float64Array): number[] => loads.byProfile(space.sharesOf(point));
  const valuesAt = (point: Float64Array): number[] =>
    loadsAt(point).map((load, p) => {
      if (!isStableLoad(load) || load > cap * (1 + 1e-14)) return Number.POSITIVE_INFINITY;
      const [demand, shares] = [problem.demands[p], space.fractionsOf(point)];
      const pool = poolOf(problem, classes, demand, shares);
      const affordable = (SURVEY * search.budget) / (problem.demands.length * sweepCost(pool));
      const sweeps = Math.ceil(Math.min(20 * MOST_SWEEPS, Math.max(20, affordable)));
      const chain = new BacklogChain(new BacklogGraph(pool), new Random(search.seed, STREAM));
      averageChain(chain, Math.ceil(sweeps / 4));
      return largest(termsOf(demand, classes.jobTimes(demand, shares, averageChain(chain, sweeps).times), byJob));
    });
  const focus = {
    ...{ valuesAt, loadsAt, slack: NOISE },
    search: (profiles: readonly number[], from: Float64Array, thorough: boolean) => ({
      point: descend({ ...search, problem: narrowed(problem, profiles) }, from, thorough ? 1 : 0.25),
    }),
    mayGoOn: (round: number) => round <= MOST_ROUNDS && !control.stopped(),
  };
  return searchOnBinding(focus, start).point;
}

function poolOf({ rates }: WeightsProblem, classes: Classes, demand: Demand, shares: Float64Array): Pool {
  const traffic = classes.traffic(demand, shares);
  return { rates, classes: classes.sets.map((servers, c) => ({ servers, traffic: traffic[c] })) };
}

function termsOf(demand: Demand, jobTimes: Float64Array, byJob?: boolean): number[] {
  return byJob ? [...jobTimes] : [sum(arrivalParts(demand).map((part, j) => part * jobTimes[j]))];
}

/**
 * Stochastic projected gradient steps on the backlog sampler, averaged over their second half. ∂T(e)/∂λ_f is
 * symmetric, so the slopes of Σ_f w_f·T(f) are the change in every T(e) when the traffic moves along w. Two chains,
 * a little either side, give that with noise that does not grow with the pool, as a covariance's would.
 */
function descend(search: SampledSearch, start: Float64Array, effort: number): Float64Array {
  const { problem, space, cap, control } = search;
  const { demands } = problem;
  const [classes, loads, { byJob }] = [new Classes(problem), new Loads(problem), goalOf(problem.goal)];
  const pools = demands.map((demand) => poolOf(problem, classes, demand, space.fractionsOf(start)));
  const affordable = search.budget / (2 * STEPS * sweepCost(pools[0]));
  const sweeps = Math.ceil((effort * Math.min(MOST_SWEEPS, affordable)) / demands.length);
  const sides = pools.map((pool) =>
    [1, -1].map((sign) => {
      const graph = new BacklogGraph(pool);
      // One stream for both, so that what noise they share cancels.
      return { sign, graph, chain: new BacklogChain(graph, new Random(search.seed, STREAM)) };
    }),
  );
  const loadAt = (point: Float64Array): number => loads.worst(space.sharesOf(point));

  let [point, average, load] = [start, start, loadAt(start)];
  const count = byJob ? problem.jobs.length : 1;
  const first = demands.flatMap((demand) => (byJob ? [...arrivalParts(demand)] : [1]));
  let weights: Float64Array = Float64Array.from(first, (weight) => weight / demands.length);
  let multipliers = weights;
  const stepper = new Stepper(space);
  const held = new Float64Array(start.length);
  for (let step = 0; step < STEPS && !control.stopped(); step++) {
    const [shares, gradient] = [space.fractionsOf(point), new Float64Array(point.length)];
    const terms = demands.flatMap((demand, p) => {
      const own = byJob
        ? weights.subarray(p * count, (p + 1) * count)
        : arrivalParts(demand).map((part) => part * weights[p]);
      const [traffic, factors] = [classes.traffic(demand, shares), classes.factors(demand, shares, own)];
      const growth = factors.map((factor, c) => (traffic[c] > 0 ? factor / traffic[c] : 0));
      const span = (REACH * Math.min(1, 1 / load - 1)) / (largest(growth) || 1);
      const [high, low] = sides[p].map(({ sign, graph, chain }) => {
        graph.traffic.set(traffic.map((part, c) => part * (1 + sign * span * growth[c])));
        return averageChain(chain, sweeps).times;
      });
      const [times, slopes] = [between(high, low, 0.5), high.map((time, c) => (time - low[c]) / (2 * span))];
      for (const [e, slope] of classes.gradient(demand, own, times, slopes).entries())
        gradient[e] += slope / space.sizes[space.jobOf[e]];
      return termsOf(demand, classes.jobTimes(demand, shares, times), byJob);
    });
    control.progress(step / STEPS);
    const pace = FIRST_PACE * (LAST_PACE / FIRST_PACE) ** (step / STEPS);
    const target = stepper.next(point, gradient, pace);
    for (let part = 1; part > 1e-3; part /= 3) {
      const next = between(point, target, part);
      const nextLoad = loadAt(next);
      if (nextLoad > Math.min(cap, load + REACH * (1 - load))) continue;
      [point, load] = [next, nextLoad];
      break;
    }
    multipliers = towardWorst(multipliers, terms, SLOW_TILT);
    weights = towardWorst(multipliers, terms, QUICK_TILT);
    const counted = Math.max(1, step + 1 - STEPS / 2);
    average = between(average, point, 1 / counted);
    for (let e = 0; e < held.length; e++) held[e] += (Number(point[e] <= space.lower[e]) - held[e]) / counted;
  }
  // An option that was mostly on its lower bound owes the rest of its average to noise.
  const cleaned = space.withHeld(average, (e) => held[e] > 0.5);
  return loadAt(cleaned) <= Math.min(cap, load + REACH * (1 - load)) ? cleaned : average;
}

/** Multiplicative weights: the slower a job or a profile, the more it counts in the next step. */
function towardWorst(weights: Float64Array, times: readonly number[], tilt: number): Float64Array {
  const worst = largest(times);
  const raised = weights.map((weight, j) => (weight + 1e-4 / weights.length) * (times[j] / worst) ** tilt);
  normalize(raised);
  return raised;
}
