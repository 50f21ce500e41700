// The search on servers: the cheapest fleet on which some placement keeps the rules and meets the target.
import type { Conflict } from "../../optimizers/placement/rules/rule.js";
import { evenedOut, type Fleet, largestFleet } from "../../optimizers/sizing/fleet.js";
import { FleetSearch } from "../../optimizers/sizing/fleet-search.js";
import { Relaxation } from "../../optimizers/sizing/relaxation.js";
import { InputError } from "../../src/errors.js";
import { largest, sum } from "../../src/numeric/arrays.js";
import type { Limit } from "../../src/systems/target.js";
import { formatNumber, plural } from "../../src/text.js";
import { needed } from "../names.js";
import type { Outcome, ScenarioRun } from "../outcome.js";
import type { PlacementResult, SizingResult } from "../placement/result.js";
import { policyOf, serversOf } from "../pool/model.js";
import { objectiveOf } from "../pool/objective.js";
import type { PoolScenario } from "../pool/schema.js";
import { limitsOf } from "../pool/target-limits.js";
import { withTargetRules } from "./aims.js";
import { Catalogue } from "./catalogue.js";
import { designOn } from "./design.js";
import { frozenCopiesNotes, needsOf, obstacleOf, takesAll } from "./needs.js";
import { type FleetTrial, tryFleet } from "./trial.js";

type Search = FleetSearch<FleetTrial>;

/** How often a fleet's full design may miss the target that its trial met. */
const MOST_REJECTIONS = 5;

export async function sizeFleet(given: PoolScenario, run: ScenarioRun): Promise<Outcome<PlacementResult>> {
  if (given.load !== undefined) {
    const problem = "A load is a share of the capacity, which a search on servers does not know yet.";
    throw new InputError(problem, 'Remove "load", and give the jobs their real rates.', ["load"]);
  }
  if (given.topology)
    throw new InputError("A topology has no jobs to find servers for.", "List the jobs.", ["topology"]);
  const catalogue = new Catalogue(given);
  const { types } = catalogue;
  const servers = serversOf(catalogue.whole());
  const policy = policyOf(given, servers);
  const limits = needed(limitsOf(given, policy), ["target"], '"target: {percentiles: {99: 0.25}}"');
  if (given.target?.afterLoss === "zone") servers.zones('"afterLoss: zone"');
  objectiveOf(given);
  const scenario = withTargetRules(given, limits);
  const notes = frozenCopiesNotes(given, sum(catalogue.today));
  for (const note of notes) run.warn(note);
  const needs = needsOf(scenario, catalogue, limits);
  const [bounds, guides] = [true, false].map((proven) => needs.map((one) => new Relaxation(one, proven)));
  const { constraints, hasMoveBudget } = needs[0].space;
  const search: Search = new FleetSearch(
    {
      types,
      failed: (fleet) => bounds.flatMap((one) => one.failed(fleet)),
      guide: (fleet, factor) => guides.flatMap((one) => one.failed(fleet, factor)),
      monotone: !takesAll(scenario) && !constraints.some((one) => one.bindsEmptyServers),
      attempt: (fleet, prove) =>
        tryFleet(
          catalogue.rosters(fleet, hasMoveBudget),
          (roster) => catalogue.on(roster, scenario, true),
          limits,
          prove,
          run,
        ),
    },
    given.optimize?.effort ?? 1,
    run,
  );
  const head = {
    ...({ model: "pool", kind: "placement", policy } as const),
    ...(given.policy === undefined && { policyAssumed: true as const }),
    rules: constraints
      .filter(({ key }) => key !== "totalReplicas" || given.optimize?.totalReplicas)
      .map(({ words }) => words),
  };
  const without = (reason: string, conflicts: readonly Conflict[], proof?: string): Outcome<PlacementResult> => ({
    result: {
      ...{ ...head, status: proof ? "infeasible" : "none-found", reason, ...(proof && { proof }) },
      ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }),
      objective: { name: "cost", value: null, bound: proof ? null : search.bound },
      ...{ design: null, evaluation: null, baselines: [], notes, conflicts },
      sizing: summaryOf(search, catalogue, limits[0]),
    },
    ...{ scenario: null, tables: [] },
  });

  const obstacle = obstacleOf(needs, bounds, catalogue, given.timeUnit);
  if (obstacle)
    return without(`${obstacle.problem} ${obstacle.mend}`, [obstacle], "a bound that holds for every fleet");
  for (let round = 0; round <= MOST_REJECTIONS; round++) {
    await search.search();
    const { best } = search;
    if (!best) break;
    const outcome = await designOn(best.trial, scenario, given.optimize?.survive, catalogue, run);
    if (outcome) {
      if (run.curves) await tryNeighbours(search, best.fleet, catalogue, (fleet) => bounds[0].fits(fleet), run);
      const noted = { ...outcome, result: { ...outcome.result, notes: [...notes, ...outcome.result.notes] } };
      return withFleet(noted, best, search, catalogue, limits[0], run);
    }
    search.reject(best.fleet);
  }
  const conflicts = search.tried.get(largestFleet(types).join())?.trial.conflicts ?? [];
  const why = conflicts.slice(0, 1).map(({ problem, mend }) => ` Even on the largest: ${problem} ${mend}`);
  if (search.bound === Number.POSITIVE_INFINITY)
    return without(
      `No fleet on offer keeps the rules and meets the target.${why[0] ?? ""}`,
      conflicts,
      "ruling out each fleet",
    );
  const reason = run.stoppedEarly
    ? "The search was stopped before it had a fleet that meets the target."
    : `None of the ${plural(search.tried.size, "fleet")} tried met the target, the largest included. Loosen it, allow more copies, offer more or faster servers, or raise optimize.effort.`;
  return without(`${reason}${why[0] ?? ""}`, conflicts);
}

