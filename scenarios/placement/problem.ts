import { goalOf } from "../../optimizers/placement/goals/index.js";
import {
  type Demand,
  meanDemand,
  type PlacementJob,
  type PlacementProblem,
  type PlacementServer,
} from "../../optimizers/placement/problem.js";
import { InputError, type KeyPath, LimitError } from "../../src/errors.js";
import { range, sum } from "../../src/numeric/arrays.js";
import { inverse } from "../../src/systems/reorder.js";
import { formatCount, plural } from "../../src/text.js";
import { inNameOrder } from "../names.js";
import { demandsOf, listedJobs, wantedReplicas } from "../pool/demand.js";
import { policyOf, requireEqualWork } from "../pool/model.js";
import { objectiveOf } from "../pool/objective.js";
import type { JobEntry, PoolScenario } from "../pool/schema.js";
import type { ServerList } from "../pool/servers.js";
import { quote } from "../suggest.js";
import { checkObjective } from "./check-objective.js";

export const PLACEMENT_LIMITS = { servers: 10_000, copies: 2_000_000, pairs: 5e9 } as const;

/** A problem lists jobs and servers by name, so that the order of a table's rows changes nothing. */
export interface PosedProblem {
  readonly problem: PlacementProblem;
  /** For each of the problem's jobs, its position in the scenario. A pinned job whose servers are all down has none. */
  readonly rows: readonly number[];
  /** For each of the problem's servers, its position among the scenario's. */
  readonly serverRows: readonly number[];
}

/** A placement scenario of one layer, with its names resolved and its keys checked against each other. */
export function posePlacement(scenario: PoolScenario, list: ServerList): PosedProblem {
  const { optimize = {}, service, sizeUnit } = scenario;
  if (scenario.topology) {
    throw new InputError("A topology has no jobs to place.", 'List the jobs, or use "search: weights".', ["topology"]);
  }
  requireAtMost(list.count, PLACEMENT_LIMITS.servers, "servers", ["servers"]);
  const [entries, given, policy] = [listedJobs(scenario), demandsOf(scenario, list), policyOf(scenario, list)];
  requireEqualWork(entries, policy);
  const serverRows = inNameOrder(range(list.count).map((k) => list.name(k)));
  const reader = new JobReader(scenario, list, inverse(serverRows));
  const read = entries.map((job, j) => reader.read(job, j));
  const rows = inNameOrder(entries.map(({ name }) => name)).filter((j) => read[j].maxReplicas > 0);
  const jobs = rows.map((j) => read[j]);
  const demands = given.map(({ reads, writes }): Demand => ({ reads: pick(reads, rows), writes: pick(writes, rows) }));
  const typical = meanDemand(demands);
  if (sum(typical.reads) + sum(typical.writes) === 0) {
    throw new InputError("Every rate is 0, so there is no delay to lower.", "Give some job a rate.", ["jobs"]);
  }

  const purpose = optimize.spread ? `"spread: ${optimize.spread}"` : optimize.survive === "zone" && '"survive: zone"';
  const zoned = purpose || list.entries.every(({ zone, down }) => zone !== undefined || down);
  const zones = zoned ? [...list.zones(purpose || "").keys()].sort() : [];
  const servers = serverRows.map((k): PlacementServer => {
    const { count: _, zone, ...keys } = list.entry(k);
    const position = zones.indexOf(zone ?? "");
    return {
      ...keys,
      name: list.name(k),
      rate: list.rates[k],
      workers: list.workers[k],
      zone: position < 0 ? zones.length : position,
    };
  });
  const room = sum(servers.map(({ maxCopies = Number.POSITIVE_INFINITY }) => maxCopies));
  const copies = Math.min(sum(jobs.map(({ maxReplicas }) => maxReplicas)), optimize.totalReplicas ?? room, room);
  requireAtMost(copies, PLACEMENT_LIMITS.copies, "copies", ["jobs"]);
  requireAtMost(jobs.length * list.count, PLACEMENT_LIMITS.pairs, "pairs of a job and a server", ["jobs"]);
  const goal = objectiveOf(scenario);
  const settings = { ...optimize, sizeUnit, mayOverload: goalOf(goal).mayOverload };
  const problem = { servers, zones, jobs, demands, typical, policy, service, goal, settings };
  checkObjective(problem);
  return { problem, rows, serverRows };
}

function pick(values: Float64Array, rows: readonly number[]): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let j = 0; j < rows.length; j++) picked[j] = values[rows[j]];
  return picked;
}

