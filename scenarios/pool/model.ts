import { InputError } from "../../src/errors.js";
import { sum } from "../../src/numeric/arrays.js";
import { checkServing, refuseWorkers } from "../../src/policies/check-serving.js";
import { type AnyPolicy, DEFAULT_POLICY, POLICY_NAMES, runsOnOneWorker, traitsOf } from "../../src/policies/index.js";
import { type AnyPool, isRandomPool, type JobClass, trafficOf, type Writes } from "../../src/pools/pool.js";
import { compileLaw } from "../../src/simulation/service-law.js";
import type { Reads, System } from "../../src/systems/system.js";
import { listNames } from "../../src/text.js";
import { needed } from "../names.js";
import { quote } from "../suggest.js";
import { type Demand, demandsOf, listedJobs } from "./demand.js";
import { randomPool } from "./random-topology.js";
import type { JobEntry, PoolScenario } from "./schema.js";
import { ServerList } from "./servers.js";
import { impliedServers, type Option, topologyOptions } from "./topology.js";

/** One row of a result: a listed job, a topology's class, or a type of a random pool. Its rate is after `load`. */
export interface JobRow extends Reads {
  readonly name: string;
}

/** A pool scenario under one profile, with its names resolved and its traffic scaled. */
export interface PoolModel {
  /** The profile's name. */
  readonly profile?: string;
  /** The layer's name, where the models of several layers stand in one list. */
  readonly layer?: string;
  readonly servers: ServerList;
  /** The system's rows. */
  readonly jobs: readonly JobRow[];
  readonly system: System;
  /** Total traffic over total capacity. */
  readonly load: number;
}

/** A scenario's models, one a profile. They are built on demand, as there may be hundreds. */
export interface PoolModels {
  readonly count: number;
  at(profile: number): PoolModel;
}

export function serversOf(scenario: PoolScenario): ServerList {
  return new ServerList(needed(scenario.servers ?? impliedServers(scenario.topology), ["servers"], '"servers: 4"'));
}

/** The scenario's policy, once it is known to take the servers' workers and the law of sizes. */
export function policyOf({ policy = DEFAULT_POLICY, service }: PoolScenario, { entries }: ServerList): AnyPolicy {
  const crowded = entries.findIndex(({ workers = 1 }) => workers > 1);
  if (crowded >= 0 && !runsOnOneWorker(policy)) throw refuseWorkers(policy).at(["servers", crowded, "workers"]);
  compileLaw(service);
  return policy;
}

/** The server sets of the job at `position`: its `options`, or its `servers` as the only one. */
export function jobOptions(job: JobEntry, position: number, servers: ServerList): Option[] {
  const path = ["jobs", position];
  if (job.options && job.servers)
    throw new InputError(`${quote(job.name)} has both servers and options.`, "Keep one.", path);
  if (job.servers?.length)
    return [{ name: job.name, servers: servers.resolve(job.servers, [...path, "servers"]), weight: 1 }];
  if (!job.options) {
    throw new InputError(
      `The job ${quote(job.name)} has no server.`,
      'List its "servers", write "all" there if every server runs it, or let "optimize" place it.',
      path,
    );
  }
  const options = job.options.map((given, o): Option => {
    const option = Array.isArray(given) ? { servers: given } : given;
    const set = servers.resolve(option.servers, [...path, "options", o]);
    return { ...option, name: option.servers.join("+"), servers: set, weight: option.weight ?? 1 };
  });
  if (options.some(({ weight }) => weight > 0)) return options;
  throw new InputError("Every weight is 0.", "Give some option a weight above 0.", [...path, "options"]);
}

/** Refuses jobs of unequal work under a policy whose formulas need one mean size. */
export function requireEqualWork(
  jobs: readonly { readonly name: string; readonly work?: number }[],
  policy: AnyPolicy,
): void {
  const odd = jobs.findIndex(({ work = 1 }) => work !== (jobs[0].work ?? 1));
  if (traitsOf(policy).takesUnequalWork || odd < 0) return;
  const others = POLICY_NAMES.filter((name) => traitsOf(name).takesUnequalWork);
  throw new InputError(
    `${quote(jobs[odd].name)} and ${quote(jobs[0].name)} differ in work, but under ${policy} jobs queue in order of ` +
      "arrival, and its formulas hold only when all have one mean size.",
    `Use the "simulate" command, or a policy that takes unequal work: ${listNames(others)}.`,
    ["jobs", odd, "work"],
  );
}

