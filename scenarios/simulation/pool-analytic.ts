import { InputError } from "../../src/errors.js";
import { isAnalytic, traitsOf, usualPercentiles } from "../../src/policies/index.js";
import type { PoolExperiment } from "../../src/simulation/pool-experiment.js";
import { races } from "../../src/simulation/pool-stability.js";
import type { Figures, Request } from "../../src/systems/figures.js";
import { planMeasurement } from "../../src/systems/measure.js";
import type { System } from "../../src/systems/system.js";
import type { ScenarioRun } from "../outcome.js";
import { serverRows } from "../pool/rows.js";
import type { PoolTrial } from "./pool-trial.js";
import type { AnalyticPoolFigures } from "./result.js";

/** What the formulas give for a simulated pool, and whether they should hold for it. */
export async function analyticPoolFigures(
  { scenario, model, experiment: { plan } }: PoolTrial,
  run: ScenarioRun,
): Promise<{ analytic: AnalyticPoolFigures | null; notes: string[] }> {
  const { policy, equalWork } = plan;
  if (run.stoppedEarly) return { analytic: null, notes: [] };
  if (!traitsOf(policy).takesUnequalWork && !equalWork) {
    return { analytic: null, notes: [`No formula covers ${policy} with jobs of unequal work.`] };
  }
  // The papers' formulas stand beside any law of sizes, to show how much it matters.
  const system = isAnalytic(policy) ? { ...model.system, service: undefined } : model.system;
  const basic = {
    seed: run.seed,
    precision: scenario.precision,
    control: run.control("Sampling"),
    method: isAnalytic(policy) ? scenario.method : undefined,
  };
  const extras: Request = {
    distribution: scenario.include?.distribution,
    percentiles: usualPercentiles(policy) && plan.percentiles,
    waitPercentiles: plan.waitPercentiles,
    percentileEffort: scenario.include?.percentiles ? "full" : "incidental",
  };
  let figures = attempt(system, { ...basic, ...extras });
  const notes = figures instanceof InputError ? [`Some values have no formula beside them. ${figures.problem}`] : [];
  // Sampling, or a limit, may rule out the extras and still leave the means.
  if (!figures || figures instanceof InputError) figures = attempt(system, basic);
  if (!figures || figures instanceof InputError) return { analytic: null, notes };
  const { bottleneck: _, doubts: __, logEmptyProbability: ___, rows, servers, ...overall } = figures;
  const assumes = isAnalytic(policy) ? unmetAssumptions(plan) : [];
  const jobs = model.jobs.map(({ name, rate, work }, j) => ({ name, rate, ...(work !== 1 && { work }), ...rows[j] }));
  return {
    analytic: { applies: assumes.length === 0, assumes, ...overall, jobs, servers: serverRows(model, servers) },
    notes,
  };
}

/** A refusal is returned, because the simulation stands without the formulas. */
function attempt(system: System, request: Request): Figures | InputError | undefined {
  try {
    return planMeasurement(system, request).figures;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

function unmetAssumptions(plan: PoolExperiment["plan"]): string[] {
  const exponential = plan.law.kind === "exponential";
  if (!traitsOf(plan.policy).interrupts) {
    const unmet = [!exponential && "exponential job sizes", races(plan) && plan.identical && "independent copies"];
    return unmet.filter((assumption) => assumption !== false);
  }
  const { equalWork, interruptions, work, meanWork } = plan;
  const evenTurns = equalWork || work.every((size) => size * (1 + interruptions) >= meanWork);
  return exponential && evenTurns ? [] : ["ideal sharing, the limit of ever more interruptions"];
}
