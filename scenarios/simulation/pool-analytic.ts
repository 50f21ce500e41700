import { InputError } from "../../src/errors.js";
import type { PoolPlan } from "../../src/simulation/pool-plan.js";
import { races } from "../../src/simulation/pool-stability.js";
import { randomRoutingDelay } from "../../src/simulation/random-routing.js";
import { ScenarioRun } from "../outcome.js";
import { evaluatePoolScenario } from "../pool/evaluate.js";
import type { PoolEvaluation } from "../pool/result.js";
import { serverRows } from "../pool/rows.js";
import type { PoolScenario } from "../pool/schema.js";
import type { PoolTrial } from "./pool.js";
import type { AnalyticPoolFigures } from "./result.js";

/** What the formulas give for a simulated pool, and whether they should hold for it. */
export async function analyticPoolFigures(
  { scenario, model, experiment: { plan, stable } }: PoolTrial,
  run: ScenarioRun,
): Promise<{ analytic: AnalyticPoolFigures | null; notes: string[] }> {
  const { policy } = plan;
  if (policy === "random" && stable) {
    const { servers, ...delay } = randomRoutingDelay(plan);
    const basis = { applies: true, assumes: [], exact: true, method: "the Pollaczek–Khinchine formula", stable };
    return { analytic: { ...basis, ...delay, servers: serverRows(model, servers) }, notes: [] };
  }
  if (policy === "random" || policy === "join-idle-queue" || policy === "join-shortest-queue" || run.stoppedEarly) {
    return { analytic: null, notes: [] };
  }
  if (policy !== "balanced-fairness" && !plan.equalWork) {
    return { analytic: null, notes: [`No formula covers ${policy} with jobs of unequal work.`] };
  }

  const { distribution, percentiles } = scenario.include ?? {};
  const include = { distribution, percentiles: policy === "cancel-on-complete" ? percentiles : undefined };
  let evaluation = await attempt({ ...scenario, include }, run);
  const notes =
    evaluation instanceof InputError ? [`Some values have no formula beside them. ${evaluation.problem}`] : [];
  // Sampling, or a limit, may rule out the extras and still leave the means.
  if (evaluation instanceof InputError && (distribution !== undefined || include.percentiles)) {
    evaluation = await attempt({ ...scenario, include: undefined }, run);
  }
  return { analytic: evaluation instanceof InputError ? null : figuresOf(evaluation, unmetAssumptions(plan)), notes };
}

/** A refusal is returned, because the simulation stands without the formulas. */
async function attempt(scenario: PoolScenario, run: ScenarioRun): Promise<PoolEvaluation | InputError> {
  try {
    const bare = { ...scenario, simulate: undefined, candidates: undefined, loads: undefined };
    const timeLimit = (run.deadline - Date.now()) / 1000;
    return await evaluatePoolScenario(bare, new ScenarioRun({ ...run.options, timeLimit, curves: false }));
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

function unmetAssumptions(plan: PoolPlan): string[] {
  const exponential = plan.law.kind === "exponential";
  if (plan.policy !== "balanced-fairness") {
    const unmet = [!exponential && "exponential job sizes", races(plan) && plan.identical && "independent copies"];
    return unmet.filter((assumption) => assumption !== false);
  }
  const { equalWork, interruptions, work, meanWork } = plan;
  const evenTurns = equalWork || work.every((size) => size * (1 + interruptions) >= meanWork);
  return exponential && evenTurns ? [] : ["ideal sharing, the limit of ever more interruptions"];
}

function figuresOf(evaluation: PoolEvaluation, assumes: readonly string[]): AnalyticPoolFigures {
  const { exact, method, stable, meanJobs, meanResponseTime, emptyProbability, jobs, servers } = evaluation;
  const { meanWaitingTime, percentiles, distribution, halfWidth } = evaluation;
  return {
    applies: assumes.length === 0,
    assumes,
    exact,
    method,
    stable,
    meanJobs,
    meanResponseTime,
    emptyProbability,
    ...(meanWaitingTime !== undefined && { meanWaitingTime }),
    ...(percentiles && { percentiles }),
    ...(distribution && { distribution }),
    ...(halfWidth && { halfWidth }),
    jobs,
    servers,
  };
}
