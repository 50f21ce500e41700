// Small sizing problems, and their answers by trying every placement on every fleet. It uses no search code.
import { range, sum } from "../../src/numeric/arrays.ts";
import { Random } from "../../src/numeric/random.ts";
import { greatestLoad, keepsRules, objectiveOf, validPlacements } from "../placement/brute-force.js";
import { defined } from "../placement/migrations.js";
import { erlangC, quantile } from "../systems/oracles.js";

const membersOf = ({ count, ...kind }) =>
  count === undefined ? [kind] : range(count.max ?? count).map((i) => ({ ...kind, name: `${kind.name}-${i + 1}` }));
const subsets = (items) => items.reduce((all, item) => all.flatMap((set) => [set, [...set, item]]), [[]]);

/** Every set of servers on offer, cheapest first. Where no job names a server, one set stands for all with its counts. */
function fleetsOf({ servers, jobs }) {
  const named = jobs.some((job) => job.servers || job.allowed);
  const choices = servers.map((kind) => {
    const members = membersOf(kind);
    if (kind.drain || kind.down) return [[]];
    const sets = named ? subsets(members) : range(members.length + 1).map((count) => members.slice(0, count));
    return sets.filter(({ length }) => length >= (kind.count?.max ? (kind.count.min ?? 0) : members.length));
  });
  return choices
    .reduce((heads, sets) => heads.flatMap((head) => sets.map((set) => [...head, ...set])), [[]])
    .filter(({ length }) => length > 0)
    .sort((a, b) => costOf(a) - costOf(b));
}

export const costOf = (fleet) => sum(fleet.map(({ cost = 1 }) => cost));

/** The p90 of the wait, under a fixed split with one profile and unit work. */
function waitOf({ policy, servers, jobs }, placement) {
  const share = (set, name) => (policy === "primary" ? Number(set[0] === name) : set.includes(name) / set.length);
  const queues = servers.map(({ name, workers = 1, rate }) => {
    const reads = sum(jobs.map((job, j) => job.rate * share(placement[j], name)));
    const all = reads + sum(jobs.map(({ writeRate = 0 }, j) => writeRate * placement[j].includes(name)));
    return (t) => reads * erlangC(workers, all / rate) * Math.exp((all - rate) * t);
  });
  return quantile((t) => sum(queues.map((late) => late(t))) / sum(jobs.map(({ rate }) => rate)), 90);
}

const by = (objective) => (scenario, placement) => objectiveOf({ ...scenario, optimize: { objective } }, placement);
const FIGURES = {
  bottleneckLoad: { of: by("bottleneck-load"), limit: (most) => most, most: (limit) => limit },
  meanResponseTime: { of: by("mean-response-time"), limit: (most) => most, most: (limit) => limit },
  percentiles: { of: by("percentile"), limit: (most) => ({ 99: most }), most: (limit) => limit[99] },
  waitPercentiles: { of: waitOf, limit: (most) => ({ 90: most }), most: (limit) => limit[90] },
};

/** A figure in the worst profile and after the worst loss. */
function worstOf(scenario, placement, figure, afterLoss) {
  const domain = (name) => (afterLoss === "zone" ? scenario.servers.find((one) => one.name === name).zone : name);
  const losses = new Set([null, ...(afterLoss ? scenario.servers.map(({ name }) => domain(name)) : [])]);
  const values = [...losses].map((lost) => {
    const left = placement.map((set) => set.filter((name) => domain(name) !== lost));
    return greatestLoad(scenario, left) < 1 - 1e-12 ? FIGURES[figure].of(scenario, left) : Infinity;
  });
  return Math.max(...values);
}

function withCounts(scenario, servers) {
  const jobs = scenario.jobs.map((job) => (job.replicas === "all" ? { ...job, replicas: servers.length } : job));
  return { ...scenario, servers, jobs };
}

function placementsOn(scenario, fleet) {
  const own = withCounts(scenario, fleet);
  const everywhere = own.jobs.map(() => fleet.map(({ name }) => name));
  const isForced = scenario.jobs.every(({ replicas }) => replicas === "all") && scenario.policy !== "primary";
  return isForced ? [everywhere].filter((placement) => keepsRules(own, placement)) : validPlacements(own);
}

function meetsTarget(scenario, placement) {
  const { afterLoss, ...limits } = scenario.target;
  return Object.entries(limits).every(
    ([figure, limit]) => worstOf(scenario, placement, figure, afterLoss) <= FIGURES[figure].most(limit),
  );
}

