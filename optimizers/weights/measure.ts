import { largest } from "../../src/numeric/arrays.js";
import { isStableLoad } from "../../src/stability.js";
import { exactCost, leastCost, routeOf } from "../../src/systems/effort.js";
import type { Request } from "../../src/systems/figures.js";
import { measure } from "../../src/systems/measure.js";
import type { Score } from "../placement/goals/goal.js";
import { goalOf } from "../placement/goals/index.js";
import { worstFirst } from "./focus.js";
import { Loads } from "./load/loads.js";
import { systemAt, totalTraffic, type WeightsProblem } from "./problem.js";

/** The work for a first look at all profiles, and for a simulation of one. */
const [SURVEY, SIMULATION] = [3e9, 2e9];
/** A looser precision than this shortens the simulation. */
export const PRECISION = 0.004;
const LEAST_SURVEYED = 4;

/** In the worst profile. The value is null if any is unstable, unless the objective is the load. */
export interface Measure extends Score {
  readonly bottleneckLoad: number;
  /** A value is null in a profile that is unstable or idle, or is among the least loaded of too many. */
  readonly profiles: readonly { readonly value: number | null; readonly stable: boolean }[];
}

/** The objective at some shares, by the evaluators rather than by the search's own arithmetic. */
export function measureShares(problem: WeightsProblem, shares: readonly number[], request: Request): Measure {
  const [{ demands, method }, goal] = [problem, goalOf(problem.goal)];
  const loads = new Loads(problem).byProfile(shares);
  const bottleneckLoad = largest(loads);
  const scoreIn = (p: number, effort: Request): Score => {
    if (goal.mayOverload) return { value: loads[p] };
    const system = systemAt(problem, demands[p], shares);
    if (goal.direct) return { value: goal.direct(system) };
    const asked = { method, percentiles: goal.percentiles, overallOnly: !goal.byJob };
    const simulated = routeOf(system) !== "pools" && {
      samplingBudget: SIMULATION * Math.min(1, PRECISION / (effort.precision ?? PRECISION)),
    };
    return goal.read(measure(system, { ...asked, ...simulated, ...effort }));
  };
  const open = worstFirst(loads).filter(
    (p) => goal.mayOverload || (isStableLoad(loads[p]) && totalTraffic(problem, demands[p]) > 0),
  );
  const scores: Score[] = [];
  if (open.length > 1) {
    const system = systemAt(problem, demands[open[0]], shares);
    const least = goal.direct ? 0 : Math.min(exactCost(system), leastCost(system));
    const surveyed = open.slice(0, Math.max(LEAST_SURVEYED, SURVEY / least));
    const each = Math.min(request.samplingBudget ?? SURVEY, SURVEY) / surveyed.length;
    for (const p of surveyed)
      scores[p] = scoreIn(p, { ...request, exactBudget: Math.max(each, least), samplingBudget: each });
  }
  const fits = goal.mayOverload || isStableLoad(bottleneckLoad);
  const worst = open[worstFirst(open.map((p) => scores[p]?.value ?? 0))[0]];
  // The worst of many estimates is likely to have drawn high, so it gets a longer look.
  if (fits && worst !== undefined && (!scores[worst] || scores[worst].halfWidth))
    scores[worst] = scoreIn(worst, request);
  return {
    ...((fits && scores[worst]) || { value: null }),
    bottleneckLoad,
    profiles: loads.map((load, p) => ({ value: scores[p]?.value ?? null, stable: isStableLoad(load) })),
  };
}
