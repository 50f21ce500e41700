import type { Judge } from "../../optimizers/placement/confirm.js";
import type { Placement, PlacementProblem } from "../../optimizers/placement/problem.js";
import { searchPlacement } from "../../optimizers/placement/search.js";
import { LimitError } from "../../src/errors.js";
import { sum } from "../../src/numeric/arrays.js";
import { MOST_ENUMERATED } from "../../src/pools/exact/plan.js";
import type { Outcome, ScenarioRun } from "../outcome.js";
import { delayCurve } from "../pool/curve.js";
import { evaluatePoolScenario } from "../pool/evaluate.js";
import { buildPoolModel, serversOf } from "../pool/model.js";
import { unitNotes } from "../pool/notes.js";
import { delayOf } from "../pool/objective.js";
import type { PoolEvaluation } from "../pool/result.js";
import type { PoolScenario } from "../pool/schema.js";
import { describeRules, storageOf, tablesOf } from "./describe.js";
import { buildPlacementProblem } from "./problem.js";
import { fragilityNotes, worstLoss } from "./resilience.js";
import type { PlacementDesign, PlacementResult } from "./result.js";

export type * from "./result.js";

/** Past this, a second curve on the chart is not worth its time. */
const MOST_JOBS_COMPARED = 10_000;

export async function optimizePlacementScenario(
  scenario: PoolScenario,
  run: ScenarioRun,
): Promise<Outcome<PlacementResult>> {
  const list = serversOf(scenario);
  const problem = buildPlacementProblem(scenario, list);
  const { goal, policy, servers, jobs } = problem;
  const placed = (placement: Placement): PoolScenario => placedScenario(scenario, problem, placement);
  const judge: Judge<PoolEvaluation> = async (placement) => {
    const evaluation = await evaluatePoolScenario(placed(placement), run);
    if (goal.name === "alpha") return { evaluation, score: { value: evaluation.alpha?.[goal.order] ?? null } };
    return { evaluation, score: delayOf(evaluation, goal.name === "max-response-time") };
  };
  await tryEvaluation(scenario, problem, run);
  const options = { effort: scenario.optimize?.effort ?? 1, curves: run.curves, judge };
  const { result: found, rival } = await searchPlacement(problem, options, run);
  const head = { model: "pool", kind: "placement", policy, ...("order" in goal && { order: goal.order }) } as const;
  const rules = describeRules(problem);
  if (!found.design) {
    const notes = unitNotes(scenario, list, sum(jobs.map(({ traffic }) => traffic)) / list.capacity);
    return { result: { ...head, ...found, design: null, rules, notes }, scenario: null, tables: [] };
  }
  const { placement } = found.design;

  const nameOf = (k: number): string | null => servers[k]?.name ?? null;
  const design: PlacementDesign = {
    placement: placement.map((set, j) => ({
      job: jobs[j].name,
      servers: set.map((k) => servers[k].name),
    })),
    moves: found.design.steps.map(({ job, from, to, overfills }) => ({
      ...{ job: jobs[job].name, from: nameOf(from), to: nameOf(to) },
      ...(overfills && { overfills }),
    })),
  };
  const against = rival && { name: rival.name, note: rival.note, scenario: placed(rival.placement) };
  const loads = jobs.length <= MOST_JOBS_COMPARED ? found.evaluation?.loadCurve?.map(({ load }) => load) : undefined;
  const baselineCurve = against &&
    loads && { name: against.name, points: delayCurve(buildPoolModel(against.scenario, run.seed), loads, run.seed) };
  const [storage, loss] = [storageOf(problem, placement), worstLoss(problem, list, placement)];
  return {
    result: {
      ...{ ...head, ...found, design, rules },
      notes: [...found.notes, ...fragilityNotes(problem, list, placement)],
      ...(storage?.length && { storage }),
      ...(loss && { worstLoss: loss }),
      ...(baselineCurve && { baselineCurve }),
    },
    scenario: placed(placement),
    tables: tablesOf(design, scenario.jobs ?? []),
    rival: against,
  };
}

/** The scenario with the placement as its jobs' servers. It keeps its rules, so it can be optimized again. */
function placedScenario(
  scenario: PoolScenario,
  { servers, goal }: PlacementProblem,
  placement: Placement,
): PoolScenario {
  const { candidates: _, ...keys } = scenario;
  const jobs = scenario.jobs?.map((job, j) => ({ ...job, servers: placement[j].map((k) => servers[k].name) }));
  if (goal.name !== "alpha") return { ...keys, jobs };
  return { ...keys, jobs, include: { ...scenario.include, alpha: Math.max(goal.order, scenario.include?.alpha ?? 0) } };
}

/** Evaluates a trivial design, so that keys such as `include` that cannot be met are refused before the search. */
async function tryEvaluation(
  scenario: PoolScenario,
  { servers, jobs }: PlacementProblem,
  run: ScenarioRun,
): Promise<void> {
  if (scenario.method === "exact" && servers.filter(({ drain }) => !drain).length > MOST_ENUMERATED) {
    const problem = `A placement on more than ${MOST_ENUMERATED} servers has no structure that an exact method could use.`;
    throw new LimitError(problem, 'Use "method: auto", which gives estimates with intervals.', ["method"]);
  }
  const job = { name: jobs[0].name, rate: servers[0].rate / 2, servers: [servers[0].name] };
  if (scenario.include) await evaluatePoolScenario({ ...scenario, load: undefined, jobs: [job] }, run);
}