/** For a scenario of one layer. `seed` draws the graph of a `regular` topology. */
export function buildPoolModels(scenario: PoolScenario, seed: number): PoolModels {
  const { topology, service } = scenario;
  if (topology && scenario.jobs)
    throw new InputError("A topology replaces the jobs.", "Keep one of the two.", ["topology"]);
  if (topology && scenario.profiles)
    throw new InputError("A topology has no jobs for a profile to give rates to.", "List the jobs instead.", [
      "profiles",
    ]);
  const servers = serversOf(scenario);
  const policy = policyOf(scenario, servers);
  const assemble = (pool: AnyPool, jobs: JobRow[], writes: Writes[], load?: number): PoolModel => {
    const workers = isRandomPool(pool) ? servers.entries.map((entry) => entry.workers ?? 1) : servers.workers;
    const written = writes.map(({ rate, work, servers: copies }) => rate * work * copies.length);
    const system = { policy, pool, workers, rows: jobs, writes, service };
    return { servers, jobs, system, load: load ?? (sum(trafficOf(pool)) + sum(written)) / servers.capacity };
  };
  if (topology) {
    const load = needed(scenario.load, ["load"], '"load: 0.8": a topology has no rates of its own');
    const { pool, names } = topologyPool(topology, servers, load * servers.capacity, seed);
    checkServing(policy, pool, {});
    const jobs = trafficOf(pool).map((rate, index) => ({
      name: names[index],
      rate,
      work: 1,
      parts: [{ index, share: 1 }],
    }));
    return { count: 1, at: () => assemble(pool, jobs, [], load) };
  }
  const entries = listedJobs(scenario);
  const options = entries.map((job, j) => jobOptions(job, j, servers));
  const demands = demandsOf(scenario, servers);
  return {
    count: demands.length,
    at: (profile) => {
      const { classes, jobs, writes } = listedPool(entries, options, demands[profile], servers);
      const model = assemble(
        { rates: servers.rates, classes },
        jobs,
        writes,
        // Traffic whose servers are all down is left out.
        scenario.profiles || servers.anyDown ? undefined : scenario.load,
      );
      return { ...model, profile: demands[profile].name };
    },
  };
}

/** The model of a scenario without profiles, or else that of its first. */
export function buildPoolModel(scenario: PoolScenario, seed: number): PoolModel {
  return buildPoolModels(scenario, seed).at(0);
}

function topologyPool(
  topology: NonNullable<PoolScenario["topology"]>,
  servers: ServerList,
  traffic: number,
  seed: number,
): { pool: AnyPool; names: string[] } {
  const down = servers.entries.findIndex((entry) => entry.down);
  if (down >= 0) {
    throw new InputError("A topology uses all of its servers.", 'Remove "down", and ask for "include.failures".', [
      "servers",
      down,
      "down",
    ]);
  }
  if (topology.shape === "random") return randomPool(topology, servers, traffic);
  const options = topologyOptions(topology, servers, seed);
  const factor = traffic / sum(options.map(({ weight }) => weight));
  const classes = options.map((option) => ({ traffic: option.weight * factor, servers: option.servers }));
  return { pool: { rates: servers.rates, classes }, names: options.map(({ name }) => name) };
}

const WHOLE = [1];

/** As behind a health check, an option whose servers are all down leaves its share to the others. */
function sharesOf(options: readonly Option[], isUp: readonly boolean[]): number[] {
  const left = options.map(({ weight }, o) => (isUp[o] || !isUp.includes(true) ? weight : 0));
  const weights = sum(left) > 0 ? left : isUp.map(Number);
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/** A write goes to every server of every option, since each holds the job's data. */
function listedPool(
  entries: readonly JobEntry[],
  options: readonly (readonly Option[])[],
  demand: Demand,
  servers: ServerList,
): { classes: JobClass[]; jobs: JobRow[]; writes: Writes[] } {
  const [classes, writes] = [[] as JobClass[], [] as Writes[]];
  const jobs = entries.map(({ name, work = 1, writeWork = work }, row): JobRow => {
    const own = options[row];
    const isUp = own.map((option) => !servers.anyDown || option.servers.some((k) => !servers.entry(k).down));
    const served = isUp.includes(true);
    const rate = served ? demand.reads[row] : 0;
    const shares = own.length === 1 ? WHOLE : sharesOf(own, isUp);
    const parts = own.map((option, o) => {
      const share = shares[o];
      return {
        index: classes.push({ traffic: rate * work * share, servers: servers.serving(option.servers) }) - 1,
        share,
      };
    });
    if (served && demand.writes[row] > 0) {
      const copies = own.length === 1 ? own[0].servers : [...new Set(own.flatMap((option) => option.servers))];
      writes.push({ row, rate: demand.writes[row], work: writeWork, servers: servers.serving(copies) });
    }
    return { name, rate, work, parts };
  });
  return { classes, jobs, writes };
}
