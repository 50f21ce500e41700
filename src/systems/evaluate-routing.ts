import { requireInteger, requireNonNegative, requirePositive } from "../checks.js";
import { InputError } from "../errors.js";
import { checkServing } from "../policies/check-serving.js";
import { type AnyPolicy, POLICY_NAMES, traitsOf } from "../policies/index.js";
import { checkPool, requireList } from "../pools/check-pool.js";
import type { PoolOptions } from "../pools/evaluation/metrics.js";
import { requireOneOf, settingsOf } from "../pools/evaluation/settings.js";
import { compileLaw, type ServiceLaw } from "../simulation/service-law.js";
import type { RowFigures, Totals } from "./figures.js";
import { measure } from "./measure.js";
import { hasEqualWork, type System } from "./system.js";

const MOST_WORKERS = 100_000;

export interface RoutedServer {
  /** Work done per unit of time, by all its workers. Default: its workers. */
  readonly rate?: number;
  /** How many requests it runs at once. Default 1. */
  readonly workers?: number;
}

export interface RoutedJob {
  /** Reads per unit of time. */
  readonly rate: number;
  /** Mean work of one read. Default 1. */
  readonly work?: number;
  /** Writes per unit of time. Each visits every copy in turn. */
  readonly writeRate?: number;
  /** Mean work of a write at one copy. Default: `work`. */
  readonly writeWork?: number;
  /** The positions of the servers that hold its copies, the primary first. */
  readonly servers: readonly number[];
}

/** A pool with all that decides its delay. */
export interface RoutedPool {
  readonly policy: AnyPolicy;
  readonly servers: readonly RoutedServer[];
  readonly jobs: readonly RoutedJob[];
  /** The law of request sizes, scaled to each job's work. Default exponential. */
  readonly service?: ServiceLaw;
}

export interface RoutingOptions
  extends Pick<PoolOptions, "method" | "distribution" | "seed" | "samplingBudget" | "control"> {
  /** Percentiles of the reads' response time, from 0.001 to 99.9999. */
  readonly percentiles?: readonly number[];
}

/** The figures of an unstable pool are null. Estimates have 95% half-widths under the same keys. */
export interface RoutingMetrics extends Totals {
  readonly stable: boolean;
  readonly exact: boolean;
  readonly method: string;
  /** The most loaded servers, and the jobs whose traffic has to go there. */
  readonly bottleneck: { readonly load: number; readonly servers: readonly number[]; readonly jobs: readonly number[] };
  readonly halfWidth?: Partial<Totals>;
  readonly jobs: readonly RowFigures[];
  readonly servers: readonly {
    readonly utilization: number | null;
    readonly halfWidth?: { readonly utilization: number };
  }[];
  /** Why the estimates may mislead, in plain sentences. */
  readonly notes: readonly string[];
}

/**
 * The steady state of a pool under any routing policy, with workers and writes: exact where a formula holds, and else
 * simulated on the calling thread.
 *
 * @param pool The policy, the servers, and the jobs with the positions of their servers.
 * @param options The percentiles wanted, and the seed and budget of any simulation.
 * @example
 * const servers = [{ workers: 4 }, { workers: 4 }];
 * const jobs = [{ rate: 90, work: 0.03, writeRate: 10, servers: [0, 1] }];
 * const { meanReadTime, percentiles } = evaluateRouting({ policy: "primary", servers, jobs }, { percentiles: [99] });
 * console.log(meanReadTime, percentiles?.[99]);
 */
export function evaluateRouting(pool: RoutedPool, options: RoutingOptions = {}): RoutingMetrics {
  const system = systemOf(pool);
  const { method, percentiles = [], distribution, seed, samplingBudget, control } = options;
  const shared = { method, distribution, seed, samplingBudget, control };
  // The simulator would take these on trust.
  settingsOf(shared, 0);
  const refusal = traitsOf(system.policy).percentiles;
  if (percentiles.length > 0 && "problem" in refusal)
    throw new InputError(refusal.problem, refusal.mend, ["percentiles"]);
  const { rows, doubts, bottleneck, ...totals } = measure(system, { ...shared, percentiles });
  const { load, servers } = bottleneck;
  return { ...totals, bottleneck: { load, servers, jobs: bottleneck.rows }, jobs: rows, notes: doubts };
}

function systemOf(given: RoutedPool): System {
  checkRouted(given);
  const { policy, servers, jobs, service } = given;
  const workers = servers.map((server) => server.workers ?? 1);
  const pool = {
    rates: servers.map(({ rate }, k) => rate ?? workers[k]),
    classes: jobs.map((job) => ({ traffic: job.rate * (job.work ?? 1), servers: job.servers })),
  };
  const rows = jobs.map(({ rate, work = 1 }, index) => ({ rate, work, parts: [{ index, share: 1 }] }));
  const writes = jobs.flatMap(({ work = 1, writeRate = 0, writeWork = work, servers: copies }, row) =>
    writeRate > 0 ? [{ row, rate: writeRate, work: writeWork, servers: copies }] : [],
  );
  try {
    checkPool(pool);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw error.at([error.path[0] === "classes" ? "jobs" : "servers", ...error.path.slice(1)]);
  }
  checkServing(policy, pool, { workers, writes });
  compileLaw(service);
  const system = { policy, pool, workers, rows, writes, service };
  if (traitsOf(policy).takesUnequalWork || hasEqualWork({ ...system, writes: [] })) return system;
  const problem = `The jobs differ in work, and the formulas of ${policy} hold only when all have one mean size.`;
  throw new InputError(problem, "Use simulatePool, or another policy.", ["jobs"]);
}

function checkRouted(pool: RoutedPool): void {
  requireOneOf(pool?.policy, POLICY_NAMES, ["policy"]);
  requireList(pool.servers, 1, ["servers"]);
  requireList(pool.jobs, 1, ["jobs"]);
  for (const [k, server] of pool.servers.entries()) {
    if (typeof server !== "object" || server === null) {
      throw new InputError(`Got ${server}.`, "Give {rate, workers}, or {} for the defaults.", ["servers", k]);
    }
    requireInteger(server.workers ?? 1, 1, MOST_WORKERS, ["servers", k, "workers"]);
    requirePositive(server.rate ?? 1, ["servers", k, "rate"]);
  }
  for (const [j, job] of pool.jobs.entries()) {
    requireNonNegative(job?.rate, ["jobs", j, "rate"]);
    requireNonNegative(job.writeRate ?? 0, ["jobs", j, "writeRate"]);
    for (const key of ["work", "writeWork"] as const) requirePositive(job[key] ?? 1, ["jobs", j, key]);
  }
}
