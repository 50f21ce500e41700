// Answers by enumeration. It reads scenarios directly and uses no search code.
import { alphaCoefficients, evaluatePool } from "../../index.ts";
import { splitOracle } from "../systems/oracles.js";

const total = (values) => values.reduce((a, b) => a + b, 0);
const isSplit = ({ policy }) => policy === "random" || policy === "primary";
const over = (used, limit = Infinity) => used > limit * (1 + 1e-9);

function subsets(items) {
  return items.reduce((all, item) => all.flatMap((set) => [set, [...set, item]]), [[]]);
}

function orders(set) {
  return set.length < 2
    ? [set]
    : set.flatMap((first) => orders(set.filter((name) => name !== first)).map((rest) => [first, ...rest]));
}

/** The jobs of each profile, on their servers. */
function profilesOf({ jobs, profiles = [{ rates: {} }] }, placement) {
  return profiles.map(({ rates }) =>
    jobs.map((job, j) => ({ ...job, rate: rates[job.name] ?? job.rate, servers: placement[j] })),
  );
}

function loadOf(scenario, jobs) {
  const { servers } = scenario;
  if (jobs.some((job) => job.servers.length === 0)) return Infinity;
  if (isSplit(scenario)) return splitOracle({ ...scenario, jobs }).load;
  const loads = subsets(servers)
    .slice(1)
    .map((set) => {
      const inside = (name) => set.some((server) => server.name === name);
      const traffic = jobs.map(
        ({ rate, work = 1, writeRate = 0, servers: on }) =>
          work * ((on.every(inside) ? rate : 0) + writeRate * on.filter(inside).length),
      );
      return total(traffic) / total(set.map(({ rate = 1 }) => rate));
    });
  return Math.max(...loads);
}

/** Over all profiles and, with `afterLosses`, after each loss that must be survived too. */
export function greatestLoad(scenario, placement, afterLosses = false) {
  const { servers, optimize } = scenario;
  const domain = (name) => (optimize.survive === "zone" ? servers.find((server) => server.name === name).zone : name);
  const losses = [null, ...(afterLosses && optimize.survive ? servers.map(({ name }) => domain(name)) : [])];
  const left = (lost) => placement.map((set) => set.filter((name) => domain(name) !== lost));
  return Math.max(...losses.flatMap((lost) => profilesOf(scenario, left(lost)).map((jobs) => loadOf(scenario, jobs))));
}

export function keepsSpread({ servers, optimize }, set) {
  const zones = new Set(servers.filter(({ drain, down }) => !drain && !down).map(({ zone }) => zone));
  const counts = [...zones].map(
    (zone) => servers.filter((server) => server.zone === zone && set.includes(server.name)).length,
  );
  return !optimize.spread || Math.max(...counts) - (optimize.spread === "even" ? Math.min(...counts) : 0) <= 1;
}

function suits(scenario, job, set) {
  const { servers, optimize, policy } = scenario;
  const chosen = servers.filter(({ name }) => set.includes(name));
  const replicas = job.pinned ? job.servers.length : (job.replicas ?? optimize.replicas);
  return (
    chosen.length === set.length &&
    set.length >= (replicas.min ?? replicas) &&
    set.length <= (replicas.max ?? replicas) &&
    chosen.every(({ name, drain, down }) => !drain && !down && (job.allowed ?? [name]).includes(name)) &&
    (!job.pinned ||
      set.every((name, i) => (policy === "primary" ? job.servers[i] === name : job.servers.includes(name)))) &&
    keepsSpread(scenario, set)
  );
}

/** By how much a server that holds these jobs is over each of its limits. */
export function excessOn(server, own, { maxFill = 1, maxPerGroup = Infinity }) {
  const { storage = Infinity, reserved = 0, limits = {}, maxCopies = Infinity } = server;
  const beyond = (used, limit) => (over(used, limit) ? used - limit : 0);
  return [
    beyond(total(own.map(({ size = 1 }) => size)), Math.max(0, storage * maxFill - reserved)),
    ...Object.entries(limits).map(([name, limit]) => beyond(total(own.map(({ uses }) => uses?.[name] ?? 0)), limit)),
    beyond(own.length, maxCopies),
    ...["g", "h"].map((group) =>
      beyond(own.filter((job) => job.group === group).length, maxPerGroup[group] ?? maxPerGroup),
    ),
  ];
}

