// The placement of one layer: from a scenario to a search, and from its findings to a result.
import type { Judge } from "../../optimizers/placement/choose.js";
import type { FindOptions } from "../../optimizers/placement/find-design.js";
import {
  currentOf,
  isLarge,
  type Placement,
  type PlacementProblem,
  servesAll,
} from "../../optimizers/placement/problem.js";
import { idleKeys } from "../../optimizers/placement/rules/index.js";
import { usage } from "../../optimizers/placement/rules/resource.js";
import { diskOf } from "../../optimizers/placement/rules/storage.js";
import { searchPlacement } from "../../optimizers/placement/search.js";
import { spaceOf } from "../../optimizers/placement/space.js";
import { LimitError } from "../../src/errors.js";
import { traitsOf } from "../../src/policies/index.js";
import { MOST_ENUMERATED } from "../../src/pools/exact/plan.js";
import { inverse } from "../../src/systems/reorder.js";
import { type Outcome, ScenarioRun } from "../outcome.js";
import { delayCurve } from "../pool/curve.js";
import { hasWrites, listedJobs, withScaledRates } from "../pool/demand.js";
import { evaluatePoolScenario } from "../pool/evaluate.js";
import { buildPoolModels, serversOf } from "../pool/model.js";
import { unitNotes } from "../pool/notes.js";
import { scoreOf } from "../pool/objective.js";
import type { PoolEvaluation } from "../pool/result.js";
import type { PoolScenario } from "../pool/schema.js";
import { designOf, listChanges, namedLists, tablesOf } from "./design.js";
import { otherPolicies } from "./other-policies.js";
import { type PosedProblem, posePlacement } from "./problem.js";
import { fragilityNotes, worstLoss } from "./resilience.js";
import type { PlacementResult } from "./result.js";
import { todayOf } from "./today.js";

/** Past this, a second curve on the chart is not worth its time. */
const MOST_JOBS_COMPARED = 10_000;
const MOVES_PER_SERVER = 2;

export interface PlaceOptions extends Pick<FindOptions, "start" | "keep"> {
  readonly hedged?: boolean;
}

export async function placeJobs(
  given: PoolScenario,
  run: ScenarioRun,
  { hedged, ...from }: PlaceOptions = {},
): Promise<Outcome<PlacementResult>> {
  const list = serversOf(given);
  // A write counts in a load once for each copy, and the design may have other counts.
  const scenario = hasWrites(given) ? withScaledRates(given, list) : given;
  const posed = posePlacement(scenario, list);
  const problem = hedged ? { ...posed.problem, hedged } : posed.problem;
  const { goal, policy } = problem;
  const { effort = 1, tolerance, movesPerServer = MOVES_PER_SERVER } = scenario.optimize ?? {};
  const idle = [...idleKeys(problem), ...idleSettings(scenario, problem)];
  for (const note of idle) run.warn(note);
  await tryEvaluation(scenario, problem, run);

  const placed = (placement: Placement): PoolScenario => placedScenario(scenario, posed, placement);
  const judge: Judge<PoolEvaluation> = async (placement) => {
    const evaluation = await evaluatePoolScenario(placed(placement), run);
    return { evaluation, score: scoreOf(evaluation, goal) };
  };
  const waves = {
    perServer: movesPerServer,
    fromFirst: traitsOf(policy).ordered === true || scenario.system === "elasticsearch",
  };
  const { result: found, rival } = await searchPlacement(
    problem,
    { effort, tolerance, waves, ...from, curves: run.curves, judge },
    run,
  );
  const { name: _, ...levels } = goal;
  const head = {
    model: "pool",
    kind: "placement",
    policy,
    ...(scenario.policy === undefined && { policyAssumed: true as const }),
    ...levels,
  } as const;
  const space = spaceOf(problem);
  const rules = space.constraints.map(({ words }) => words);
  if (!found.design || !found.evaluation) {
    const notes = [...idle, ...unitNotes(scenario, list, space.peak.total / list.capacity)];
    return { result: { ...head, ...found, design: null, rules, notes }, scenario: null, tables: [] };
  }

  const { evaluation } = found;
  const { placement } = found.design;
  const design = designOf(posed, listedJobs(scenario), found.design);
  const worst = Math.max(0, scenario.profiles?.findIndex(({ name }) => name === evaluation.worstProfile) ?? 0);
  const lazily = (): PoolScenario => placed(rival?.placement ?? placement);
  const loads =
    problem.jobs.length <= MOST_JOBS_COMPARED && !run.stoppedEarly
      ? evaluation.loadCurve?.map(({ load }) => load)
      : undefined;
  const baselineCurve = rival &&
    loads && { name: rival.name, points: delayCurve(buildPoolModels(lazily(), run.seed).at(worst), loads, run.seed) };
  const others = run.curves
    ? otherPolicies(problem, placement, problem.demands[worst], evaluation, scenario.policy === undefined, run)
    : undefined;
  const current =
    run.curves && servesAll(problem, currentOf(problem)) ? todayOf(scenario, evaluation, design, run) : undefined;
  const [storage, loss] = [
    storageOf(posed, placement),
    run.stoppedEarly && isLarge(problem) ? undefined : worstLoss(problem, placement),
  ];
  return {
    result: {
      ...{ ...head, ...found, design, rules },
      ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }),
      notes: [...found.notes, ...idle, ...fragilityNotes(problem, placement), ...(others?.notes ?? [])],
      ...(evaluation.profiles && { profiles: evaluation.profiles, worstProfile: evaluation.worstProfile }),
      ...(current && { current }),
      ...(others && { otherPolicies: others.rows }),
      ...(storage && { storage }),
      ...(loss && { worstLoss: loss }),
      ...(baselineCurve && { baselineCurve }),
    },
    scenario: placed(placement),
    tables: tablesOf(design, listedJobs(given)),
    changes: listChanges(posed, found.design),
    ...(rival && {
      rival: {
        name: rival.name,
        note: rival.note,
        // Built when it is read, as few callers want it and it is as large as the design.
        get scenario() {
          return lazily();
        },
      },
    }),
  };
}

