// From a scenario to the problem of its weights, with a refusal for what no search on weights can do.
import { goalOf } from "../../optimizers/placement/goals/index.js";
import type { GoalSpec } from "../../optimizers/result.js";
import type { WeightsProblem } from "../../optimizers/weights/problem.js";
import { InputError } from "../../src/errors.js";
import {
  type AnyPolicy,
  DEFAULT_POLICY,
  familyOf,
  firstOf,
  isAnalytic,
  POLICY_NAMES,
  traitsOf,
} from "../../src/policies/index.js";
import { listNames } from "../../src/text.js";
import { placementKeys } from "../placement/schema.js";
import { requireEqualWork } from "../pool/model.js";
import { objectiveOf } from "../pool/objective.js";
import type { PoolScenario } from "../pool/schema.js";
import { quote } from "../suggest.js";
import type { LayerSplits, Splits } from "./splits.js";

const OBJECTIVE = ["optimize", "objective"];
const USE_MEAN = 'Use "objective: mean-response-time".';

export function problemOf(scenario: PoolScenario, splits: LayerSplits): WeightsProblem {
  const { policy = DEFAULT_POLICY, method = "auto", service, optimize = {} } = scenario;
  const foreign = Object.keys(optimize).find((key) => Object.hasOwn(placementKeys, key));
  if (foreign) {
    const problem = `"${foreign}" is a rule for a placement, not for weights.`;
    throw new InputError(problem, 'Drop it, or use "search: placement".', ["optimize", foreign]);
  }
  checkServers(splits);
  checkPolicy(policy);
  requireEqualWork(splits.jobs, policy);
  const spec = objectiveOf(scenario);
  checkObjective(spec, policy, splits, splits.jobs.length > 1 || scenario.profiles !== undefined);
  const { rates, workers } = splits.servers;
  const jobs = splits.jobs.map(({ rate, work, writeWork, copies, options }) => ({
    rate,
    work,
    writeWork,
    copies,
    options,
  }));
  // A lone job's mean is the overall one, which has more formulas.
  const goal: GoalSpec = goalOf(spec).byJob && jobs.length === 1 ? { name: "mean-response-time" } : spec;
  return { rates, workers, jobs, demands: splits.demands, policy, service, goal, method };
}

function checkServers({ servers, jobs }: Splits): void {
  const used = jobs.flatMap(({ options }) => options.flatMap((option) => (option.max > 0 ? option.servers : [])));
  for (const key of ["drain", "down"] as const) {
    const closed = used.find((k) => servers.entry(k)[key]);
    if (closed === undefined) continue;
    throw new InputError(
      `A search on weights moves no job off a server that has "${key}".`,
      `Take ${quote(servers.name(closed))} out of the jobs' servers and options, or give those options "max: 0".`,
      ["servers", servers.entryIndex[closed], key],
    );
  }
}

function checkPolicy(policy: AnyPolicy): void {
  const takesWeights = (name: AnyPolicy): boolean => familyOf(name) !== "dispatched";
  if (takesWeights(policy)) return;
  throw new InputError(
    `Weights cannot be tuned under ${policy}, which has no formula. They can under ${listNames(POLICY_NAMES.filter(takesWeights))}.`,
    `Use "policy: ${firstOf("split")}" for a load balancer's fixed weights. Or tune under ${firstOf("waiting")}, the nearest policy, and "evaluate" the design under this one.`,
    ["policy"],
  );
}

function checkObjective(spec: GoalSpec, policy: AnyPolicy, { servers, jobs }: Splits, needsRows: boolean): void {
  const [goal, { percentiles }] = [goalOf(spec), traitsOf(policy)];
  if (goal.percentiles && "problem" in percentiles) {
    const mend = `Use "objective: mean-response-time", or "policy: ${firstOf("split")}".`;
    throw new InputError(percentiles.problem, mend, OBJECTIVE);
  }
  if (goal.percentiles && jobs.every(({ rate }) => rate === 0) && jobs.some(({ copies }) => copies.length > 0))
    throw new InputError("Percentiles are those of reads, and no job has any.", USE_MEAN, OBJECTIVE);
  const isPlain = isAnalytic(policy) && jobs.every(({ copies }) => copies.length === 0);
  if (spec.order !== undefined && (!isPlain || servers.workers.some((count) => count > 1)))
    throw new InputError(
      "α describes reads that may use all of their copies, on servers of one worker.",
      USE_MEAN,
      OBJECTIVE,
    );
  if (!goal.byJob || !needsRows || familyOf(policy) !== "waiting") return;
  const reached = jobs.flatMap(({ options }) => options.flatMap((option) => option.servers));
  if (new Set(reached.map((k) => servers.rates[k] / servers.workers[k])).size > 1) {
    const problem = `Under ${policy} on unequal servers, no formula gives a single job's response time.`;
    throw new InputError(problem, USE_MEAN, OBJECTIVE);
  }
}
