import type { Judge } from "../../optimizers/placement/confirm.js";
import type { Placement, PlacementProblem } from "../../optimizers/placement/problem.js";
import { searchPlacement } from "../../optimizers/placement/search.js";
import { LimitError } from "../../src/errors.js";
import { MOST_ENUMERATED } from "../../src/pools/exact/plan.js";
import { formatCount, plural } from "../../src/text.js";
import type { DesignTable, Outcome, ScenarioRun } from "../outcome.js";
import { delayCurve } from "../pool/curve.js";
import { evaluatePoolScenario } from "../pool/evaluate.js";
import { buildPoolModel, serversOf } from "../pool/model.js";
import { delayOf } from "../pool/objective.js";
import type { PoolEvaluation } from "../pool/result.js";
import type { PoolScenario } from "../pool/schema.js";
import { buildPlacementProblem } from "./problem.js";
import type { PlacementDesign, PlacementResult } from "./result.js";

export type * from "./result.js";

/** Past this, a second curve on the chart is not worth its time. */
const MOST_JOBS_COMPARED = 10_000;

export async function optimizePlacementScenario(
  scenario: PoolScenario,
  run: ScenarioRun,
): Promise<Outcome<PlacementResult>> {
  const problem = buildPlacementProblem(scenario, serversOf(scenario));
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
  if (!found.design) return { result: { ...head, ...found, design: null, rules }, scenario: null, tables: [] };

  const nameOf = (k: number): string | null => servers[k]?.name ?? null;
  const design: PlacementDesign = {
    placement: found.design.placement.map((set, j) => ({
      job: jobs[j].name,
      servers: set.map((k) => servers[k].name),
    })),
    moves: found.design.steps.map(({ job, from, to, overfills }) => ({
      ...{ job: jobs[job].name, from: nameOf(from), to: nameOf(to) },
      ...(overfills && { overfills }),
    })),
  };
  const against = rival && { name: rival.name, scenario: placed(rival.placement) };
  const loads = jobs.length <= MOST_JOBS_COMPARED ? found.evaluation?.loadCurve?.map(({ load }) => load) : undefined;
  const baselineCurve = against &&
    loads && { name: against.name, points: delayCurve(buildPoolModel(against.scenario, run.seed), loads, run.seed) };
  return {
    result: { ...head, ...found, design, rules, ...(baselineCurve && { baselineCurve }) },
    scenario: placed(found.design.placement),
    tables: tablesOf(design),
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

function tablesOf({ placement, moves }: PlacementDesign): DesignTable[] {
  const tight = moves.some(({ overfills }) => overfills);
  return [
    { file: "placement.csv", columns: ["job", "servers"], rows: placement.map(({ job, servers }) => [job, servers]) },
    {
      file: "moves.csv",
      columns: ["job", "from", "to", ...(tight ? ["overfills"] : [])],
      rows: moves.map(({ job, from, to, overfills }) => [job, from, to, ...(tight ? [overfills] : [])]),
    },
  ];
}

function describeRules({ jobs, servers, spread, survive, totalReplicas, maxMoves }: PlacementProblem): string[] {
  const ranges = new Set(
    jobs.filter(({ pinned }) => !pinned).map(({ minReplicas, maxReplicas }) => `${minReplicas} to ${maxReplicas}`),
  );
  const [first = jobs[0]] = jobs.filter(({ pinned }) => !pinned);
  const counted = (count: number, noun: string, rest: string): string | false =>
    count > 0 && `${plural(count, noun)} ${rest}`;
  const each =
    first.minReplicas === first.maxReplicas ? plural(first.minReplicas, "replica") : `${[...ranges][0]} replicas`;
  return [
    ranges.size === 1 ? `${each} a job` : "each job's replica count",
    Number.isFinite(totalReplicas) && `at most ${formatCount(totalReplicas)} copies in all`,
    spread && "a job's copies in different zones",
    servers.some(({ storage }) => Number.isFinite(storage)) && "the servers' storage",
    counted(jobs.filter(({ pinned }) => pinned).length, "job", "pinned"),
    counted(jobs.filter(({ allowed }) => allowed).length, "job", "held to a list of servers"),
    counted(servers.filter(({ drain }) => drain).length, "server", "drained"),
    Number.isFinite(maxMoves) && `at most ${plural(maxMoves, "move")}`,
    survive ? `stable after the loss of any one ${survive}` : "stable",
  ].filter((rule) => rule !== false);
}
