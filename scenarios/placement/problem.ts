import type { Goal, PlacementJob, PlacementProblem } from "../../optimizers/placement/problem.js";
import { InputError, type KeyPath, LimitError } from "../../src/errors.js";
import { range, sum } from "../../src/numeric/arrays.js";
import type { AnalyticPolicy } from "../../src/pools/pool.js";
import { formatCount, plural } from "../../src/text.js";
import { hasFormula, requireEqualWork, scaledJobs } from "../pool/model.js";
import type { JobEntry, PoolScenario } from "../pool/schema.js";
import type { ServerList } from "../pool/servers.js";
import { quote } from "../suggest.js";

const PLACEMENT_LIMITS = { servers: 10_000, copies: 2_000_000, pairs: 5e9 } as const;
const DEFAULT_REPLICAS = 2;

/** A placement scenario with its names resolved and its keys checked against each other. */
export function buildPlacementProblem(scenario: PoolScenario, servers: ServerList): PlacementProblem {
  const { optimize = {} } = scenario;
  if (scenario.topology) {
    throw new InputError("A topology has no jobs to place.", 'List the jobs, or use "search: weights".', ["topology"]);
  }
  requireAtMost(servers.count, PLACEMENT_LIMITS.servers, "servers", ["servers"]);
  const entries = scaledJobs(scenario, servers);
  if (entries.every(({ rate }) => rate === 0)) {
    throw new InputError("Every rate is 0, so there is no delay to lower.", "Give some job a rate.", ["jobs"]);
  }
  const policy = policyOf(scenario, entries);
  const jobs = entries.map((job, j) => placementJob(job, j, scenario, servers));
  const copies = sum(jobs.map(({ maxReplicas }) => maxReplicas));
  requireAtMost(Math.min(copies, optimize.totalReplicas ?? copies), PLACEMENT_LIMITS.copies, "copies", ["jobs"]);
  requireAtMost(jobs.length * servers.count, PLACEMENT_LIMITS.pairs, "pairs of a job and a server", ["jobs"]);
  const purpose = optimize.spread ? '"spread: zone"' : optimize.survive === "zone" && '"survive: zone"';
  const zones = purpose ? [...servers.zones(purpose).keys()] : [];
  const zoneIndex = new Map(zones.map((zone, z) => [zone, z]));
  return {
    servers: range(servers.count).map((k) => {
      const { storage = Number.POSITIVE_INFINITY, zone = "", drain = false } = servers.entry(k);
      return { name: servers.name(k), rate: servers.rates[k], storage, zone: zoneIndex.get(zone) ?? 0, drain };
    }),
    zones,
    jobs,
    policy,
    goal: goalOf(scenario, servers),
    spread: optimize.spread !== undefined,
    survive: optimize.survive,
    totalReplicas: optimize.totalReplicas ?? Number.POSITIVE_INFINITY,
    maxMoves: optimize.maxMoves ?? Number.POSITIVE_INFINITY,
    maxBottleneckLoad: optimize.maxBottleneckLoad ?? 1,
  };
}

function requireAtMost(count: number, most: number, noun: string, path: KeyPath): void {
  if (count <= most) return;
  const problem = `A placement search takes at most ${formatCount(most)} ${noun}, and this has ${formatCount(count)}.`;
  throw new LimitError(problem, "Place parts of the pool one by one, or merge the lightest jobs.", path);
}

function policyOf({ policy = "balanced-fairness" }: PoolScenario, jobs: readonly JobEntry[]): AnalyticPolicy {
  if (!hasFormula(policy)) {
    const mend = 'Optimize under "cancel-on-start", the nearest policy that has one, and then simulate the design.';
    throw new InputError(`The policy ${policy} has no formula to search on.`, mend, ["policy"]);
  }
  requireEqualWork(jobs, policy);
  return policy;
}

function goalOf({ optimize = {}, policy }: PoolScenario, servers: ServerList): Goal {
  const { objective = "mean-response-time", order } = optimize;
  if (objective === "alpha") return { name: objective, order: order ?? 2 };
  if (order !== undefined) {
    throw new InputError("Only the objective alpha has an order.", 'Add "objective: alpha", or remove it.', [
      "optimize",
      "order",
    ]);
  }
  const rates = new Set(servers.entries.filter(({ drain }) => !drain).map(({ rate = 1 }) => rate));
  if (objective === "max-response-time" && policy === "cancel-on-start" && rates.size > 1) {
    const problem = "Under cancel-on-start on unequal servers, a job's own response time has no known formula.";
    throw new InputError(problem, "Use mean-response-time, or another policy.", ["optimize", "objective"]);
  }
  return { name: objective };
}

function placementJob(job: JobEntry, position: number, scenario: PoolScenario, servers: ServerList): PlacementJob {
  const { name, rate, work = 1, size = 1, pinned = false } = job;
  const path = ["jobs", position];
  if (job.options) {
    throw new InputError(
      `${quote(name)} has options, which a placement cannot use.`,
      'Use "search: weights", or "allowed".',
      [...path, "options"],
    );
  }
  const current = currentServers(job, servers, [...path, "servers"]);
  const allowed = job.allowed && servers.resolve(job.allowed, [...path, "allowed"]);
  if (allowed?.length === 0) {
    throw new InputError(`${quote(name)} is allowed no server.`, "List some, or remove the key.", [...path, "allowed"]);
  }
  if (pinned && current.length === 0) {
    throw new InputError(`${quote(name)} is pinned, but has no server.`, 'List its "servers", or unpin it.', [
      ...path,
      "pinned",
    ]);
  }
  const given = job.replicas ?? (pinned ? undefined : scenario.optimize?.replicas);
  const replicasPath = job.replicas === undefined ? ["optimize", "replicas"] : [...path, "replicas"];
  const [min, max] = replicaRange(
    given ?? (current.length || Math.min(DEFAULT_REPLICAS, servers.count)),
    servers.count,
    replicasPath,
  );
  if (pinned && (current.length < min || current.length > max)) {
    const problem = `${quote(name)} is pinned to ${plural(current.length, "server")}, which its replicas do not allow.`;
    throw new InputError(problem, "Remove its replicas, or unpin it.", replicasPath);
  }
  const [minReplicas, maxReplicas] = pinned ? [current.length, current.length] : [min, max];
  return { name, traffic: rate * work, work, size, minReplicas, maxReplicas, allowed, pinned, current };
}

function currentServers(job: JobEntry, servers: ServerList, path: KeyPath): number[] {
  try {
    return job.servers?.length ? servers.resolve(job.servers, path) : [];
  } catch (error) {
    if (!(error instanceof InputError) || error.path.length === path.length) throw error;
    throw new InputError(error.problem, `${error.mend} If it has gone, list it with "drain: true".`, error.path);
  }
}

function replicaRange(given: NonNullable<JobEntry["replicas"]>, servers: number, path: KeyPath): [number, number] {
  if (given === "all") return [servers, servers];
  const { min = 1, max = Math.max(min, servers) } = typeof given === "number" ? { min: given, max: given } : given;
  if (min > max) throw new InputError(`The least count, ${min}, is above the greatest, ${max}.`, "Swap them.", path);
  if (min > servers) {
    const problem = `${plural(min, "replica")} need as many servers, but the pool has ${formatCount(servers)}.`;
    throw new InputError(problem, `Ask for at most ${formatCount(servers)}, or add servers.`, path);
  }
  return [min, Math.min(max, servers)];
}