function requireAtMost(count: number, most: number, noun: string, path: KeyPath): void {
  if (count <= most) return;
  const problem = `A placement search takes at most ${formatCount(most)} ${noun}, and this has ${formatCount(count)}.`;
  throw new LimitError(
    problem,
    "Place parts of the pool one by one, merge the lightest jobs, or set totalReplicas.",
    path,
  );
}

const NOWHERE: readonly number[] = [];

class JobReader {
  private readonly lists = new Map<string, readonly number[]>();
  private readonly usable: number;

  /** `serverAt` gives each of the scenario's servers its position in the problem. */
  constructor(
    private readonly scenario: PoolScenario,
    private readonly servers: ServerList,
    private readonly serverAt: readonly number[],
  ) {
    this.usable = sum(servers.entries.map(({ count = 1, drain, down }) => (drain || down ? 0 : count)));
  }

  read(job: JobEntry, position: number): PlacementJob {
    const { name, work = 1, writeWork = work, size = 1, pinned, options, uses, group } = job;
    const at = (key: string): KeyPath => ["jobs", position, key];
    if (options)
      throw new InputError(
        `${quote(name)} has options, which a placement cannot use.`,
        'Use "search: weights", or "allowed".',
        at("options"),
      );
    const listed = this.currentOf(job, at("servers"));
    const allowed = job.allowed && this.shared(job.allowed, at("allowed"));
    if (allowed?.length === 0)
      throw new InputError(`${quote(name)} is allowed no server.`, "List some, or remove the key.", at("allowed"));
    if (pinned && listed.length === 0)
      throw new InputError(
        `${quote(name)} is pinned, but has no server.`,
        'List its "servers", or unpin it.',
        at("pinned"),
      );
    const path = job.replicas === undefined ? ["optimize", "replicas"] : at("replicas");
    const [min, max] = this.rangeOf(wantedReplicas(job, this.scenario, this.servers.count), allowed?.length, path);
    if (pinned && job.replicas !== "all" && (listed.length < min || listed.length > max)) {
      const problem = `${quote(name)} is pinned to ${plural(listed.length, "server")}, which its replicas do not allow.`;
      throw new InputError(problem, "Remove its replicas, or unpin it.", path);
    }
    const counted = pinned ? listed.filter((k) => !this.servers.entry(k).down) : listed;
    const current = counted.length > 0 ? counted.map((k) => this.serverAt[k]) : NOWHERE;
    const [minReplicas, maxReplicas] = pinned ? [current.length, current.length] : [min, max];
    return {
      name,
      work,
      writeWork,
      size,
      minReplicas,
      maxReplicas,
      current,
      allowed,
      pinned,
      uses,
      group,
      partial: counted.length < listed.length,
    };
  }

  private currentOf(job: JobEntry, path: KeyPath): readonly number[] {
    try {
      return job.servers?.length ? this.servers.resolve(job.servers, path) : NOWHERE;
    } catch (error) {
      if (!(error instanceof InputError) || error.path.length === path.length) throw error;
      throw new InputError(error.problem, `${error.mend} If it has gone, list it with "down: true".`, error.path);
    }
  }

  /** Jobs with the same list get one array, so that they count as one kind. */
  private shared(names: readonly string[], path: KeyPath): readonly number[] {
    const key = JSON.stringify(names);
    const list =
      this.lists.get(key) ??
      this.servers
        .resolve(names, path)
        .map((k) => this.serverAt[k])
        .sort((a, b) => a - b);
    this.lists.set(key, list);
    return list;
  }

  private rangeOf(
    given: NonNullable<JobEntry["replicas"]>,
    allowed: number | undefined,
    path: KeyPath,
  ): [number, number] {
    const servers = this.servers.count;
    const wanted = given === "all" ? Math.max(1, Math.min(this.usable, allowed ?? servers)) : given;
    const { min = 1, max = Math.max(min, servers) } =
      typeof wanted === "number" ? { min: wanted, max: wanted } : wanted;
    if (min > max) throw new InputError(`The least count, ${min}, is above the greatest, ${max}.`, "Swap them.", path);
    if (min > servers) {
      const problem = `${plural(min, "replica")} need as many servers, but the pool has ${formatCount(servers)}.`;
      throw new InputError(problem, `Ask for at most ${formatCount(servers)}, or add servers.`, path);
    }
    return [min, Math.min(max, servers)];
  }
}
