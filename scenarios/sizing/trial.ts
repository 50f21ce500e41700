// One fleet on trial: a quick placement, judged against the target.
import { type DesignFinder, type Finding, lowerBound } from "../../optimizers/placement/find-design.js";
import { findOverProfiles } from "../../optimizers/placement/focus.js";
import type { Placement, PlacementProblem } from "../../optimizers/placement/problem.js";
import type { Conflict } from "../../optimizers/placement/rules/rule.js";
import { spaceOf } from "../../optimizers/placement/space.js";
import type { Trial } from "../../optimizers/sizing/fleet-search.js";
import { largest, sum } from "../../src/numeric/arrays.js";
import type { Check, Limit } from "../../src/systems/target.js";
import type { ScenarioRun } from "../outcome.js";
import { placedScenario } from "../placement/place.js";
import { posePlacement } from "../placement/problem.js";
import { hasLayers } from "../pool/demand.js";
import { splitLayers } from "../pool/layers.js";
import { buildPoolModels, serversOf } from "../pool/model.js";
import { objectiveOf } from "../pool/objective.js";
import type { PoolScenario } from "../pool/schema.js";
import { judgeTarget } from "../pool/target.js";
import { aimedAt, goalFor, isGoalFor } from "./aims.js";
import type { Catalogue, Roster } from "./catalogue.js";
import { exhaust } from "./exhaust.js";

interface Attempt extends Trial {
  /** The target's limits in the case that comes nearest to missing them. Empty if no placement was found. */
  readonly checks: readonly Check[];
  readonly exact?: boolean;
  readonly conflicts: readonly Conflict[];
  /** The `optimize` keys that gave the placement, and without layers the placement itself. */
  readonly optimize?: PoolScenario["optimize"];
  readonly placement?: Placement;
}

export interface FleetTrial extends Attempt {
  readonly roster: Roster;
}

/** A trial's share of the search's effort. */
const EFFORT = 0.2;
const MOST_PRICE = 24;

/** The layers that have traffic, or the scenario itself. */
export function partsOf(scenario: PoolScenario): PoolScenario[] {
  if (!hasLayers(scenario)) return [scenario];
  const layers = splitLayers(scenario);
  return (layers.some(({ idle }) => !idle) ? layers.filter(({ idle }) => !idle) : layers).map(
    (layer) => layer.scenario,
  );
}

/** Other servers of the same types may do where the usual ones fail. They are tried for a proof, while that is cheap. */
export async function tryFleet(
  { rosters, all }: ReturnType<Catalogue["rosters"]>,
  on: (roster: Roster) => PoolScenario,
  limits: readonly Limit[],
  prove: boolean,
  run: ScenarioRun,
): Promise<FleetTrial> {
  const trials: FleetTrial[] = [];
  let price = 0;
  for (const roster of prove ? rosters : rosters.slice(0, 1)) {
    const trial = { ...(await tryServers(on(roster), limits, prove, run)), roster };
    price += trial.price;
    if (trial.verdict === "met") return { ...trial, price };
    trials.push(trial);
    if (price > MOST_PRICE || run.stopped()) break;
  }
  const refuted = all && trials.filter(({ verdict }) => verdict === "refuted").length === rosters.length;
  return { ...trials[0], verdict: refuted ? "refuted" : "missed", price };
}

async function tryServers(
  scenario: PoolScenario,
  limits: readonly Limit[],
  prove: boolean,
  run: ScenarioRun,
): Promise<Attempt> {
  if (scenario.jobs?.some(({ allowed }) => allowed?.length === 0))
    return { verdict: "refuted", price: 0.1, checks: [], conflicts: [] };
  const parts = partsOf(scenario);
  const trials: Attempt[] = [];
  for (const part of parts) {
    trials.push(await tryLayer(part, limits, prove, EFFORT / Math.sqrt(parts.length), run));
    if (trials.at(-1)?.verdict !== "met") break;
  }
  const nearness = ({ verdict, checks }: Attempt): number =>
    verdict === "met" ? nearnessOf(checks) : Number.POSITIVE_INFINITY;
  const worst = trials.reduce((a, b) => (nearness(b) > nearness(a) ? b : a));
  return {
    ...worst,
    price: sum(trials.map(({ price }) => price)),
    ...(hasLayers(scenario) && { placement: undefined }),
  };
}

