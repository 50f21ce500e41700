import { requireInteger, requireNonNegative, requirePositive } from "../checks.js";
import { InputError } from "../errors.js";
import { largest, range, sum } from "../numeric/arrays.js";
import { checkServing } from "../policies/check-serving.js";
import { type AnyPolicy, DEFAULT_POLICY, POLICY_NAMES, traitsOf } from "../policies/index.js";
import { type AnyPool, groupsOf, isRandomPool, trafficOf, type Writes } from "../pools/pool.js";
import { pack } from "../pools/structure/incidence.js";
import { aliasTable } from "./alias-table.js";
import { checkSimulatedServers, type SimulationOptions } from "./experiment.js";
import type { PoolPlan } from "./pool-plan.js";
import { compileLaw } from "./service-law.js";

export interface PoolSimulationOptions extends SimulationOptions {
  /** Default `balanced-fairness`. */
  readonly policy?: AnyPolicy;
  /** Under `cancel-on-complete`: whether each copy draws its own size (the default), or all share one. */
  readonly copies?: "independent" | "identical";
  /** Under `balanced-fairness`: how often a job is interrupted, on average. */
  readonly interruptions?: number;
  /** The mean size of each class's (or type's) jobs. Default 1. A class's arrival rate is its traffic over this. */
  readonly work?: readonly number[];
  /** The row of the result in which each class is counted. By default each has its own. */
  readonly rows?: readonly number[];
  /** How many requests each server (or each server of a group) runs at once. Default 1. */
  readonly workers?: readonly number[];
  /** For a listed pool. */
  readonly writes?: readonly Writes[];
  /** Percentiles to estimate, between 0 and 100: of the reads' response time, and of their wait. */
  readonly percentiles?: readonly number[];
  readonly waitPercentiles?: readonly number[];
  /** True keeps no percentiles of single rows, which is quicker. */
  readonly overallOnly?: boolean;
  /** Estimate P(Q = q) for q from 0 to this. */
  readonly distribution?: number;
}

const DEFAULT_INTERRUPTIONS = 32;
const MOST_DISTRIBUTION = 100_000;
/** Past this many rows, only the busiest keep percentiles: the others would have too few jobs for one. */
const MOST_TAILED_ROWS = 2000;

export function planPool(pool: AnyPool, options: PoolSimulationOptions): PoolPlan & { readonly policy: AnyPolicy } {
  const { policy = DEFAULT_POLICY, percentiles = [], waitPercentiles = [], distribution = 0, writes = [] } = options;
  const traffic = trafficOf(pool);
  checkOptions(policy, options, pool);
  const law = compileLaw(options.service);

  const work = Float64Array.from([...(options.work ?? traffic.map(() => 1)), ...writes.map((one) => one.work)]);
  const arrivals = [...traffic.map((load, i) => load / work[i]), ...writes.map(({ rate }) => rate)];
  const arrivalRate = sum(arrivals);
  if (!(arrivalRate > 0)) throw new InputError("No job ever arrives.", "Give some job a rate above 0.");
  const active = work.filter((_, i) => arrivals[i] > 0);
  const equalWork = active.every((size) => size === active[0]);
  const row = Int32Array.from([...(options.rows ?? range(traffic.length)), ...writes.map((one) => one.row)]);
  const rows = largest(row) + 1;

  // With exponential sizes of one mean, interruptions change no mean, and no share of time.
  const needless = law.kind === "exponential" && equalWork && percentiles.length === 0;
  return {
    model: "pool",
    policy,
    law,
    identical: options.copies === "identical",
    interruptions: options.interruptions ?? (traitsOf(policy).interrupts && !needless ? DEFAULT_INTERRUPTIONS : 0),
    ...layOut(pool, options),
    arrivalRate,
    sources: aliasTable(arrivals),
    firstWrite: traffic.length,
    share: Float64Array.from(arrivals, (rate) => rate / arrivalRate),
    work,
    meanWork: sum(work.map((size, i) => size * arrivals[i])) / arrivalRate,
    equalWork,
    row,
    rows,
    tailed: options.overallOnly ? new Uint8Array(rows) : busiestRows(row.subarray(0, traffic.length), arrivals, rows),
    percentiles,
    waitPercentiles,
    distribution,
  };
}

