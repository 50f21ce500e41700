import type { TaskControl } from "../../src/control.js";
import { LimitError } from "../../src/errors.js";
import { alphaCoefficients } from "../../src/light-traffic/alpha.js";
import { planGradients } from "../../src/light-traffic/derivatives.js";
import { sum } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";
import { sweepCost } from "../../src/pools/sampled/backlog-sampler.js";
import { findBottleneck } from "../../src/pools/stability/bottleneck.js";
import { plural } from "../../src/text.js";
import { planDelay } from "./delay-slopes.js";
import { MOST_DENSE } from "./descent.js";
import { Effort } from "./effort.js";
import { type Landscape, type LocalMinimum, searchLocally, settle } from "./exact-search.js";
import { alphaGoal, type Goal, meanGoal, worstJobGoal } from "./goals.js";
import { Routes } from "./load-cap.js";
import { equalShares, poolAt, type WeightsProblem } from "./problem.js";
import { searchBySampling } from "./sampled-search.js";
import { between, ShareSpace } from "./space.js";

/** The relative gap, or first-order residual, at which an exact search has converged. */
export const TOLERANCE = 1e-8;

/** Work is in inner-loop steps, about 1e9 a second. */
const WORK = {
  exactSearch: 3e10,
  sampledSearch: 8e9,
  /** The most that an exact search of the delay may be expected to take, under `method: auto` and `method: exact`. */
  expected: { auto: 4e10, exact: 6e11 },
  sweep: 3e7,
};

/** A descent takes about a hundred gradients, and its second-order check one for each option. */
function expectedWork({ jobs }: WeightsProblem, gradientCost: number): number {
  return gradientCost * (100 + Math.min(MOST_DENSE, sum(jobs.map(({ options }) => options.length))));
}

export interface SearchInput {
  readonly problem: WeightsProblem;
  /** Stable shares within the bounds and the cap. The first has the least bottleneck load. */
  readonly starts: readonly (readonly number[])[];
  /** On the bottleneck load. Null leaves only stability. */
  readonly cap: number | null;
  readonly seed: number;
}

export interface SearchOutput {
  readonly shares: readonly number[];
  /** Null for sampled gradients. */
  readonly residual: number | null;
  /** Proven, for α_q. */
  readonly bound: number | null;
  readonly secondOrder: boolean | null;
  readonly restarts: number;
}

export interface SearchPlan {
  readonly sampled: boolean;
  /** The work of one gradient. */
  readonly cost: number;
}

/** Chooses exact or sampled gradients, and refuses a problem that is past the limits of both. */
export function planSearch(problem: WeightsProblem): SearchPlan {
  const { objective, order, method, policy } = problem;
  const pool = poolAt(problem, equalShares(problem.jobs));
  if (objective === "alpha") return { sampled: false, cost: planGradients(pool, order, 1).cost(order) };
  const { cost } = planDelay(problem);
  if (method !== "sampled" && expectedWork(problem, cost) <= WORK.expected[method]) return { sampled: false, cost };
  if (method !== "exact" && sweepCost(pool) <= WORK.sweep) return { sampled: true, cost: WORK.sampledSearch };
  throw new LimitError(
    `${method === "exact" ? "Exact" : "Sampled"} gradients of the delay under ${policy} are past the limit on work for this pool of ${plural(pool.rates.length, "server")}.`,
    `Use ${method === "exact" ? '"method: auto"' : "fewer options"}, or "objective: alpha".`,
  );
}

/** The search itself, as a task for a worker thread. */
export function searchShares(input: SearchInput, control: TaskControl): SearchOutput {
  const { problem, cap, seed } = input;
  const { sampled, cost } = planSearch(problem);
  if (!sampled) return searchExactly(input, cost, control);
  const space = new ShareSpace(problem.jobs);
  const point = searchBySampling(
    { problem, space, cap: cap ?? 1, seed, budget: cost, control },
    space.pointOf(input.starts[0]),
  );
  return { shares: space.sharesOf(point), residual: null, bound: null, secondOrder: null, restarts: 0 };
}

function searchExactly(input: SearchInput, cost: number, control: TaskControl): SearchOutput {
  const { problem, cap, seed } = input;
  const { objective, order, jobs } = problem;
  const isConvex = objective === "alpha";
  const space = new ShareSpace(jobs);
  const newGoal = goalMaker(input, space, cost);
  const effort = new Effort(
    Math.max(WORK.exactSearch, isConvex ? 40 * cost : 1.5 * expectedWork(problem, cost)),
    control,
  );
  const minimize = (landscape: Landscape, start: Float64Array): LocalMinimum =>
    isConvex
      ? { ...settle(landscape, landscape.newGoal(), start, TOLERANCE / (2 * order)), secondOrder: null, restarts: 0 }
      : searchLocally(landscape, start, TOLERANCE, new Random(seed, 0x3e1647));
  const valued = (point: Float64Array): { point: Float64Array; value: number } => ({
    point,
    value: newGoal().update(point).value,
  });
  const loadAt = (point: Float64Array): number => findBottleneck(poolAt(problem, space.sharesOf(point))).load;

  const starts = input.starts.map((shares) => valued(space.pointOf(shares)));
  const [start] = starts.toSorted((a, b) => a.value - b.value);
  let found = minimize({ space, newGoal, effort }, start.point);
  let point = space.withHeld(found.iterate.point);
  if (cap !== null && loadAt(point) > cap) {
    const routes = new Routes(problem, space, cap);
    const capped = minimize(
      { space: routes.space, newGoal: () => routes.capped(newGoal()), effort },
      routes.routesOf(start.point),
    );
    found = { ...capped, floor: Math.max(capped.floor, found.floor) };
    point = routes.pointOf(capped.iterate.point);
    // A search that was cut short may be over its cap. The load is convex, so the least loaded start mends that.
    const [load, least] = [loadAt(point), loadAt(starts[0].point)];
    if (load > cap) point = between(point, starts[0].point, Math.min(1, (1.001 * (load - cap)) / (load - least)));
  }
  const end = valued(point);
  const best = end.value <= start.value * (1 + TOLERANCE / 100) ? end : start;
  const ratio = Math.min(1, Math.max(0, found.floor / best.value));
  return {
    shares: space.sharesOf(best.point),
    residual: isConvex ? 1 - ratio ** order : found.residual + Math.abs(best.value / found.value - 1),
    bound: isConvex ? (ratio * best.value) ** order : null,
    secondOrder: found.secondOrder,
    restarts: found.restarts,
  };
}

function goalMaker({ problem, starts }: SearchInput, space: ShareSpace, cost: number): () => Goal {
  const { objective, order, jobs } = problem;
  if (objective === "alpha") {
    const pool = poolAt(problem, starts[0]);
    // This refuses an order at which α_q leaves the range of a double.
    if (order > 20) alphaCoefficients(pool, order);
    const goal = alphaGoal(space, planGradients(pool, order, 1).build(order), order, cost);
    return () => goal;
  }
  const model = planDelay(problem).build();
  return () => (objective === "max-response-time" && jobs.length > 1 ? worstJobGoal : meanGoal)(jobs, space, model);
}
