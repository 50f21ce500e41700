import type { Demand, SplitJob } from "../../optimizers/weights/problem.js";
import { InputError } from "../../src/errors.js";
import { largest } from "../../src/numeric/arrays.js";
import { demandsOf, listedJobs } from "../pool/demand.js";
import { buildPoolModel, jobOptions } from "../pool/model.js";
import type { PoolScenario } from "../pool/schema.js";
import type { ServerList } from "../pool/servers.js";
import { topologyOptions } from "../pool/topology.js";
import { type Bounded, boundedOptions } from "./bounds.js";
import type { OptionWeight } from "./result.js";

/** A topology counts as one job, of this name. */
const TOPOLOGY_JOB = "all";

export interface NamedSplit extends Omit<SplitJob, "options">, Bounded {
  readonly name: string;
  /** False for a job that lists `servers`. */
  readonly adjustable: boolean;
}

export interface Splits {
  readonly servers: ServerList;
  readonly jobs: readonly NamedSplit[];
}

export interface LayerSplits extends Splits {
  readonly demands: readonly Demand[];
}

export function hasWeights({ topology, jobs }: PoolScenario): boolean {
  return topology ? topology.shape !== "random" : (jobs ?? []).some(({ options }) => options);
}

export function requireWeights(scenario: PoolScenario): void {
  if (scenario.topology?.shape === "random") {
    const problem = "In a random topology every job draws its own servers, so there are no weights to choose.";
    throw new InputError(problem, 'Use another shape, such as "regular" or "edges".', ["topology", "shape"]);
  }
  if (scenario.jobs && !hasWeights(scenario)) {
    const mend = 'Give a job "options", as in "options: [[a, b], [b, c]]", or use "search: placement".';
    throw new InputError("No job has options, so there are no weights to choose.", mend, ["jobs"]);
  }
}

/** The jobs of one layer, each with its options, their bounds and their current shares, and its rates in each profile. */
export function readSplits(scenario: PoolScenario, seed: number): LayerSplits {
  const { load, servers } = buildPoolModel(scenario, seed);
  if (scenario.topology && scenario.topology.shape !== "random") {
    const bounded = boundedOptions(topologyOptions(scenario.topology, servers, seed), ["topology", "edges"]);
    const rate = load * servers.capacity;
    return {
      servers,
      jobs: [{ name: TOPOLOGY_JOB, rate, work: 1, writeWork: 1, copies: [], adjustable: true, ...bounded }],
      demands: [{ reads: Float64Array.of(rate), writes: Float64Array.of(0) }],
    };
  }
  const demands = demandsOf(scenario, servers);
  const jobs = listedJobs(scenario).map((job, j): NamedSplit => {
    const { name, work = 1, writeWork = work, options } = job;
    const allowed = options && job.allowed && new Set(servers.resolve(job.allowed, ["jobs", j, "allowed"]));
    const given = jobOptions(job, j, servers);
    const written = demands.some(({ writes }) => writes[j] > 0);
    return {
      ...{ name, work, writeWork, adjustable: options !== undefined },
      rate: largest(demands.map(({ reads }) => reads[j])),
      copies: written ? servers.serving([...new Set(given.flatMap((option) => option.servers))]) : [],
      ...boundedOptions(given, ["jobs", j, "options"], allowed),
    };
  });
  return { servers, jobs, demands };
}

/** The scenario with other weights. A topology becomes a list of edges, or one job if its sets are not pairs. */
export function withShares(scenario: PoolScenario, { servers, jobs }: Splits, shares: readonly number[]): PoolScenario {
  let e = 0;
  const weighted = jobs.map(({ listed }) =>
    listed.map(({ servers: set, min, max }) => ({
      servers: set.map((k) => servers.name(k)),
      weight: shares[e++],
      ...(min > 0 && { min }),
      ...(max < 1 && { max }),
    })),
  );
  const { topology, candidates: _, ...kept } = scenario;
  if (!topology) {
    return { ...kept, jobs: scenario.jobs?.map((job, j) => (job.options ? { ...job, options: weighted[j] } : job)) };
  }
  const named = topology.shape === "edges" ? kept : { ...kept, servers: scenario.servers ?? servers.count };
  const [options] = weighted;
  if (options.some((option) => option.servers.length !== 2)) {
    return {
      ...named,
      servers: named.servers ?? [...servers.entries],
      jobs: [{ name: TOPOLOGY_JOB, rate: jobs[0].rate, options }],
    };
  }
  const edges = options.map(({ servers: [source, target], ...rest }) => ({ source, target, ...rest }));
  return { ...named, topology: { shape: "edges", edges } };
}

/** `rates` are the jobs' reads in some profile. By default each job is at its most. */
export function listWeights(
  { servers, jobs }: Splits,
  shares: readonly number[],
  rates?: readonly number[],
): OptionWeight[] {
  let e = 0;
  return jobs.flatMap(({ name, rate, work, options, current, adjustable }, j) => {
    const rows = options.map((option, o) => {
      const weight = shares[e++];
      const names = option.servers.map((k) => servers.name(k));
      return { job: name, servers: names, weight, current: current[o], traffic: (rates?.[j] ?? rate) * work * weight };
    });
    return adjustable ? rows : [];
  });
}