function busiestRows(row: Int32Array, arrivals: readonly number[], rows: number): Uint8Array {
  const rates = new Float64Array(rows);
  for (const [source, at] of row.entries()) rates[at] += arrivals[source];
  const tailed = new Uint8Array(rows);
  for (const at of range(rows)
    .sort((a, b) => rates[b] - rates[a])
    .slice(0, MOST_TAILED_ROWS))
    tailed[at] = 1;
  return tailed;
}

function layOut(
  pool: AnyPool,
  { workers, writes = [] }: PoolSimulationOptions,
): Pick<PoolPlan, "rates" | "workerStart" | "groupStart" | "sampled" | "memberStart" | "members" | "degree"> {
  const sampled = isRandomPool(pool);
  const groups = groupsOf(pool);
  checkSimulatedServers(sum(groups.map(({ count }) => count)));
  checkSimulatedServers(sum(groups.map(({ count }, g) => count * (workers?.[g] ?? 1))), "workers in all");
  const groupStart = startsOf(groups.map(({ count }) => count));
  const [rates, hands] = [0, 1].map(() => new Float64Array(groupStart[groups.length]));
  for (const [g, { rate }] of groups.entries()) {
    rates.fill(rate, groupStart[g], groupStart[g + 1]);
    hands.fill(workers?.[g] ?? 1, groupStart[g], groupStart[g + 1]);
  }
  const lists = sampled
    ? pool.types.map(({ degree }) => (typeof degree === "number" ? [-1, degree] : degree.flatMap((d, g) => [g, d])))
    : [...pool.classes, ...writes].map(({ servers }) => servers);
  const degree = sampled ? pool.types.map((type) => sum([type.degree].flat())) : lists.map(({ length }) => length);
  const { starts: memberStart, items: members } = pack(lists);
  return {
    rates,
    workerStart: startsOf(hands),
    groupStart,
    sampled,
    memberStart,
    members,
    degree: Int32Array.from(degree),
  };
}

function startsOf(lengths: ArrayLike<number>): Int32Array {
  const starts = new Int32Array(lengths.length + 1);
  for (let i = 0; i < lengths.length; i++) starts[i + 1] = starts[i] + lengths[i];
  return starts;
}

function checkOptions(policy: AnyPolicy, options: PoolSimulationOptions, pool: AnyPool): void {
  const { copies = "independent", interruptions, work, rows, percentiles = [], distribution = 0 } = options;
  const sources = trafficOf(pool).length;
  if (!POLICY_NAMES.includes(policy)) {
    throw new InputError(`Unknown policy ${JSON.stringify(policy)}.`, `Give one of ${POLICY_NAMES.join(", ")}.`, [
      "policy",
    ]);
  }
  checkServing(policy, pool, options);
  if (copies !== "independent" && copies !== "identical") {
    throw new InputError(`Got ${JSON.stringify(copies)}.`, 'Give "independent" or "identical".', ["copies"]);
  }
  if (interruptions !== undefined) {
    requireNonNegative(interruptions, ["interruptions"]);
    if (!traitsOf(policy).interrupts) {
      const mend = 'Leave it out, or use "policy: balanced-fairness".';
      throw new InputError(`No job is interrupted under ${policy}.`, mend, ["interruptions"]);
    }
  }
  for (const [key, list] of Object.entries({ work, rows })) {
    if (list && list.length !== sources)
      throw new InputError(`Got ${list.length} entries for ${sources} classes.`, "Give one a class.", [key]);
  }
  for (const [i, size] of work?.entries() ?? []) requirePositive(size, ["work", i]);
  for (const [i, row] of rows?.entries() ?? []) requireInteger(row, 0, sources - 1, ["rows", i]);
  for (const [i, level] of percentiles.entries()) {
    if (!(level > 0 && level < 100))
      throw new InputError(`Got ${level}.`, "Give a number between 0 and 100.", ["percentiles", i]);
  }
  requireInteger(distribution, 0, MOST_DISTRIBUTION, ["distribution"]);
}
