import type { SplitJob } from "../../optimizers/weights/problem.js";
import { InputError, type KeyPath } from "../../src/errors.js";
import { sum } from "../../src/numeric/arrays.js";
import { formatNumber } from "../../src/text.js";
import { listedJobs, withScaledRates } from "../pool/demand.js";
import { buildPoolModel, jobOptions, serversOf } from "../pool/model.js";
import type { PoolScenario } from "../pool/schema.js";
import type { ServerList } from "../pool/servers.js";
import { type Option, topologyOptions } from "../pool/topology.js";
import type { OptionWeight } from "./result.js";

/** A topology counts as one job, of this name. */
const TOPOLOGY_JOB = "all";
const BOUND_SLACK = 1e-12;

export interface NamedSplit extends SplitJob {
  readonly name: string;
  /** False for a job that lists `servers`. */
  readonly adjustable: boolean;
  readonly current: readonly number[];
}

export interface Splits {
  readonly servers: ServerList;
  readonly jobs: readonly NamedSplit[];
  readonly load: number;
}

export function hasWeights({ topology, jobs }: PoolScenario): boolean {
  return topology ? topology.shape !== "random" : (jobs ?? []).some(({ options }) => options);
}

/** A scenario's jobs, each with its options, their bounds and their current shares. */
export function readSplits(scenario: PoolScenario, seed: number): Splits {
  const { topology } = scenario;
  if (topology?.shape === "random") {
    const problem = "In a random topology every job draws its own servers, so there are no weights to choose.";
    throw new InputError(problem, 'Use another shape, such as "regular" or "edges".', ["topology", "shape"]);
  }
  if (scenario.jobs && !hasWeights(scenario)) {
    const mend = 'Give a job "options", as in "options: [[a, b], [b, c]]", or use "search: placement".';
    throw new InputError("No job has options, so there are no weights to choose.", mend, ["jobs"]);
  }
  const { load } = buildPoolModel(scenario, seed);
  const servers = serversOf(scenario);
  if (load === 0)
    throw new InputError("Every rate is 0, so weights change nothing.", "Give some job a rate.", ["jobs"]);
  if (topology) {
    const split = splitOf(topologyOptions(topology, servers, seed), ["topology", "edges"]);
    return {
      servers,
      load,
      jobs: [{ name: TOPOLOGY_JOB, rate: load * servers.capacity, work: 1, adjustable: true, ...split }],
    };
  }
  const jobs = listedJobs(withScaledRates(scenario, servers)).map((job, j) => {
    const { name, rate, work = 1, options } = job;
    return {
      name,
      rate,
      work,
      adjustable: options !== undefined,
      ...splitOf(jobOptions(job, j, servers), ["jobs", j, "options"]),
    };
  });
  return { servers, load, jobs };
}

function splitOf(given: readonly Option[], path: KeyPath): Pick<NamedSplit, "options" | "current"> {
  const options = given.map(({ servers, min = 0, max = 1 }, o) => {
    if (min <= max) return { servers, min, max };
    throw new InputError(`Its min of ${min} is above its max of ${max}.`, "Swap them, or drop one.", [...path, o]);
  });
  const [least, most] = [sum(options.map(({ min }) => min)), sum(options.map(({ max }) => max))];
  if (least > 1 + BOUND_SLACK || most < 1 - BOUND_SLACK) {
    const [key, total, mend] = least > 1 ? ["min", least, "Lower"] : ["max", most, "Raise"];
    const shown = formatNumber(total) === "1" ? total : formatNumber(total);
    throw new InputError(
      `The shares must sum to 1, but their ${key} bounds sum to ${shown}.`,
      `${mend} some ${key}.`,
      path,
    );
  }
  const total = sum(given.map(({ weight }) => weight));
  return { options, current: given.map(({ weight }) => weight / total) };
}

export function keepsBounds({ jobs }: Splits, shares: readonly number[]): boolean {
  const options = jobs.flatMap((job) => job.options);
  return options.every(({ min, max }, e) => shares[e] >= min - BOUND_SLACK && shares[e] <= max + BOUND_SLACK);
}

/** The scenario with other weights. A topology becomes a list of edges, or one job if its sets are not pairs. */
export function withShares(scenario: PoolScenario, { servers, jobs }: Splits, shares: readonly number[]): PoolScenario {
  let e = 0;
  const weighted = jobs.map(({ options }) =>
    options.map(({ servers: set, min, max }) => ({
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
  const listed = topology.shape === "edges" ? kept : { ...kept, servers: scenario.servers ?? servers.count };
  const [options] = weighted;
  if (options.some((option) => option.servers.length !== 2)) {
    return {
      ...listed,
      servers: listed.servers ?? [...servers.entries],
      jobs: [{ name: TOPOLOGY_JOB, rate: jobs[0].rate, options }],
    };
  }
  const edges = options.map(({ servers: [source, target], ...rest }) => ({ source, target, ...rest }));
  return { ...listed, topology: { shape: "edges", edges } };
}

export function listWeights({ servers, jobs }: Splits, shares: readonly number[]): OptionWeight[] {
  let e = 0;
  return jobs.flatMap(({ name, rate, work, options, current, adjustable }) => {
    const rows = options.map((option, o) => {
      const weight = shares[e++];
      const names = option.servers.map((k) => servers.name(k));
      return { job: name, servers: names, weight, current: current[o], traffic: rate * work * weight };
    });
    return adjustable ? rows : [];
  });
}
