// The jobs' rates in each profile, scaled to the scenario's load.
import { InputError } from "../../src/errors.js";
import { largest, sum } from "../../src/numeric/arrays.js";
import { indexNames, lookUp, needed } from "../names.js";
import type { JobEntry, PoolScenario } from "./schema.js";
import type { ServerList } from "./servers.js";

/** Reads and writes per unit of time, by job. A scenario without profiles has one, with no name. */
export interface Demand {
  readonly name?: string;
  readonly reads: Float64Array;
  readonly writes: Float64Array;
}

const DEFAULT_REPLICAS = 2;

export function listedJobs(scenario: PoolScenario): JobEntry[] {
  if (!scenario.jobs && scenario.candidates) {
    const mend = 'Run "compare", or give the scenario jobs or a topology of its own.';
    throw new InputError("This scenario has only candidates.", mend, ["candidates"]);
  }
  return needed(scenario.jobs, ["jobs"], '"jobs: jobs.csv"');
}

/** The copies that a job is to have, as given or by default. */
export function wantedReplicas(
  job: JobEntry,
  { optimize }: PoolScenario,
  servers: number,
): NonNullable<JobEntry["replicas"]> {
  const given = job.replicas ?? (job.pinned ? undefined : optimize?.replicas);
  return given ?? (job.servers?.length || Math.min(DEFAULT_REPLICAS, servers));
}

/** The copies that a write counts for in a load: those that the job has now or, with none, its fewest. */
function copiesOf(job: JobEntry, scenario: PoolScenario, servers: ServerList): number {
  const held = job.servers ?? [...new Set(job.options?.flatMap((one) => (Array.isArray(one) ? one : one.servers)))];
  if (held.length > 0) return servers.anyDown ? servers.serving(servers.resolve(held, ["jobs"])).length : held.length;
  const wanted = wantedReplicas(job, scenario, servers.count);
  return typeof wanted === "number" ? wanted : wanted === "all" ? servers.count : (wanted.min ?? 1);
}

/** As given, in the order of the profiles. */
function givenDemands(scenario: PoolScenario): Demand[] {
  const jobs = listedJobs(scenario);
  const index = indexNames(
    jobs.map(({ name }) => name),
    "job",
    (i) => ["jobs", i, "name"],
  );
  const own = { reads: new Float64Array(jobs.length), writes: new Float64Array(jobs.length) };
  for (const [j, { rate, writeRate = 0 }] of jobs.entries()) [own.reads[j], own.writes[j]] = [rate, writeRate];
  const { profiles } = scenario;
  if (!profiles) return [own];
  indexNames(
    profiles.map(({ name }) => name),
    "profile",
    (p) => ["profiles", p, "name"],
  );
  return profiles.map((profile, p) => {
    const replaced = (rates: Float64Array, key: "rates" | "writeRates"): Float64Array => {
      const given = profile[key];
      const copy = given ? rates.slice() : rates;
      for (const name in given)
        copy[index.get(name) ?? lookUp(index, name, "job", ["profiles", p, key, name])] = given[name];
      return copy;
    };
    return { name: profile.name, reads: replaced(own.reads, "rates"), writes: replaced(own.writes, "writeRates") };
  });
}

function factorFor(scenario: PoolScenario, servers: ServerList, demands: readonly Demand[]): number {
  if (scenario.load === undefined) return 1;
  const jobs = listedJobs(scenario);
  const written = jobs.map((job, j) =>
    demands.some(({ writes }) => writes[j] > 0)
      ? (job.writeWork ?? job.work ?? 1) * copiesOf(job, scenario, servers)
      : 0,
  );
  // Sorting makes the sum, to its last bit, the same for any order of the rows.
  const traffic = largest(
    demands.map(({ reads, writes }) =>
      sum(reads.map((rate, j) => rate * (jobs[j].work ?? 1) + writes[j] * written[j]).sort()),
    ),
  );
  if (traffic === 0)
    throw new InputError("No load can be reached, as every rate is 0.", "Give some job a rate.", ["load"]);
  return (scenario.load * servers.capacity) / traffic;
}

/** One factor scales all profiles, so that the heaviest has the scenario's `load`. */
export function demandsOf(scenario: PoolScenario, servers: ServerList): Demand[] {
  const demands = givenDemands(scenario);
  const factor = factorFor(scenario, servers, demands);
  if (factor === 1) return demands;
  const scaled = (rates: Float64Array): Float64Array => rates.map((rate) => rate * factor);
  return demands.map(({ reads, writes, ...rest }) => ({ ...rest, reads: scaled(reads), writes: scaled(writes) }));
}

export function hasWrites({ jobs = [], profiles = [] }: PoolScenario): boolean {
  return (
    jobs.some(({ writeRate }) => writeRate) ||
    profiles.some(({ writeRates = {} }) => Object.values(writeRates).some(Boolean))
  );
}

/** The same traffic with no `load`, which then no longer depends on the copies or the servers. */
export function withScaledRates(scenario: PoolScenario, servers: ServerList): PoolScenario {
  const { load, ...rest } = scenario;
  if (load === undefined) return scenario;
  const factor = factorFor(scenario, servers, givenDemands(scenario));
  const scaled = (rates: Record<string, number>): Record<string, number> =>
    Object.fromEntries(Object.entries(rates).map(([name, rate]) => [name, rate * factor]));
  const jobs = listedJobs(scenario).map((job) => ({
    ...job,
    rate: job.rate * factor,
    ...(job.writeRate && { writeRate: job.writeRate * factor }),
  }));
  const profiles = scenario.profiles?.map(({ name, rates, writeRates }) => ({
    name,
    ...(rates && { rates: scaled(rates) }),
    ...(writeRates && { writeRates: scaled(writeRates) }),
  }));
  return { ...rest, jobs, ...(profiles && { profiles }) };
}

export function hasLayers({ jobs }: PoolScenario): boolean {
  return jobs?.some(({ layer }) => layer !== undefined) ?? false;
}