/** The greatest share of a limit that is used. */
function nearnessOf(checks: readonly Check[]): number {
  return largest(checks.map(({ value, most, met }) => (value ?? (met ? 0 : Number.POSITIVE_INFINITY)) / most));
}

/** What a search costs of the budget for trials. Profiles and losses make even a few jobs dear. */
function priceOf({ problem: { jobs }, space, plan }: DesignFinder): number {
  const cases = Math.min(8, space.traffics.length) * (space.losses.length > 0 ? 3 : 1);
  const least = jobs.length > 1000 ? 20 : jobs.length > 12 ? 4 : 1;
  return cases > 1 ? Math.max(least, Math.min(20, (plan.restarts * plan.modelSteps * cases) / 3e5)) : least;
}

/** Searches for the first limit, once more for another if that alone is missed, and with `prove` through all placements. */
async function tryLayer(
  scenario: PoolScenario,
  limits: readonly Limit[],
  prove: boolean,
  share: number,
  run: ScenarioRun,
): Promise<Attempt> {
  const posed = posePlacement(scenario, serversOf(scenario));
  const judge = (placement: Placement): ReturnType<typeof judgeTarget> => {
    const placed = placedScenario(scenario, posed, placement);
    const request = { seed: run.seed, method: scenario.method };
    return judgeTarget(placed, buildPoolModels(placed, run.seed), limits, request, undefined, true);
  };
  const attempt = async (limit: Limit, start?: Placement): Promise<Attempt> => {
    const aimed = aimedAt(scenario, limit, posed.problem);
    const problem = posePlacement(aimed, serversOf(aimed)).problem;
    const hedged = { ...problem, hedged: scenario.target?.afterLoss !== undefined };
    const effort = (scenario.optimize?.effort ?? 1) * share;
    const { finder, finding } = await findOverProfiles(hedged, effort, run, { brisk: true, prove, start });
    const { proof, conflicts, hedges = [] } = finding;
    const size = proof && !finding.placement ? 0.5 : priceOf(finder);
    if (!finding.placement) return { verdict: proof ? "refuted" : "missed", price: size, checks: [], conflicts };
    let placement = finding.placement;
    let { target } = judge(placement);
    for (const other of hedges) {
      if (target.met || other === finding.placement) continue;
      const judged = judge(other).target;
      if (judged.met || nearnessOf(judged.checks) < nearnessOf(target.checks)) [placement, target] = [other, judged];
    }
    const isOnly = spaceOf(hedged).allFixed;
    const refuted = !target.met && ((isOnly && target.exact) || isOutOfReach(hedged, finding, limits));
    return {
      verdict: target.met ? "met" : refuted ? "refuted" : "missed",
      price: !target.exact ? 34 : isOnly ? 0.1 : size,
      ...{ checks: target.checks, exact: target.exact, conflicts, optimize: aimed.optimize, placement },
    };
  };
  const first = await attempt(limits[0]);
  const missed = limits.find((_, i) => first.checks[i]?.met === false);
  if (first.verdict !== "missed" || !missed) return first;
  const [before, after] = [{ ...scenario, optimize: first.optimize }, aimedAt(scenario, missed, posed.problem)];
  const isSame = JSON.stringify(objectiveOf(before)) === JSON.stringify(objectiveOf(after));
  const second = isSame ? undefined : await attempt(missed, first.placement);
  if (second && second.verdict !== "missed") return second;
  return prove && first.exact ? { ...first, ...exhaust(before, limits, judge, run) } : first;
}

/** Whether a proof or a bound puts some limit's figure above it for every placement. */
function isOutOfReach(
  problem: PlacementProblem,
  { placement = [], proof, score }: Finding,
  limits: readonly Limit[],
): boolean {
  return limits.some((limit) => {
    const goal = goalFor(limit);
    if (!goal) return false;
    const isSearched = isGoalFor(problem.goal, limit);
    const proven = isSearched && proof && !score?.halfWidth ? (score?.value ?? 0) : 0;
    return (
      Math.max(proven, lowerBound(spaceOf(isSearched ? problem : { ...problem, goal }), placement)) >
      limit.most * (1 + 1e-9)
    );
  });
}