export function keepsRules(scenario, placement) {
  const { servers, jobs, optimize } = scenario;
  const held = ({ name }) => jobs.filter((_, j) => placement[j].includes(name));
  const added = (amount) =>
    total(jobs.map((job, j) => amount(job) * placement[j].filter((name) => !job.servers?.includes(name)).length));
  const mayOverload = optimize.objective === "bottleneck-load" && !optimize.maxBottleneckLoad && !optimize.survive;
  return (
    jobs.every((job, j) => suits(scenario, job, placement[j])) &&
    servers.every(
      (server) =>
        !excessOn(server, held(server), optimize).some(Boolean) && held(server).length >= (server.minCopies ?? 0),
    ) &&
    !over(
      added(() => 1),
      optimize.maxMoves,
    ) &&
    !over(
      added(({ size = 1 }) => size),
      optimize.maxMovedSize,
    ) &&
    !over(placement.flat().length, optimize.totalReplicas) &&
    (mayOverload ||
      (greatestLoad(scenario, placement) <= (optimize.maxBottleneckLoad ?? 1) + 1e-11 &&
        greatestLoad(scenario, placement, true) < 1 - 1e-12))
  );
}

function pooledObjective({ servers, policy, optimize }, jobs) {
  const at = (name) => servers.findIndex((server) => server.name === name);
  const reads = jobs.map(({ rate, work = 1, servers: on }) => ({ traffic: rate * work, servers: on.map(at) }));
  const writes = jobs.flatMap(({ writeRate = 0, work = 1, servers: on }, job) =>
    writeRate ? on.map((name) => ({ job, traffic: writeRate * work, servers: [at(name)] })) : [],
  );
  const pool = { rates: servers.map(({ rate = 1 }) => rate), classes: [...reads, ...writes] };
  if (optimize.objective === "alpha") return alphaCoefficients(pool, optimize.order ?? 2).at(-1);
  if (optimize.objective === "percentile") return evaluatePool(pool, { policy, percentiles: [99] }).percentiles[0];
  const { meanJobs, classes } = evaluatePool(pool, { policy });
  const arrivals = jobs.map(({ rate, writeRate = 0 }) => rate + writeRate);
  if (optimize.objective !== "max-response-time") return meanJobs / total(arrivals);
  const writing = (j) => total(writes.map(({ job }, w) => (job === j ? classes[jobs.length + w].meanJobs : 0)));
  return Math.max(...jobs.map((_, j) => (classes[j].meanJobs + writing(j)) / arrivals[j]));
}

export function objectiveOf(scenario, placement) {
  const { objective = "mean-response-time" } = scenario.optimize;
  if (objective === "bottleneck-load") return greatestLoad(scenario, placement);
  const values = profilesOf(scenario, placement).map((jobs) => {
    if (!isSplit(scenario)) return pooledObjective(scenario, jobs);
    const { mean, times, percentile } = splitOracle({ ...scenario, jobs });
    return objective === "percentile" ? percentile(99) : objective === "max-response-time" ? Math.max(...times) : mean;
  });
  return Math.max(...values);
}

/** Each job's lists that pass a test, in every order under `primary`, and all the placements that they make. */
export function placementsOf(scenario, test) {
  const sets = subsets(scenario.servers.map(({ name }) => name)).slice(1);
  const lists = scenario.policy === "primary" ? sets.flatMap(orders) : sets;
  return scenario.jobs
    .map((job) => lists.filter((set) => test(job, set)))
    .reduce((heads, choices) => heads.flatMap((head) => choices.map((set) => [...head, set])), [[]]);
}

export function validPlacements(scenario) {
  return placementsOf(scenario, (job, set) => suits(scenario, job, set)).filter((placement) =>
    keepsRules(scenario, placement),
  );
}

export function hasDesign(scenario) {
  return placementsOf(scenario, (job, set) => suits(scenario, job, set)).some((one) => keepsRules(scenario, one));
}

/** Infinity when no placement keeps the rules. */
export function leastObjective(scenario) {
  return validPlacements(scenario).reduce((least, one) => Math.min(least, objectiveOf(scenario, one)), Infinity);
}
