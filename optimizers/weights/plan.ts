// Which formula a search follows, and what that lets it prove.
import { InputError, LimitError } from "../../src/errors.js";
import { sum } from "../../src/numeric/arrays.js";
import { familyOf, firstOf, traitsOf } from "../../src/policies/index.js";
import { type Pool, withWrites } from "../../src/pools/pool.js";
import { sweepCost } from "../../src/pools/sampled/backlog-sampler.js";
import { compileLaw } from "../../src/simulation/service-law.js";
import { routeOf } from "../../src/systems/effort.js";
import { stationsOf } from "../../src/systems/split/stations.js";
import { isMarkovian } from "../../src/systems/split/tails.js";
import { hasEqualWork, sizeOf } from "../../src/systems/system.js";
import { plural } from "../../src/text.js";
import { goalOf } from "../placement/goals/index.js";
import { MOST_DENSE } from "./descent/descent.js";
import { FIRST_PROFILES } from "./focus.js";
import { fullestSystem, type WeightsProblem } from "./problem.js";
import { alphaGuide } from "./terms/alpha.js";
import { Classes } from "./terms/classes.js";
import { planDelay } from "./terms/delay-slopes.js";
import { differenceGuide } from "./terms/differences.js";
import { evenWorkMean, queueJobTimes } from "./terms/queue-means.js";
import { queuePercentile } from "./terms/queue-tails.js";
import { Queues } from "./terms/queues.js";
import { type Guide, overallMean, type Terms } from "./terms/terms.js";

/** In inner-loop steps: the most that a search on a formula may be expected to take, and the most for a sampler's sweep. */
const MOST_WORK = { auto: 4e10, exact: 6e11, sweep: 3e7 };

export interface SearchPlan {
  /** Each search starts where the last ended. With none, the search is on samples. */
  readonly guides: readonly Guide[];
  /** How a bound is proven: by the last guide's convexity, by that of the tail at a fixed time, or by a convex floor. */
  readonly proof?: "convex" | "tail" | Guide;
}

/** A descent takes about a hundred gradients in each profile that binds, and its second-order check one an option. */
export function expectedWork({ jobs, demands }: WeightsProblem, { cost, rough }: Guide): number {
  const checks = rough ? 0 : Math.min(MOST_DENSE, sum(jobs.map(({ options }) => options.length)));
  return cost * ((100 + checks) * Math.min(FIRST_PROFILES, demands.length) + (rough ? 0 : demands.length - 1));
}

/** The load at which a percentile's formulas stop, which lies between the cap and full. */
export function ceilingAbove(cap: number | null): number {
  return (1 + (cap ?? 1 - 1e-9)) / 2;
}

/** Refuses a problem that is past the limits of every method. */
export function planSearch(problem: WeightsProblem, cap: number | null = null): SearchPlan {
  const { goal, policy, workers } = problem;
  if (goal.order !== undefined) return { guides: [alphaGuide(problem, goal.order)], proof: "convex" };
  if (traitsOf(policy).share) return planQueues(problem, cap);
  const crowded = workers.some((count) => count > 1);
  return crowded || goal.percentile !== undefined ? planDifferences(problem) : planPooled(problem);
}

function isAffordable(problem: WeightsProblem, guide: Guide): boolean {
  return expectedWork(problem, guide) <= MOST_WORK[problem.method === "exact" ? "exact" : "auto"];
}

function planQueues(problem: WeightsProblem, cap: number | null): SearchPlan {
  const [system, law, { percentile }] = [fullestSystem(problem), compileLaw(problem.service), problem.goal];
  const [exact, cost] = [routeOf(system) === "queues", 60 * sizeOf(system) + 10 * sum(problem.workers)];
  if (percentile !== undefined) {
    const markovian = stationsOf(system).every((station) => isMarkovian(station, law));
    const build = (): Terms => queuePercentile(problem, percentile, ceilingAbove(cap));
    const guide = { cost: 8 * cost, exact: markovian, unimodal: markovian, build };
    if (markovian) return { guides: [guide], proof: "tail" };
    const inverted = exact && ["exponential", "erlang"].includes(law.kind) ? [differenceGuide(problem)] : [];
    return { guides: [guide, ...inverted.filter((one) => isAffordable(problem, one))] };
  }
  const convex = movesOneWork(problem);
  const mean = { cost, exact, unimodal: convex, build: () => overallMean(queueJobTimes(problem)) };
  const { byJob } = goalOf(problem.goal);
  const guides = [byJob ? { cost, exact, build: () => queueJobTimes(problem) } : mean];
  if (!exact) return { guides };
  // The worst job is no quicker than the mean.
  if (convex) return { guides, proof: byJob ? mean : "convex" };
  return { guides, proof: { cost, exact: false, build: () => evenWorkMean(problem) } };
}

/** Whether the reads that weights can move are of one work at each server, which makes the mean convex. */
function movesOneWork(problem: WeightsProblem): boolean {
  const options = problem.jobs.flatMap((job) => job.options);
  const works = new Map<number, number>();
  return new Queues(problem).streams.every(({ job, option, server }) => {
    const { rate, work, options: own } = problem.jobs[job];
    if (rate === 0 || own.length === 1 || options[option].min === options[option].max) return true;
    return work === (works.get(server) ?? works.set(server, work).get(server));
  });
}

function planDifferences(problem: WeightsProblem): SearchPlan {
  const { policy, goal, rates } = problem;
  const [what, path] =
    goal.percentile === undefined
      ? ["servers of several workers", ["policy"]]
      : ["a percentile", ["optimize", "objective"]];
  const other = goal.percentile === undefined ? "servers of one worker" : '"objective: mean-response-time"';
  const mend = `Use ${other}, or "policy: ${firstOf("split")}".`;
  const system = fullestSystem(problem);
  const chained = system.writes.length > 0 && familyOf(policy) === "waiting";
  if (chained || compileLaw(problem.service).kind !== "exponential" || !hasEqualWork(system)) {
    const needs = `exponential sizes of one mean${chained ? " and no writes" : ""}`;
    throw new InputError(`Under ${policy}, weights for ${what} need a formula, which needs ${needs}.`, mend, path);
  }
  const guide = differenceGuide(problem);
  if (isAffordable(problem, guide)) return { guides: [guide] };
  const pool = `this pool of ${plural(rates.length, "server")}`;
  throw new LimitError(`Under ${policy}, weights for ${what} are past the limit on work for ${pool}.`, mend, path);
}

function planPooled(problem: WeightsProblem): SearchPlan {
  const { method, policy, rates } = problem;
  const [system, classes] = [fullestSystem(problem), new Classes(problem)];
  const { cost, build } = planDelay(rates, classes.sets, policy);
  const summary = goalOf(problem.goal).byJob ? (terms: Terms): Terms => terms : overallMean;
  const guide = { cost, exact: routeOf(system) === "pools", build: () => summary(classes.terms(build())) };
  if (method !== "sampled" && isAffordable(problem, guide)) return { guides: [guide] };
  if (method !== "exact" && sweepCost(withWrites(system.pool, system.writes) as Pool) <= MOST_WORK.sweep)
    return { guides: [] };
  throw new LimitError(
    `${method === "exact" ? "Exact" : "Sampled"} gradients of the delay under ${policy} are past the limit on work for this pool of ${plural(rates.length, "server")}.`,
    `Use ${method === "exact" ? '"method: auto"' : "fewer options"}, or "objective: alpha".`,
  );
}
