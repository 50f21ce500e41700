import { range, sum } from "../../src/numeric/arrays.js";
import { traitsOf } from "../../src/policies/index.js";
import { isStableLoad } from "../../src/stability.js";
import { formatNumber } from "../../src/text.js";
import { runTasks } from "../parallel.js";
import { goalOf } from "../placement/goals/index.js";
import type { Run } from "../run-control.js";
import { unlessTooLarge } from "../within-limits.js";
import { CAP_MARGIN } from "./load/constraints.js";
import type { Proof } from "./load/joint-program.js";
import { type LeastLoad, leastLoad } from "./load/least-load.js";
import { planSearch, type SearchPlan } from "./plan.js";
import { narrowed, totalTraffic, type WeightsProblem } from "./problem.js";
import { type SearchInput, type SearchOutput, searchShares } from "./search.js";
import { boundVerdict, isFixed, type Verdict, verdictOn } from "./verdict.js";

/** Below this work a gradient, a search of few options is over before anyone would interrupt it. */
const QUICK_GRADIENT = 1.5e6;
/** The part of the usual work that goes into choosing among weights of the least load. */
const TIE_EFFORT = 0.1;

export interface WeightsRequest {
  readonly problem: WeightsProblem;
  /** Shares that the design must not be worse than, where they keep the rules. */
  readonly known: readonly (readonly number[])[];
  readonly maxBottleneckLoad?: number;
  /** Multiplies the work. Default 1. */
  readonly effort?: number;
  /** One descent, and no proof. */
  readonly short?: boolean;
}

export interface WeightsOutcome extends Verdict, Pick<SearchOutput, "basis" | "residual"> {
  readonly shares: readonly number[] | null;
  readonly bound: number | null;
  /** A bottleneck load that no weights get below, and the servers and profiles that prove it. */
  readonly forced: Proof;
  /** The least that any weights were found to reach. It is `forced.load`, unless a linear program was cut short. */
  readonly reached: number;
  readonly cap: number | null;
}

/** The shares that minimize an objective in its worst profile, within their bounds and with every profile stable. */
export async function optimizeWeights(request: WeightsRequest, run: Run): Promise<WeightsOutcome> {
  const { demands } = request.problem;
  const busy = range(demands.length).filter((p) => totalTraffic(request.problem, demands[p]) > 0);
  const problem = narrowed(request.problem, busy);
  const plan = goalOf(problem.goal).mayOverload ? undefined : planSearch(problem);
  const { effort = 1, short = false, maxBottleneckLoad } = request;
  const suffices = (load: number): boolean =>
    plan !== undefined && isStableLoad(load) && load <= (maxBottleneckLoad ?? 1);
  const least = await leastLoad(problem, request.known, { effort, suffices }, run);
  const { load } = least.forced;
  const cap = maxBottleneckLoad ?? usualCap(problem, plan, least.candidates[0].load);
  const none = {
    ...{ shares: null, bound: null, residual: null, cap, reached: least.candidates[0].load },
    basis: plan?.guides.length === 0 ? "samples" : "formula",
    forced: { ...least.forced, profiles: least.forced.profiles.map((p) => busy[p]) },
  } as const;
  const mustFit = plan !== undefined || cap !== null;
  if (mustFit && (!isStableLoad(load) || (cap !== null && load > cap * (1 + 1e-12)))) {
    const limit = isStableLoad(load) ? `above the cap of ${cap}` : "and a stable pool needs less than 1";
    const reason = `Whatever the weights, some servers have a load of at least ${formatNumber(load)}, ${limit}.`;
    return { ...none, status: "infeasible", reason };
  }

  // A cap at the least load itself can only be kept to within rounding.
  const limit = cap === null ? null : Math.max(cap, load + CAP_MARGIN);
  const starts = least.candidates.filter((one) => isStableLoad(one.load) && one.load <= (limit ?? 1));
  if (mustFit && starts.length === 0) {
    const reason =
      "Weights within the load limit may exist, but the linear program did not reach them in time, or to enough digits.";
    return { ...none, status: "none-found", reason };
  }
  const input = { problem, starts: starts.map(({ shares }) => shares), cap: limit, seed: run.seed, effort, short };
  if (!plan) {
    const gap = 1 - load / none.reached;
    const shares = await quickestOf(input, least, run);
    return { ...none, ...boundVerdict(gap), shares, bound: load, residual: Math.max(0, gap) };
  }
  const found = await runSearch(input, plan, run);
  const { shares, basis, residual, proven } = found;
  const verdict: Verdict = isFixed(problem)
    ? { status: "optimal", reason: "The options and their bounds allow no other weights." }
    : verdictOn(found);
  return { ...none, ...verdict, shares, basis, residual, bound: proven?.bound ?? null };
}

/** α would overload the fastest servers, and a percentile any whose reads are too few for it to see. */
function usualCap({ goal }: WeightsProblem, plan: SearchPlan | undefined, least: number): number | null {
  const { needsCap, percentiles } = goalOf(goal);
  if (!isStableLoad(least) || !(needsCap || percentiles)) return null;
  // A simulation could not judge a server that is all but full.
  return 1 - (1 - least) / (needsCap ? 2 : plan?.guides.at(-1)?.exact ? 100 : 5);
}

/** Many weights share the least load, and a program's own choice fills servers that need not be full. */
async function quickestOf(input: SearchInput, { candidates }: LeastLoad, run: Run): Promise<readonly number[]> {
  const [{ shares, load }] = candidates;
  const cap = Math.min(load * (1 + 1e-9), input.cap ?? 1);
  if (!isStableLoad(cap) || input.short) return shares;
  // This only breaks a tie, so under the papers' policies their formulas for single workers will do.
  const [plain, goal] = [input.problem, { name: "mean-response-time" } as const];
  const workers = traitsOf(plain.policy).share ? plain.workers : plain.workers.map(() => 1);
  const problem = { ...plain, goal, workers, method: "auto" } as const;
  const [plan] = unlessTooLarge(() => [planSearch(problem)]);
  if (!plan?.guides.length) return shares;
  const starts = candidates.filter((one) => one.load <= cap).map((one) => one.shares);
  const tie = { ...input, problem, starts, cap, effort: TIE_EFFORT * input.effort, short: true };
  return (await runSearch(tie, plan, run)).shares;
}

async function runSearch(input: SearchInput, { guides }: SearchPlan, run: Run): Promise<SearchOutput> {
  const { problem, starts } = input;
  const cost = sum(guides.map((guide) => guide.cost)) * problem.demands.length;
  const task = {
    stage: "Searching weights",
    name: "searchShares" as const,
    work: searchShares,
    quick: guides.length > 0 && cost < QUICK_GRADIENT && starts[0].length < 100 && !goalOf(problem.goal).byJob,
  };
  return (await runTasks(task, [input], run))[0];
}