/** The scenario with the placement as its jobs' servers. It keeps its rules, so it can be optimized again. */
export function placedScenario(scenario: PoolScenario, posed: PosedProblem, placement: Placement): PoolScenario {
  const { candidates: _, ...keys } = scenario;
  const lists = namedLists(posed, listedJobs(scenario), placement);
  const jobs = listedJobs(scenario).map((job, j) => ({ ...job, servers: lists[j] }));
  const { order } = posed.problem.goal;
  if (order === undefined) return { ...keys, jobs };
  return { ...keys, jobs, include: { ...scenario.include, alpha: Math.max(order, scenario.include?.alpha ?? 0) } };
}

function storageOf({ problem, serverRows }: PosedProblem, placement: Placement): PlacementResult["storage"] {
  const disk = diskOf(problem);
  if (!disk) return undefined;
  const used = usage(disk, placement);
  return inverse(serverRows).flatMap((k) => {
    const { name, storage } = problem.servers[k];
    return storage === undefined ? [] : [{ server: name, used: used[k], storage }];
  });
}

/** Keys outside the rules that are given but can change nothing here. */
function idleSettings(
  { optimize = {}, servers, candidates, loads }: PoolScenario,
  problem: PlacementProblem,
): string[] {
  const fresh = currentOf(problem).every((set) => set.length === 0);
  const priced = typeof servers === "object" && servers.some(({ cost }) => cost !== undefined);
  return [
    fresh && optimize.tolerance !== undefined && '"tolerance" changes nothing, as no job has servers today.',
    priced && optimize.search !== "servers" && '"cost" counts only under "search: servers".',
    (candidates ?? loads) !== undefined &&
      'Only "compare" and "simulate" go through a scenario\'s candidates or loads.',
  ].filter((note) => note !== false);
}

/** Evaluates a trivial design, so that keys such as `include` that cannot be met are refused before the search. */
async function tryEvaluation(scenario: PoolScenario, problem: PlacementProblem, run: ScenarioRun): Promise<void> {
  const { open, share } = spaceOf(problem);
  if (scenario.method === "exact" && open.length > MOST_ENUMERATED && !share) {
    const text = `A placement on more than ${MOST_ENUMERATED} servers has no structure that an exact method could use.`;
    throw new LimitError(text, 'Use "method: auto", which gives estimates with intervals.', ["method"]);
  }
  if (!scenario.include && !scenario.target) return;
  const [server] = problem.servers.filter(({ down }) => !down);
  const job = { name: problem.jobs[0].name, rate: server.rate / 2, servers: [server.name] };
  const trivial = { ...scenario, load: undefined, profiles: undefined, service: undefined, jobs: [job] };
  await evaluatePoolScenario(trivial, new ScenarioRun({ seed: run.seed, threads: 0, curves: false }));
}
