import { requireInteger, requireNonNegative, requirePositive } from "../checks.js";
import { InputError } from "../errors.js";
import { largest, range, sum } from "../numeric/arrays.js";
import { type AnyPool, isRandomPool, type Policy } from "../pools/pool.js";
import { type AliasTable, aliasTable } from "./alias-table.js";
import { checkSimulatedServers, type SimulationOptions } from "./experiment.js";
import { compileLaw, type SizeLaw } from "./service-law.js";

export interface PoolSimulationOptions extends SimulationOptions {
  /** Default `balanced-fairness`. */
  readonly policy?: Policy;
  /** Under `cancel-on-complete`: whether each copy draws its own size (the default), or all share one. */
  readonly copies?: "independent" | "identical";
  /** Under `balanced-fairness`: how often a job is interrupted, on average. */
  readonly interruptions?: number;
  /** The mean size of each class's (or type's) jobs. Default 1. A class's arrival rate is its traffic over this. */
  readonly work?: readonly number[];
  /** The row of the result in which each class is counted. By default each has its own. */
  readonly rows?: readonly number[];
  /** Response-time percentiles to estimate, between 0 and 100. */
  readonly percentiles?: readonly number[];
  /** Estimate P(Q = q) for q from 0 to this. */
  readonly distribution?: number;
}

/** A checked pool in flat arrays, which a worker receives cheaply. A source is a class, or a random pool's type. */
export interface PoolPlan {
  readonly model: "pool";
  readonly policy: Policy;
  readonly law: SizeLaw;
  readonly identical: boolean;
  readonly interruptions: number;
  readonly rates: Float64Array;
  /** Where each run of alike servers starts, and the last ends. A listed pool has one run a server. */
  readonly groupStart: Int32Array;
  readonly sampled: boolean;
  readonly arrivalRate: number;
  readonly sources: AliasTable;
  /** Each source's share of the arrivals. */
  readonly share: Float64Array;
  readonly work: Float64Array;
  readonly meanWork: number;
  readonly equalWork: boolean;
  /** A source's part of `members`: its servers or, if `sampled`, pairs of a group (−1 for any) and a degree. */
  readonly memberStart: Int32Array;
  readonly members: Int32Array;
  readonly degree: Int32Array;
  readonly row: Int32Array;
  readonly rows: number;
  readonly percentiles: readonly number[];
  readonly distribution: number;
}

const DEFAULT_INTERRUPTIONS = 32;
const MOST_DISTRIBUTION = 100_000;
const POLICIES: readonly Policy[] = [
  "balanced-fairness",
  "cancel-on-complete",
  "cancel-on-start",
  "join-idle-queue",
  "join-shortest-queue",
  "random",
];

export function planPool(pool: AnyPool, options: PoolSimulationOptions): PoolPlan {
  const { policy = "balanced-fairness", percentiles = [], distribution = 0 } = options;
  const traffic = (isRandomPool(pool) ? pool.types : pool.classes).map((source) => source.traffic);
  checkOptions(policy, options, traffic.length);
  const law = compileLaw(options.service);

  const work = Float64Array.from(options.work ?? traffic.map(() => 1));
  const arrivals = traffic.map((load, i) => load / work[i]);
  const arrivalRate = sum(arrivals);
  if (!(arrivalRate > 0)) throw new InputError("No job ever arrives.", "Give some job a rate above 0.");
  const active = work.filter((_, i) => arrivals[i] > 0);
  const equalWork = active.every((size) => size === active[0]);

  const row = Int32Array.from(options.rows ?? range(traffic.length));

  // With exponential sizes of one mean, interruptions change no mean, and no share of time.
  const needless = law.kind === "exponential" && equalWork && percentiles.length === 0;
  const shares = policy === "balanced-fairness" && !needless;
  return {
    model: "pool",
    policy,
    law,
    identical: options.copies === "identical",
    interruptions: options.interruptions ?? (shares ? DEFAULT_INTERRUPTIONS : 0),
    ...layOut(pool),
    arrivalRate,
    sources: aliasTable(arrivals),
    share: Float64Array.from(arrivals, (rate) => rate / arrivalRate),
    work,
    meanWork: sum(traffic) / arrivalRate,
    equalWork,
    row,
    rows: largest(row) + 1,
    percentiles,
    distribution,
  };
}

function layOut(
  pool: AnyPool,
): Pick<PoolPlan, "rates" | "groupStart" | "sampled" | "memberStart" | "members" | "degree"> {
  const sampled = isRandomPool(pool);
  const groups = sampled ? pool.groups : pool.rates.map((rate) => ({ count: 1, rate }));
  const counts = groups.map(({ count }) => count);
  checkSimulatedServers(sum(counts));
  const groupStart = startsOf(counts);
  const rates = new Float64Array(groupStart[groups.length]);
  for (const [g, { rate }] of groups.entries()) rates.fill(rate, groupStart[g], groupStart[g + 1]);
  const lists = sampled
    ? pool.types.map(({ degree }) => (typeof degree === "number" ? [-1, degree] : degree.flatMap((d, g) => [g, d])))
    : pool.classes.map(({ servers }) => servers);
  const degree = sampled ? pool.types.map((type) => sum([type.degree].flat())) : lists.map(({ length }) => length);
  return {
    rates,
    groupStart,
    sampled,
    memberStart: startsOf(lists.map(({ length }) => length)),
    members: Int32Array.from(lists.flat()),
    degree: Int32Array.from(degree),
  };
}

function startsOf(lengths: readonly number[]): Int32Array {
  const starts = new Int32Array(lengths.length + 1);
  for (const [i, length] of lengths.entries()) starts[i + 1] = starts[i] + length;
  return starts;
}

function checkOptions(policy: Policy, options: PoolSimulationOptions, sources: number): void {
  const { copies = "independent", interruptions, work, rows, percentiles = [], distribution = 0 } = options;
  if (!POLICIES.includes(policy)) {
    throw new InputError(`Unknown policy ${JSON.stringify(policy)}.`, `Give one of ${POLICIES.join(", ")}.`, [
      "policy",
    ]);
  }
  if (copies !== "independent" && copies !== "identical") {
    throw new InputError(`Got ${JSON.stringify(copies)}.`, 'Give "independent" or "identical".', ["copies"]);
  }
  if (interruptions !== undefined) {
    requireNonNegative(interruptions, ["interruptions"]);
    if (policy !== "balanced-fairness") {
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

/** Calls `visit` with each group that a source can use, and the chance that one job draws a given server of it. */
export function forEachReach(plan: PoolPlan, source: number, visit: (group: number, chance: number) => void): void {
  const { members, memberStart, groupStart } = plan;
  for (let m = memberStart[source]; m < memberStart[source + 1]; m += plan.sampled ? 2 : 1) {
    const group = members[m];
    if (!plan.sampled) visit(group, 1);
    else if (group >= 0) visit(group, members[m + 1] / (groupStart[group + 1] - groupStart[group]));
    else for (let g = 0; g < groupStart.length - 1; g++) visit(g, members[m + 1] / plan.rates.length);
  }
}
