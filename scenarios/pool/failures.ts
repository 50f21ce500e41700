import { LimitError } from "../../src/errors.js";
import { groupBy, sum } from "../../src/numeric/arrays.js";
import { evaluateChecked } from "../../src/pools/evaluation/evaluate-pool.js";
import type { PoolMetrics, PoolOptions } from "../../src/pools/evaluation/metrics.js";
import { settingsOf } from "../../src/pools/evaluation/settings.js";
import { chainsOf } from "../../src/pools/evaluation/solve-pool.js";
import { type AnyPool, isRandomPool } from "../../src/pools/pool.js";
import { leastSamplingCost } from "../../src/pools/sampled/backlog-sampler.js";
import { findBottleneck } from "../../src/pools/stability/bottleneck.js";
import { afterLoss } from "../../src/pools/stability/losses.js";
import { pairCount } from "../../src/pools/structure/incidence.js";
import { isStableLoad } from "../../src/stability.js";
import { formatCount, plural } from "../../src/text.js";
import type { PoolModel } from "./model.js";
import type { FailureResult } from "./result.js";
import { jobsOfClasses, serverUnits } from "./rows.js";
import type { PoolScenario } from "./schema.js";

/** The work for all losses together, in inner-loop steps. */
const [EXACT_BUDGET, SAMPLING_BUDGET] = [3e10, 1.5e10];
/** The most losses times class-server pairs: a minute or two of maximum flows. */
const MOST_FLOW_WORK = 2e8;
/** A loss is sampled only if it can have this many times the least work of a run. */
const LEAST_EFFORT = 3;

interface Loss {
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
export function listLosses(scenario: PoolScenario, model: PoolModel): Loss[] {
  const { pool, servers } = model;
  const kind = scenario.include?.failures;
  if (kind === undefined) return [];
  const alike = kind === "server" && isSymmetric(scenario, model);
  const losses: Loss[] =
    kind === "server"
      ? serverUnits(model).map(({ index, ...unit }) => ({ ...unit, lost: [alike ? 0 : index] }))
      : [...servers.zones("include.failures")].map(([name, members]) => ({
          name,
          lost: isRandomPool(pool) ? members.map((k) => servers.entryIndex[k]) : members,
        }));
  const size = isRandomPool(pool) ? pool.groups.length * pool.types.length : pairCount(pool) + pool.rates.length;
  if (alike || losses.length * size <= MOST_FLOW_WORK) return losses;
  throw new LimitError(
    `${plural(losses.length, "loss", "losses")} from a pool of this size would take too long; the limit here is ${formatCount(Math.floor(MOST_FLOW_WORK / size))}.`,
    'Group the servers into fewer zones, and ask for "failures: zone".',
    ["include", "failures"],
  );
}

/** Whether the loss of any server leaves the same pool, up to names, and strands no job. */
function isSymmetric({ topology }: PoolScenario, { pool }: PoolModel): boolean {
  const shapes = ["ring", "partition", "grid", "hypercube", "torus"];
  if (isRandomPool(pool) || !shapes.includes(topology?.shape ?? "")) return false;
  return pool.rates.every((rate) => rate === pool.rates[0]) && pool.classes.every(({ servers }) => servers.length > 1);
}

/** Losses that leave the same pool, and how it stands. */
interface Aftermath {
  readonly alike: readonly Loss[];
  readonly stranded: readonly number[];
  /** The bottleneck's load. Null if a job is stranded. */
  readonly load: number | null;
  readonly stable: boolean;
}

/** Stability after every loss, and the delay after as many as the budget allows, most loaded first. */
export function evaluateFailures(model: PoolModel, losses: readonly Loss[], options: PoolOptions): Failures {
  const cases = [...groupBy(losses, ({ lost }) => lost.join()).values()].flatMap((alike): Aftermath[] => {
    if (options.control?.stopped()) return [];
    const { pool, stranded } = afterLoss(model.pool, alike[0].lost);
    const load = stranded.length > 0 ? null : findBottleneck(pool).load;
    return [{ alike, stranded, load, stable: load !== null && isStableLoad(load) }];
  });
  const arrivals = sum(model.jobs.map(({ rate }) => rate));
  const survived = cases.filter(({ stable }) => stable && arrivals > 0).sort((a, b) => (b.load ?? 0) - (a.load ?? 0));
  const delays = delaysAfter(model.pool, survived, options);

  const rows = new Map<Loss, FailureResult>();
  for (const entry of cases) {
    const { alike, stranded, load, stable } = entry;
    const { meanJobs = null, halfWidth } = delays.get(entry) ?? {};
    const figures = {
      stable,
      meanResponseTime: meanJobs === null ? null : meanJobs / arrivals,
      bottleneckLoad: load,
      ...(stranded.length > 0 && { stranded: jobsOfClasses(model, stranded) }),
      ...(typeof halfWidth?.meanJobs === "number" && {
        halfWidth: { meanResponseTime: halfWidth.meanJobs / arrivals },
      }),
    };
    for (const loss of alike) rows.set(loss, { lost: loss.name, ...(loss.count && { count: loss.count }), ...figures });
  }
  const notes = [
    rows.size < losses.length &&
      `Only ${formatCount(rows.size)} of the ${formatCount(losses.length)} losses were checked in time.`,
    delays.size < survived.length &&
      `The delay after a loss is given only for the ${formatCount(delays.size)} stable cases with the highest bottleneck load.`,
    isRandomPool(model.pool) && "After a loss, jobs draw their servers from those that remain.",
  ];
  return { failures: losses.flatMap((loss) => rows.get(loss) ?? []), notes: notes.filter((note) => note !== false) };
}

/** The overall figures of the first cases, which share the budgets. */
function delaysAfter(pool: AnyPool, cases: readonly Aftermath[], options: PoolOptions): Map<Aftermath, PoolMetrics> {
  const least = LEAST_EFFORT * leastSamplingCost(chainsOf(pool, false).sweep);
  // Few server groups are quick to solve exactly, however many servers they hold.
  const evaluated = cases.slice(0, Math.max(isRandomPool(pool) ? 16 : 4, Math.floor(SAMPLING_BUDGET / least)));
  const share = 1 / Math.max(3, evaluated.length);
  const budgets = { exactBudget: share * EXACT_BUDGET, samplingBudget: share * SAMPLING_BUDGET };
  const settings = settingsOf({ ...options, ...budgets, overallOnly: true, precision: 0.005 }, 0);
  const delays = new Map<Aftermath, PoolMetrics>();
  for (const entry of evaluated) {
    if (settings.control.stopped()) break;
    const bottleneck = { load: entry.load ?? 0, servers: [], classes: [] };
    delays.set(entry, evaluateChecked(afterLoss(pool, entry.alike[0].lost).pool, bottleneck, settings));
  }
  return delays;
}