/** Whether a design, as a scenario with its own servers and lists, solves a problem. */
export function solves(scenario, design) {
  const fleet = design.servers.flatMap(membersOf).filter(({ down }) => !down);
  const [own, placement] = [withCounts(scenario, fleet), design.jobs.map(({ servers }) => servers)];
  return { cost: costOf(fleet), valid: keepsRules(own, placement), met: meetsTarget(own, placement) };
}

/** Infinity if no fleet will do. */
export function leastCost(scenario) {
  const fleet = fleetsOf(scenario).find((servers) =>
    placementsOn(scenario, servers).some((placement) => meetsTarget({ ...scenario, servers }, placement)),
  );
  return fleet ? costOf(fleet) : Infinity;
}

/** The target is just above or below what some placement on some fleet gives, so that it binds. */
export function sizingScenario(seed, kind = {}) {
  const { policy = "random", figures = ["meanResponseTime"], workers, writes, profiles, afterLoss, moving, all } = kind;
  const random = new Random(seed);
  const pick = (...values) => values[random.below(values.length)];
  const sometimes = (value, chance = 0.2) => (random.uniform() < chance ? value() : undefined);
  const sizes = all ? pick([6], [4, 3], [3, 3, 2]) : pick([4], [3, 2], [2, 2], [2, 2, 1], [2, 1, 1]);
  const servers = sizes.map((max, t) =>
    defined({
      ...{ name: "abc"[t], rate: pick(1, 1, 2, 3), cost: pick(undefined, 1, 1.5, 2, 0.1), zone: "xyz"[pick(t, t % 2)] },
      count: max === 1 ? pick(undefined, { max }) : { min: pick(0, 0, 0, 1), max },
      workers: workers && pick(1, 2, 4),
      storage: sometimes(() => pick(2, 3, 4)),
      maxCopies: sometimes(() => pick(1, 2)),
      minCopies: sometimes(() => 1, 0.1),
    }),
  );
  if (moving && sizes.length > 2) sometimes(() => Object.assign(servers[2], { [pick("drain", "down")]: true }));
  const names = servers.flatMap(membersOf).map(({ name }) => name);
  const drawn = (count) => random.shuffle([...names]).slice(0, count);
  const jobs = range(kind.jobs ?? (afterLoss || policy === "primary" ? 2 : 3)).map((j) => {
    const replicas = all ? "all" : afterLoss ? pick(2, 2, { min: 1, max: 3 }) : pick(1, 1, 2, { min: 1, max: 2 });
    const pinned = moving && !afterLoss && sometimes(() => true, 0.1);
    return defined({
      ...{ name: `j${j}`, rate: pick(0.2, 0.4, 0.5, 0.8), size: pick(1, 1, 2), group: "g" },
      work: kind.unequalWork && pick(0.5, 1),
      writeRate: writes && pick(0, 0.1, 0.2),
      ...(pinned
        ? { pinned, servers: [names[random.below(sizes[0])]] }
        : { replicas, servers: moving && drawn(pick(1, 2)) }),
      allowed: all || pinned ? undefined : sometimes(() => drawn(3), 0.1),
    });
  });
  const optimize = defined({
    ...{ search: "servers", effort: 0.2 },
    spread: sometimes(() => pick("zone", "even")),
    maxPerGroup: all ? undefined : sometimes(() => 2, 0.1),
    maxMoves: moving && sometimes(() => pick(1, 2)),
    maxBottleneckLoad: sometimes(() => 0.61, 0.1),
  });
  const scenario = defined({
    ...{ model: "pool", policy, servers, jobs, optimize },
    profiles:
      profiles &&
      range(profiles).map((p) => ({
        name: `p${p}`,
        rates: Object.fromEntries(jobs.map(({ name, rate }) => [name, rate * (0.3 + random.uniform())])),
      })),
  });
  const fleet = pick(
    ...fleetsOf(scenario).filter(({ length }) => length >= (afterLoss ? 3 : 2) && (all || length <= 4)),
  );
  const placements = random.shuffle(fleet ? placementsOn(scenario, fleet) : []).slice(0, 25);
  const limits = figures.map((figure) => {
    const best = Math.min(...placements.map((one) => worstOf({ ...scenario, servers: fleet }, one, figure, afterLoss)));
    const most = best > 1e-6 && best < Infinity ? best * pick(0.97, 1.0001, 1.0001, 1.03, 1.3) : Math.PI;
    return [figure, FIGURES[figure].limit(figure === "bottleneckLoad" ? Math.min(most, 0.99) : most)];
  });
  return { ...scenario, target: defined({ ...Object.fromEntries(limits), afterLoss }) };
}
