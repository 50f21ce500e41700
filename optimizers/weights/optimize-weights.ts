import { sum } from "../../src/numeric/arrays.js";
import { findBottleneck } from "../../src/pools/stability/bottleneck.js";
import { isStableLoad } from "../../src/stability.js";
import { formatNumber, plural } from "../../src/text.js";
import { runTasks } from "../parallel.js";
import type { Status } from "../result.js";
import type { Run } from "../run-control.js";
import { balancedShares, type ForcedBottleneck, forcedBottleneck } from "./least-load.js";
import { CAP_MARGIN } from "./load-cap.js";
import { poolAt, type WeightsProblem } from "./problem.js";
import { planSearch, type SearchOutput, searchShares, TOLERANCE } from "./search.js";
import { ShareSpace } from "./space.js";

/** Below this work a gradient, a search of few options is over before anyone would interrupt it. */
const QUICK_GRADIENT = 1.5e6;
const LEAST_PROGRAM_SECONDS = 2;

export interface WeightsRequest {
  readonly problem: WeightsProblem;
  /** Shares that the design must not be worse than, where they keep the rules. */
  readonly known: readonly (readonly number[])[];
  readonly maxBottleneckLoad?: number;
}

export interface WeightsOutcome {
  readonly status: Status;
  readonly reason: string;
  readonly shares: readonly number[] | null;
  readonly bound: number | null;
  readonly residual: number | null;
  readonly sampled: boolean;
  /** The least bottleneck load that any weights reach, and the servers that prove it. */
  readonly forced: ForcedBottleneck;
  readonly cap: number | null;
}

/** The shares that minimize an objective, within their bounds and with the pool stable. */
export async function optimizeWeights(request: WeightsRequest, run: Run): Promise<WeightsOutcome> {
  const { problem } = request;
  const { sampled, cost } = planSearch(problem);
  const forced = forcedBottleneck(problem);
  const cap =
    request.maxBottleneckLoad ?? (problem.objective === "alpha" && forced.load < 1 ? (1 + forced.load) / 2 : null);
  const none = { shares: null, bound: null, residual: null, sampled, forced, cap };
  if (!isStableLoad(forced.load) || (cap !== null && forced.load > cap * (1 + 1e-12))) {
    const limit = isStableLoad(forced.load) ? `above the cap of ${cap}` : "and a stable pool needs less than 1";
    const reason = `Whatever the weights, some servers have a load of at least ${formatNumber(forced.load)}, ${limit}.`;
    return { ...none, status: "infeasible", reason };
  }

  // A cap at the least load itself can only be kept to within rounding.
  const limit = cap === null ? null : Math.max(cap, forced.load + CAP_MARGIN);
  const starts = await startingShares(request, forced.load, limit ?? 1, run);
  if (starts.length === 0) {
    const reason =
      "Weights within the load limit exist, but the linear program did not reach them in time, or to enough digits.";
    return { ...none, status: "none-found", reason };
  }
  const quick = cost < QUICK_GRADIENT && starts[0].length < 100 && problem.objective !== "max-response-time";
  const task = {
    stage: "Searching weights",
    name: "searchShares" as const,
    work: searchShares,
    quick,
  };
  const [found] = await runTasks(task, [{ problem, starts, cap: limit, seed: run.seed }], run);
  const { shares, bound, residual } = found;
  return { ...verdict(problem, found), shares, bound, residual, sampled, forced, cap };
}

/** The shares to start from that keep the rules, least loaded first. */
async function startingShares(
  { problem, known }: WeightsRequest,
  least: number,
  limit: number,
  run: Run,
): Promise<number[][]> {
  const space = new ShareSpace(problem.jobs);
  const measured = (given: readonly number[]): { shares: number[]; load: number } => {
    const shares = space.sharesOf(space.pointOf(given));
    return { shares, load: findBottleneck(poolAt(problem, shares)).load };
  };
  const starts = known.map(measured);
  if (starts.every(({ load }) => load > least * (1 + 1e-12))) {
    const balanced = await balancedShares(problem, Math.max(LEAST_PROGRAM_SECONDS, (run.deadline - Date.now()) / 1000));
    if (balanced) starts.push(measured(balanced));
  }
  const allowed = starts.filter(({ load }) => isStableLoad(load) && load <= limit);
  return allowed.sort((a, b) => a.load - b.load).map(({ shares }) => shares);
}

function verdict({ objective, jobs }: WeightsProblem, found: SearchOutput): { status: Status; reason: string } {
  const { residual, secondOrder, restarts } = found;
  const isFixed = jobs.every(({ options }) => {
    const [least, most] = [sum(options.map(({ min }) => min)), sum(options.map(({ max }) => max))];
    return least >= 1 - 1e-12 || most <= 1 + 1e-12;
  });
  if (isFixed) return { status: "optimal", reason: "The options and their bounds allow no other weights." };
  if (residual === null) {
    return {
      status: "best-found",
      reason: "The search used sampled gradients, so its weights carry noise and nothing is proven about them.",
    };
  }
  const converged = residual <= TOLERANCE;
  const measure = `${formatNumber(Number(residual.toPrecision(2)))}, against a tolerance of ${formatNumber(TOLERANCE)}`;
  if (objective === "alpha") {
    const reason = `The objective is convex, and its relative gap to a proven lower bound is ${measure}.`;
    return { status: converged ? "optimal" : "best-found", reason };
  }
  const first = `The relative first-order residual is ${measure}`;
  if (!converged) return { status: "best-found", reason: `${first}; the search stopped short of it.` };
  if (secondOrder === null)
    return { status: "best-found", reason: `${first}, but the second-order check was past the limit on work.` };
  if (!secondOrder) return { status: "best-found", reason: `${first}, but the second-order check did not pass.` };
  const others = restarts > 0 ? ` These are the best weights from ${plural(restarts + 1, "start")}.` : "";
  return {
    status: "locally-optimal",
    reason: `${first}, and no allowed change curves downward.${others} Delay is not convex in the weights, so distant ones could do better.`,
  };
}
