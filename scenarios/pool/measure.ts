// A model's figures for a result, with any simulation on worker threads.
import { InputError } from "../../src/errors.js";
import { range } from "../../src/numeric/arrays.js";
import { isRandomPool } from "../../src/pools/pool.js";
import { exactCost, routeOf, STEPS_A_REQUEST } from "../../src/systems/effort.js";
import type { Figures, Request } from "../../src/systems/figures.js";
import { type Measurement, planMeasurement, withSomeFigure } from "../../src/systems/measure.js";
import { asGiven, type Reordered, reorder } from "../../src/systems/reorder.js";
import { inNameOrder } from "../names.js";
import { ScenarioRun } from "../outcome.js";
import type { PoolModel } from "./model.js";
import type { PoolScenario } from "./schema.js";

const FIRST_JOBS = 1_000_000;
/** The relative half-width that a simulation aims for, and the most steps that it may take for that. */
const [PRECISION, MOST_STEPS] = [0.005, 2.5e7];
const LONGER =
  'For a longer run, give a smaller "precision", or use the "simulate" command, which takes "jobs" and "warmup".';

/** The factor on the length of every simulation that the scenario's `precision` asks for, within reason. */
export function stretchOf({ precision = PRECISION }: PoolScenario): number {
  return Math.min(16, Math.max(0.02, (PRECISION / precision) ** 2));
}

/** An estimate depends on the order of the rows, so it is made in the order of their names. */
export function canonical({ system, servers, jobs }: PoolModel, scenario: PoolScenario, request?: Request): Reordered {
  if (scenario.topology || isRandomPool(system.pool)) return asGiven(system);
  if (routeOf(system) === "queues" && Number.isFinite(exactCost(system, request))) return asGiven(system);
  const names = range(servers.count).map((k) => servers.name(k));
  return reorder(system, inNameOrder(names), inNameOrder(jobs.map(({ name }) => name)));
}

export async function measureModel(
  model: PoolModel,
  scenario: PoolScenario,
  request: Request,
  run: ScenarioRun,
): Promise<Figures> {
  const { system, restore } = canonical(model, scenario, request);
  try {
    const plan = planMeasurement(system, request);
    if (plan.figures) return restore(plan.figures);
    const figures = restore(await simulate(plan, scenario, request, run));
    return figures.stable && figures.doubts.length > 0 ? { ...figures, doubts: [...figures.doubts, LONGER] } : figures;
  } catch (error) {
    if (!(error instanceof InputError) || !["percentiles", "distribution"].includes(String(error.path[0]))) throw error;
    throw error.at(["include", ...error.path]);
  }
}

/** A first run shows how long a second must be for the precision. */
async function simulate(
  plan: Measurement,
  scenario: PoolScenario,
  request: Request,
  run: ScenarioRun,
): Promise<Figures> {
  const { conduct } = await import("../simulation/conduct.js");
  const { precision = PRECISION } = scenario;
  const simulateFor = async (jobs: number): Promise<{ figures: Figures; cost: number }> => {
    const experiment = plan.experiment(jobs);
    // With no control, the run has been stopped already and these figures are still wanted.
    await conduct([{ experiment }], request.control ? run : new ScenarioRun({ threads: run.options.threads }));
    return { figures: plan.finish(withSomeFigure(plan, experiment)), cost: experiment.cost };
  };
  const first = Math.min(
    FIRST_JOBS * Math.min(1, stretchOf(scenario)),
    (request.samplingBudget ?? Number.POSITIVE_INFINITY) / STEPS_A_REQUEST,
  );
  const { figures, cost } = await simulateFor(Math.ceil(first));
  const width = (figures.halfWidth?.meanResponseTime ?? 0) / (figures.meanResponseTime ?? 1);
  const most = (MOST_STEPS * Math.max(1, (PRECISION / precision) ** 2)) / cost;
  const jobs = Math.ceil(Math.min(most, 1.3 * first * (width / precision) ** 2));
  if (jobs < 1.5 * first || request.samplingBudget !== undefined || request.control?.stopped()) return figures;
  const longer = await simulateFor(jobs);
  return request.control && run.stoppedEarly ? figures : longer.figures;
}
