import { type KeyPath, LimitError } from "../../src/errors.js";
import { groupBy, smallest } from "../../src/numeric/arrays.js";
import { traitsOf } from "../../src/policies/index.js";
import { isRandomPool } from "../../src/pools/pool.js";
import { leastCost, routeOf } from "../../src/systems/effort.js";
import type { Figures, Request } from "../../src/systems/figures.js";
import { measure } from "../../src/systems/measure.js";
import { asGiven, type Reordered } from "../../src/systems/reorder.js";
import { type Aftermath, afterLoss } from "../../src/systems/standing.js";
import { sizeOf } from "../../src/systems/system.js";
import { formatCount, plural } from "../../src/text.js";
import type { PoolModel } from "./model.js";
import type { FailureResult } from "./result.js";
import { serverUnits } from "./rows.js";
import type { PoolScenario } from "./schema.js";

/** The work for all losses together, in inner-loop steps. */
const [EXACT_BUDGET, SAMPLING_BUDGET] = [3e10, 1.5e10];
/** The most losses times class-server pairs: a minute or two of maximum flows. */
const MOST_FLOW_WORK = 2e8;
/** A loss is sampled only if it can have this many times the least work of a run. */
const LEAST_EFFORT = 3;

export interface Loss {
  readonly name: string;
  readonly count?: number;
  /** Servers, or in a random pool the group of each. */
  readonly lost: readonly number[];
}

export interface Failures {
  readonly failures: FailureResult[];
  readonly notes: string[];
}

/** The losses that a scenario asks about. Too many are refused here, before any work starts. */
export function listLosses(
  scenario: PoolScenario,
  model: PoolModel,
  kind: "server" | "zone" | undefined,
  path: KeyPath,
): Loss[] {
  const {
    servers,
    system: { pool },
  } = model;
  if (kind === undefined) return [];
  const alike = kind === "server" && isSymmetric(scenario, model);
  const losses: Loss[] =
    kind === "server"
      ? serverUnits(model)
          .filter(({ index }) => !servers.anyDown || !servers.entry(index).down)
          .map(({ index, ...unit }) => ({ ...unit, lost: [alike ? 0 : index] }))
      : [...servers.zones(path.join("."))].map(([name, members]) => ({
          name,
          lost: isRandomPool(pool) ? members.map((k) => servers.entryIndex[k]) : members,
        }));
  const size = sizeOf(model.system);
  if (alike || losses.length * size <= MOST_FLOW_WORK) return losses;
  throw new LimitError(
    `${plural(losses.length, "loss", "losses")} from a pool of this size would take too long; the limit here is ${formatCount(Math.floor(MOST_FLOW_WORK / size))}.`,
    `Group the servers into fewer zones, and ask for "${path.at(-1)}: zone".`,
    path,
  );
}

/** Whether the loss of any server leaves the same pool, up to names, and strands no job. */
function isSymmetric({ topology }: PoolScenario, { system: { pool, workers, policy } }: PoolModel): boolean {
  const shapes = ["ring", "partition", "grid", "hypercube", "torus"];
  if (isRandomPool(pool) || !shapes.includes(topology?.shape ?? "")) return false;
  const equal = pool.rates.every((rate, k) => rate === pool.rates[0] && workers[k] === workers[0]);
  return equal && !traitsOf(policy).ordered && pool.classes.every(({ servers }) => servers.length > 1);
}

/** Losses that leave the same pool, and how it stands. The pool itself is not kept, as there may be thousands. */
type Case = Omit<Aftermath, "system"> & { readonly alike: readonly Loss[] };

/** Stability after every loss, and the delay after as many as the budget allows, most loaded first. */
export function evaluateFailures(
  { system, jobs, load }: PoolModel,
  losses: readonly Loss[],
  request: Request,
  sorted: Reordered = asGiven(system),
): Failures {
  const cases = [...groupBy(losses, ({ lost }) => lost.join()).values()].flatMap((alike): Case[] => {
    if (request.control?.stopped()) return [];
    const { stranded, bottleneck, stable } = afterLoss(system, alike[0].lost);
    return [{ alike, stranded, stable, bottleneck: bottleneck && { load: bottleneck.load, servers: [], rows: [] } }];
  });
  const loadOf = ({ bottleneck }: Case): number => Math.fround(bottleneck?.load ?? 0);
  const placeOf = ({ alike }: Case): number => smallest(alike[0].lost.map(sorted.serverAt));
  const survived = cases
    .filter(({ stable }) => stable && load > 0)
    .sort((a, b) => loadOf(b) - loadOf(a) || placeOf(a) - placeOf(b));
  const delays = delaysAfter(sorted, survived, request);

  const rows = new Map<Loss, FailureResult>();
  for (const entry of cases) {
    const { alike, stranded, bottleneck, stable } = entry;
    const { meanResponseTime = null, halfWidth, stable: settles = true } = delays.get(entry) ?? {};
    const width = halfWidth?.meanResponseTime;
    const figures = {
      stable: stable && settles,
      meanResponseTime,
      bottleneckLoad: bottleneck?.load ?? null,
      ...(stranded.length > 0 && { stranded: stranded.map((row) => jobs[row].name) }),
      ...(typeof width === "number" && { halfWidth: { meanResponseTime: width } }),
    };
    for (const loss of alike) rows.set(loss, { lost: loss.name, ...(loss.count && { count: loss.count }), ...figures });
  }
  const notes = [
    rows.size < losses.length &&
      `Only ${formatCount(rows.size)} of the ${formatCount(losses.length)} losses were checked in time.`,
    delays.size < survived.length &&
      `The delay after a loss is given only for the ${formatCount(delays.size)} stable cases with the highest bottleneck load.`,
    isRandomPool(system.pool) && "After a loss, jobs draw their servers from those that remain.",
  ];
  return { failures: losses.flatMap((loss) => rows.get(loss) ?? []), notes: notes.filter((note) => note !== false) };
}

/** The overall figures of the first cases, which share the budgets. */
function delaysAfter({ system, serverAt }: Reordered, cases: readonly Case[], request: Request): Map<Case, Figures> {
  const least = (routeOf(system) === "queues" ? 1 : LEAST_EFFORT) * leastCost(system);
  // Few server groups are quick to solve exactly, however many servers they hold.
  const evaluated = cases.slice(0, Math.max(isRandomPool(system.pool) ? 16 : 4, Math.floor(SAMPLING_BUDGET / least)));
  const share = 1 / Math.max(3, evaluated.length);
  const effort = { exactBudget: share * EXACT_BUDGET, samplingBudget: share * SAMPLING_BUDGET, precision: 0.005 };
  const delays = new Map<Case, Figures>();
  for (const entry of evaluated) {
    if (request.control?.stopped()) break;
    const { system: left, bottleneck } = afterLoss(system, entry.alike[0].lost.map(serverAt));
    delays.set(entry, measure(left, { ...request, ...effort, overallOnly: true, bottleneck: bottleneck ?? undefined }));
  }
  return delays;
}
