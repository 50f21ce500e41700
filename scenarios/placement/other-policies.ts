// What a design, and today's placement, would do if requests were in fact routed another way.
import {
  currentOf,
  type Demand,
  type Placement,
  type PlacementProblem,
  servesAll,
} from "../../optimizers/placement/problem.js";
import { Space } from "../../optimizers/placement/space.js";
import { leastLoaded } from "../../optimizers/placement/starts/baselines.js";
import { systemOf } from "../../optimizers/placement/system.js";
import { type AnyPolicy, runsOnOneWorker, traitsOf } from "../../src/policies/index.js";
import { leastCost, routeOf } from "../../src/systems/effort.js";
import { measure } from "../../src/systems/measure.js";
import { listNames } from "../../src/text.js";
import type { ScenarioRun } from "../outcome.js";
import type { PoolEvaluation } from "../pool/result.js";
import type { OtherPolicy } from "./result.js";

const COMMON: readonly AnyPolicy[] = ["random", "primary", "join-shortest-queue", "balanced-fairness"];
/** The work for one figure. A row that needs more is left out. */
const [USUAL_WORK, MOST_WORK] = [2e8, 1.5e9];
/** Past this, merely setting up a simulation or a sampler takes as long as the search. */
const MOST_JOBS = 50_000;

/** `assumed` says that the scenario named no policy, and adds greedy's figures for the warning that may call for. */
export function otherPolicies(
  problem: PlacementProblem,
  design: Placement,
  demand: Demand,
  evaluation: PoolEvaluation,
  assumed: boolean,
  run: ScenarioRun,
): { rows: OtherPolicy[]; notes: string[] } {
  const current = currentOf(problem);
  const placed = servesAll(problem, current);
  const [unfit, slow]: AnyPolicy[][] = [[], []];
  const rows = COMMON.flatMap((policy): OtherPolicy[] => {
    if (!runsOnOneWorker(policy) && problem.servers.some(({ workers }) => workers > 1)) {
      unfit.push(policy);
      return [];
    }
    const routed = { ...problem, policy };
    const system = systemOf(routed, design, demand);
    const isHuge = problem.jobs.length > MOST_JOBS && policy !== problem.policy;
    const least = routeOf(system) === "queues" ? 0 : isHuge ? Number.POSITIVE_INFINITY : leastCost(system);
    if (policy !== problem.policy && (least > MOST_WORK || run.stopped())) {
      slow.push(policy);
      return [];
    }
    const budget = Math.max(USUAL_WORK, least);
    const request = { seed: run.seed, overallOnly: true, precision: 0.01, exactBudget: budget, samplingBudget: budget };
    const meanOf = (placement: Placement): Pick<PoolEvaluation, "meanResponseTime" | "halfWidth"> =>
      measure(systemOf(routed, placement, demand), request);
    const own = policy === problem.policy ? evaluation : meanOf(design);
    const unchanged = design.every((set, j) => set === current[j]);
    const now = placed && least <= MOST_WORK ? (unchanged ? own : meanOf(current)) : undefined;
    const greedy = assumed && traitsOf(policy).share ? meanOf(leastLoaded(new Space(routed))) : undefined;
    const halfWidth = {
      design: own.halfWidth?.meanResponseTime ?? undefined,
      current: now?.halfWidth?.meanResponseTime ?? undefined,
    };
    return [
      {
        ...{ policy, design: own.meanResponseTime, current: now?.meanResponseTime ?? null },
        ...(greedy && { greedy: greedy.meanResponseTime }),
        ...((halfWidth.design ?? halfWidth.current) !== undefined && { halfWidth }),
      },
    ];
  });
  const notes = [
    unfit.length > 0 &&
      `The figures under other policies leave out ${listNames(unfit)}, which takes no servers with several workers.`,
    slow.length > 0 &&
      `The figures under other policies leave out ${listNames(slow)}, which would take too long at this size.`,
  ];
  return { rows, notes: notes.filter((note) => note !== false) };
}
