import { InputError } from "../../src/errors.js";
import { randomRoutingDelay } from "../../src/simulation/random-routing.js";
import type { ScenarioRun } from "../outcome.js";
import { evaluatePoolScenario } from "../pool/evaluate.js";
import { attempt } from "./conduct.js";
import type { PoolTrial } from "./pool.js";
import type { AnalyticPoolFigures } from "./result.js";

/** What the formulas give for a simulated pool, and whether they should hold for it. */
export async function analyticPoolFigures(
  { scenario, experiment: { plan, stable } }: PoolTrial,
  run: ScenarioRun,
): Promise<{ analytic: AnalyticPoolFigures | null; notes: string[] }> {
  const { policy, law } = plan;
  if (policy === "join-idle-queue" || policy === "join-shortest-queue" || run.stoppedEarly)
    return { analytic: null, notes: [] };
  if (policy === "random") {
    const basis = { applies: true, assumes: [], exact: true, method: "the Pollaczek–Khinchine formula", stable: true };
    return { analytic: stable ? { ...basis, ...randomRoutingDelay(plan) } : null, notes: [] };
  }
  if (policy !== "balanced-fairness" && !plan.equalWork) {
    return { analytic: null, notes: [`No formula covers ${policy} with jobs of unequal work.`] };
  }

  const exponential = law.kind === "exponential";
  const evenTurns =
    plan.equalWork ||
    (plan.interruptions > 0 && plan.work.every((work) => work * (1 + plan.interruptions) >= plan.meanWork));
  const assumes =
    policy === "balanced-fairness"
      ? [!(exponential && evenTurns) && "ideal sharing, the limit of ever more interruptions"]
      : [
          !exponential && "exponential job sizes",
          policy === "cancel-on-complete" && plan.identical && "independent copies",
        ];
  const unmet = assumes.filter((assumption) => assumption !== false);

  const { distribution, percentiles } = scenario.include ?? {};
  const include = { distribution, ...(policy === "cancel-on-complete" && { percentiles }) };
  // Sampling, or a limit, may rule out the extras and still leave the means.
  let evaluation = await attempt(evaluatePoolScenario, { ...scenario, include }, run);
  const notes =
    evaluation instanceof InputError ? [`Some values have no formula beside them. ${evaluation.problem}`] : [];
  if (evaluation instanceof InputError && (distribution !== undefined || include.percentiles))
    evaluation = await attempt(evaluatePoolScenario, { ...scenario, include: undefined }, run);
  if (evaluation instanceof InputError) return { analytic: null, notes };

  const { exact, method, meanJobs, meanResponseTime, meanWaitingTime, emptyProbability, halfWidth } = evaluation;
  const analytic: AnalyticPoolFigures = {
    ...{ applies: unmet.length === 0, assumes: unmet, exact, method, stable: evaluation.stable },
    ...{ meanJobs, meanResponseTime, emptyProbability },
    ...(meanWaitingTime !== undefined && { meanWaitingTime }),
    ...(halfWidth && { halfWidth }),
    jobs: evaluation.jobs,
    servers: evaluation.servers,
  };
  return { analytic, notes };
}
