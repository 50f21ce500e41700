// Small random problems, and their answers by enumeration. It reads scenarios directly and uses no search code.
import fc from "fast-check";
import { alphaCoefficients, evaluatePool } from "../../index.ts";

function subsets(items) {
  return items.reduce((all, item) => all.flatMap((set) => [set, [...set, item]]), [[]]);
}

const rarely = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, { arbitrary, weight: 1 });
const defined = (object) => Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));

/** Rates come from a few values, so that alike servers, alike jobs and loads of exactly 1 all turn up. */
export function smallScenarios({
  objective = "mean-response-time",
  policy = "balanced-fairness",
  rates = [1, 1, 2, 3],
} = {}) {
  return fc.integer({ min: 3, max: 4 }).chain((count) => {
    const names = Array.from({ length: count }, (_, k) => `s${k}`);
    const server = fc.record({
      rate: fc.constantFrom(...rates),
      zone: fc.constantFrom("a", "b", "c"),
      storage: rarely(fc.integer({ min: 1, max: 5 })),
      drain: rarely(fc.boolean()),
    });
    const job = fc.record({
      rate: fc.constantFrom(0.25, 0.25, 0.5, 0.7, 1, 1.5),
      work: policy === "balanced-fairness" ? rarely(fc.constant(0.5)) : fc.constant(undefined),
      size: rarely(fc.constantFrom(0, 2, 1.5)),
      servers: fc.option(fc.subarray(names, { minLength: 1, maxLength: 2 }), { nil: undefined }),
      allowed: rarely(rarely(fc.subarray(names, { minLength: 2 }))),
      pinned: rarely(rarely(fc.constant(true))),
    });
    const optimize = fc.record({
      replicas: fc.constantFrom(1, 2, 2, { min: 1, max: 2 }),
      totalReplicas: rarely(fc.integer({ min: 4, max: 7 })),
      spread: rarely(fc.constant("zone")),
      maxMoves: rarely(fc.integer({ min: 0, max: 5 })),
      survive: rarely(fc.constantFrom("server", "zone")),
      maxBottleneckLoad: objective === "alpha" ? fc.constantFrom(0.6, 0.8, 0.95) : fc.constant(undefined),
    });
    return fc
      .tuple(
        fc.array(server, { minLength: count, maxLength: count }),
        fc.array(job, { minLength: 2, maxLength: 4 }),
        optimize,
      )
      .map(([servers, jobs, keys]) => ({
        model: "pool",
        policy,
        servers: servers.map((one, k) => defined({ name: names[k], ...one })),
        jobs: jobs.map((one, j) => defined({ name: `j${j}`, ...one, pinned: one.servers && one.pinned })),
        optimize: defined({ search: "placement", objective, effort: 0.05, ...keys }),
      }));
  });
}

function greatestLoad({ servers, jobs }, placement, lost = []) {
  const left = servers.filter((server) => !lost.includes(server));
  const loads = subsets(left).map((set) => {
    const outside = left.filter((server) => !set.includes(server)).map(({ name }) => name);
    const confined = jobs.filter((_, j) => !placement[j].some((name) => outside.includes(name)));
    const traffic = confined.reduce((total, { rate, work = 1 }) => total + rate * work, 0);
    return confined.length ? traffic / set.reduce((total, { rate = 1 }) => total + rate, 0) : 0;
  });
  return Math.max(...loads);
}

function suits({ servers, optimize }, job, set) {
  const chosen = servers.filter(({ name }) => set.includes(name));
  const replicas = job.pinned ? job.servers.length : (job.replicas ?? optimize.replicas);
  return (
    chosen.length === set.length &&
    set.length >= (replicas.min ?? replicas) &&
    set.length <= (replicas.max ?? replicas) &&
    chosen.every(({ name, drain }) => !drain && (job.allowed ?? [name]).includes(name)) &&
    (!job.pinned || set.every((name) => job.servers.includes(name))) &&
    (!optimize.spread || new Set(chosen.map(({ zone }) => zone)).size === set.length)
  );
}

export function keepsRules(scenario, placement) {
  const { servers, jobs, optimize } = scenario;
  const stored = (name) => jobs.reduce((total, { size = 1 }, j) => total + (placement[j].includes(name) ? size : 0), 0);
  const moves = jobs.flatMap((job, j) => placement[j].filter((name) => !job.servers?.includes(name)));
  const domain = (server) => (optimize.survive === "zone" ? server.zone : server.name);
  const losses = optimize.survive ? servers.map((one) => servers.filter((other) => domain(other) === domain(one))) : [];
  return (
    jobs.every((job, j) => suits(scenario, job, placement[j])) &&
    servers.every(({ name, storage = Infinity }) => stored(name) <= storage) &&
    moves.length <= (optimize.maxMoves ?? Infinity) &&
    placement.flat().length <= (optimize.totalReplicas ?? Infinity) &&
    greatestLoad(scenario, placement) <= (optimize.maxBottleneckLoad ?? 1) + 1e-12 &&
    [[], ...losses].every((lost) => greatestLoad(scenario, placement, lost) < 1 - 1e-12)
  );
}

export function objectiveOf({ servers, jobs, policy, optimize }, placement) {
  const classes = jobs.map(({ rate, work = 1 }, j) => ({
    traffic: rate * work,
    servers: placement[j].map((name) => servers.findIndex((server) => server.name === name)),
  }));
  const pool = { rates: servers.map(({ rate = 1 }) => rate), classes };
  if (optimize.objective === "alpha") return alphaCoefficients(pool, optimize.order ?? 2).at(-1);
  const metrics = evaluatePool(pool, { policy });
  if (optimize.objective !== "max-response-time")
    return metrics.meanJobs / jobs.reduce((total, { rate }) => total + rate, 0);
  return Math.max(...jobs.map(({ work = 1 }, j) => work * metrics.classes[j].meanResponseTime));
}

export function validPlacements(scenario) {
  const sets = subsets(scenario.servers.map(({ name }) => name));
  return scenario.jobs
    .map((job) => sets.filter((set) => suits(scenario, job, set)))
    .reduce((heads, choices) => heads.flatMap((head) => choices.map((set) => [...head, set])), [[]])
    .filter((placement) => keepsRules(scenario, placement));
}

/** Infinity when no placement keeps the rules. */
export function leastObjective(scenario) {
  return validPlacements(scenario).reduce((least, one) => Math.min(least, objectiveOf(scenario, one)), Infinity);
}