/** For the chart: one server fewer and some more, of the fleet's commonest type that has room. */
async function tryNeighbours(
  search: Search,
  fleet: Fleet,
  { types }: Catalogue,
  fits: (fleet: Fleet) => boolean,
  run: ScenarioRun,
): Promise<void> {
  const stride = Math.ceil(sum(fleet) / 25);
  const isDear = (search.best?.trial.price ?? 0) > 5;
  for (const by of new Set(isDear ? [-1, 1, 2 * stride] : [-1, 1, -2 * stride, 2 * stride, 4 * stride])) {
    const open = [...types.keys()].filter((t) => fleet[t] + by >= types[t].min && fleet[t] + by <= types[t].max);
    const t = open.find((one) => fleet[one] === largest(open.map((u) => fleet[u])));
    if (t === undefined || run.stopped()) continue;
    const next = evenedOut(types, fleet.with(t, fleet[t] + by));
    if (fits(next)) await search.attempt(next);
  }
}

function summaryOf(search: Search, { types, today }: Catalogue, limit: Limit): SizingResult {
  const tried = [...search.tried.values()].sort((a, b) => a.cost - b.cost);
  return {
    kinds: types.map(({ name, cost }, t) => ({ name, cost, today: today[t] })),
    limit,
    tried: tried.map(({ fleet, cost, trial: { verdict, checks } }) => ({
      ...{ counts: fleet, cost, met: verdict === "met", value: checks[0]?.value ?? null },
      ...(checks[0]?.halfWidth !== undefined && { halfWidth: checks[0].halfWidth }),
    })),
  };
}

function withFleet(
  outcome: Outcome<PlacementResult>,
  { fleet, cost, trial }: NonNullable<Search["best"]>,
  search: Search,
  catalogue: Catalogue,
  limit: Limit,
  run: ScenarioRun,
): Outcome<PlacementResult> {
  const { proof: _, ...placed } = outcome.result;
  const servers = catalogue.types.map(({ name }, t) => ({ name, count: fleet[t] }));
  const bound = Math.min(cost, search.bound);
  const proof = bound === cost && "bounds and proofs that rule out every cheaper fleet";
  const summary = summaryOf(search, catalogue, limit);
  const [check] = placed.evaluation?.target?.checks ?? [];
  // The chosen fleet's figure is that of its full design.
  const tried = summary.tried.flatMap((one) =>
    one.counts === fleet
      ? [{ ...one, value: check.value, halfWidth: check.halfWidth }]
      : one.met && one.cost < cost
        ? []
        : [one],
  );
  return {
    ...outcome,
    result: {
      ...{ ...placed, status: proof ? "optimal" : "best-found", ...(proof && { proof }) },
      reason: proof
        ? `No cheaper fleet keeps the rules and meets the target, by ${proof}.`
        : `Of ${plural(tried.length, "fleet")} tried, this is the cheapest that met the target. None that costs less than ${formatNumber(bound)} can.`,
      ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }),
      objective: { name: "cost", value: cost, bound },
      design: placed.design && { servers, ...placed.design },
      sizing: {
        ...summary,
        tried,
        placement: placed.objective,
        ...(sum(catalogue.today) > 0 && catalogue.changes(trial.roster)),
      },
    },
    tables: [
      {
        file: "fleet.csv",
        columns: ["kind", "count", "cost"],
        rows: servers.map(({ name, count }, t) => [name, count, catalogue.types[t].cost]),
      },
      ...outcome.tables,
    ],
  };
}
