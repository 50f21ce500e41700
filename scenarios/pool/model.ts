import { InputError } from "../../src/errors.js";
import { sum } from "../../src/numeric/arrays.js";
import type { AnalyticPolicy, AnyPool, JobClass, Policy } from "../../src/pools/pool.js";
import { indexNames, needed } from "../names.js";
import { quote } from "../suggest.js";
import { randomPool } from "./random-topology.js";
import type { JobEntry, PoolScenario } from "./schema.js";
import { ServerList } from "./servers.js";
import { impliedServers, type Option, topologyOptions } from "./topology.js";

/** One row of a result: a listed job, a topology's class, or a type of a random pool. */
export interface JobRow {
  readonly name: string;
  /** Arrivals per unit of time, after `load` has scaled them. */
  readonly rate: number;
  readonly work: number;
  /** The pool's classes (or its type) that carry the job, with the share of each. */
  readonly parts: readonly { readonly index: number; readonly share: number }[];
}

/** A pool scenario with its names resolved and its traffic scaled. */
export interface PoolModel {
  readonly policy: Policy;
  readonly servers: ServerList;
  readonly jobs: readonly JobRow[];
  readonly pool: AnyPool;
  /** Total traffic over total capacity. */
  readonly load: number;
}

export function serversOf(scenario: PoolScenario): ServerList {
  return new ServerList(needed(scenario.servers ?? impliedServers(scenario.topology), ["servers"], '"servers: 4"'));
}

/** The listed jobs, with distinct names and with their rates scaled to the scenario's `load`. */
export function scaledJobs(scenario: PoolScenario, servers: ServerList): JobEntry[] {
  if (!scenario.jobs && scenario.candidates) {
    const mend = 'Run "compare", or give the scenario jobs or a topology of its own.';
    throw new InputError("This scenario has only candidates.", mend, ["candidates"]);
  }
  const jobs = needed(scenario.jobs, ["jobs"], '"jobs: jobs.csv"');
  const names = jobs.map(({ name }) => name);
  indexNames(names, "job", (i) => ["jobs", i, "name"]);
  if (scenario.load === undefined) return jobs;
  const traffic = sum(jobs.map(({ rate, work = 1 }) => rate * work));
  if (traffic === 0)
    throw new InputError("No load can be reached, as every rate is 0.", "Give some job a rate.", ["load"]);
  const factor = (scenario.load * servers.capacity) / traffic;
  return jobs.map((job) => ({ ...job, rate: job.rate * factor }));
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
      'List its "servers", or let "optimize" place it.',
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
  policy: Policy,
): void {
  const odd = jobs.findIndex(({ work = 1 }) => work !== (jobs[0].work ?? 1));
  if (policy === "balanced-fairness" || odd < 0) return;
  throw new InputError(
    `${quote(jobs[odd].name)} and ${quote(jobs[0].name)} differ in work, but under ${policy} jobs queue in order of ` +
      "arrival, and its formulas hold only when all have one mean size.",
    'Use "policy: balanced-fairness", or the "simulate" command.',
    ["jobs", odd, "work"],
  );
}

/** `seed` draws the graph of a `regular` topology. */
export function buildPoolModel(scenario: PoolScenario, seed: number): PoolModel {
  const { topology, policy = "balanced-fairness" } = scenario;
  if (topology && scenario.jobs)
    throw new InputError("A topology replaces the jobs.", "Keep one of the two.", ["topology"]);
  const servers = serversOf(scenario);
  const { rates, capacity } = servers;
  const whole = (name: string, rate: number, index: number): JobRow => ({
    name,
    rate,
    work: 1,
    parts: [{ index, share: 1 }],
  });

  if (topology) {
    const load = needed(scenario.load, ["load"], '"load: 0.8": a topology has no rates of its own');
    if (topology.shape === "random") {
      const { pool, names } = randomPool(topology, servers, load * capacity);
      return { policy, servers, load, pool, jobs: names.map((name, u) => whole(name, pool.types[u].traffic, u)) };
    }
    const options = topologyOptions(topology, servers, seed);
    const factor = (load * capacity) / sum(options.map(({ weight }) => weight));
    const classes = options.map((option) => ({ traffic: option.weight * factor, servers: option.servers }));
    const jobs = options.map(({ name }, i) => whole(name, classes[i].traffic, i));
    return { policy, servers, load, pool: { rates, classes }, jobs };
  }

  const classes: JobClass[] = [];
  const jobs = scaledJobs(scenario, servers).map((job, position): JobRow => {
    const { name, rate, work = 1 } = job;
    const options = jobOptions(job, position, servers);
    const total = sum(options.map(({ weight }) => weight));
    const parts = options.map((option) => {
      const share = option.weight / total;
      return { index: classes.push({ traffic: rate * work * share, servers: option.servers }) - 1, share };
    });
    return { name, rate, work, parts };
  });
  const load = scenario.load ?? sum(classes.map(({ traffic }) => traffic)) / capacity;
  return { policy, servers, load, pool: { rates, classes }, jobs };
}

export function hasFormula(policy: Policy): policy is AnalyticPolicy {
  return policy === "balanced-fairness" || policy === "cancel-on-complete" || policy === "cancel-on-start";
}

/** Refuses a policy that has no formula. */
export function analyticPolicy(policy: Policy): AnalyticPolicy {
  if (hasFormula(policy)) return policy;
  throw new InputError(`The policy ${policy} has no formula.`, 'Use the "simulate" command.', ["policy"]);
}
