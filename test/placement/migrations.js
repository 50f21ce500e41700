// Random migrations. Each is built around one valid design, with limits at or near what that design or today's
// placement uses, so that servers are full and some are over a limit today.
import { range, sum } from "../../src/numeric/arrays.ts";
import { Random } from "../../src/numeric/random.ts";
import { greatestLoad, keepsSpread } from "./brute-force.js";

export const defined = (object) =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));

export function migration(seed, { policy = "random", jobs: jobCount, writes, often = 0.35 } = {}) {
  const random = new Random(seed);
  const pick = (...values) => values[random.below(values.length)];
  const sometimes = (value, chance = often) => (random.uniform() < chance ? value() : undefined);
  const drawn = (from, count) => random.shuffle([...from]).slice(0, count);
  const zones = pick(2, 3, 3);
  const servers = range(pick(4, 5, 6, 7)).map((k) => ({ name: `s${k}`, rate: pick(1, 1, 2), zone: `z${k % zones}` }));
  for (const server of drawn(servers, servers.length > 5 ? pick(0, 1, 2) : pick(0, 1)))
    server[pick("drain", "down")] = true;
  const names = servers.map(({ name }) => name);
  const open = servers.filter(({ drain, down }) => !drain && !down);
  const spread = sometimes(() => pick("zone", "even"), 0.6);
  const spreadOver = (among, count) => {
    for (let tries = 1; ; tries++) {
      const set = drawn(among, Math.max(1, count - Math.floor(tries / 30))).map(({ name }) => name);
      if (keepsSpread({ servers, optimize: { spread } }, set)) return set;
    }
  };
  const design = range(jobCount ?? pick(4, 6, 9, 12)).map(() => spreadOver(open, pick(1, 2, 2, 3)));
  const jobs = design.map((set, j) => {
    const pinned = sometimes(() => true, 0.05);
    const count = pick(set.length, set.length, set.length, 1, 2, 3, 4);
    const today = pick(
      () => drawn(names, count),
      () => spreadOver(servers, count),
      () => spreadOver(open, count),
      () => drawn(set, set.length),
    );
    return defined({
      ...{ name: `j${j}`, rate: pick(0.3, 0.5, 1, 1.5), pinned, group: pick("g", "h") },
      ...{ size: pick(1, 1, 1, 2, 0.5, 0), uses: { memory: pick(0, 1, 3) } },
      writeRate: writes ? sometimes(() => 0.1) : undefined,
      servers: pinned ? set : sometimes(today, 0.95),
      allowed: sometimes(() => [...new Set([...set, ...drawn(names, 2)])], often / 2),
      replicas: pinned ? undefined : (sometimes(() => ({ min: Math.min(2, set.length), max: 3 })) ?? set.length),
    });
  });
  const current = jobs.map(({ servers = [] }) => servers);
  const usedOn = (sets, name, amount) => sum(jobs.map((job, j) => (sets[j].includes(name) ? amount(job) : 0)));
  const most = (name, amount) =>
    Math.max(usedOn(design, name, amount), pick(0, 1, 1) * usedOn(current, name, amount)) + pick(0, 0, 1, 2);
  const [maxFill, reserved] = [sometimes(() => 0.5), sometimes(() => 1)];
  const limits = [
    (name) => defined({ storage: (most(name, ({ size }) => size) + (reserved ?? 0)) / (maxFill ?? 1), reserved }),
    (name) => ({ limits: { memory: most(name, ({ uses }) => uses.memory) } }),
    (name) => ({ maxCopies: most(name, () => 1) }),
    (name) => ({ minCopies: Math.max(0, usedOn(design, name, () => 1) - pick(0, 0, 1)) }),
  ];
  for (const limit of limits) sometimes(() => open.map((server) => Object.assign(server, limit(server.name))));
  const added = (amount) =>
    sum(jobs.map((job, j) => amount(job) * design[j].filter((name) => !current[j].includes(name)).length));
  const ofGroups = names.flatMap((name) =>
    ["g", "h"].map((group) => usedOn(design, name, (job) => Number(job.group === group))),
  );
  const optimize = defined({
    ...{ effort: 0.01, spread, maxFill, movesPerServer: pick(1, undefined, undefined, 5) },
    maxPerGroup: sometimes(() => Math.max(...ofGroups)),
    totalReplicas: sometimes(() => design.flat().length + pick(0, 1), often / 2),
    maxMoves: sometimes(() => added(() => 1) + pick(0, 1), often / 2),
    maxMovedSize: sometimes(() => added(({ size }) => size) + pick(0, 1), often / 2),
  });
  const scenario = { model: "pool", policy, servers, jobs, optimize };
  const factor =
    pick(0.4, 0.6) / greatestLoad({ ...scenario, policy: policy === "primary" ? policy : "random" }, design);
  for (const job of jobs) for (const key of ["rate", "writeRate"]) if (key in job) job[key] *= factor;
  return { scenario, design };
}

/**
 * A migration in which the jobs trade places among servers that are full, beside one empty server. Chance alone seldom
 * blocks every move while leaving room to park a copy.
 */
export function gridlock(seed, options) {
  const { scenario, design } = migration(seed, options);
  const free = range(design.length).filter((j) => !scenario.jobs[j].pinned);
  const jobs = scenario.jobs.map((job, j) =>
    job.pinned ? job : { ...job, servers: design[free[(free.indexOf(j) + 1) % free.length]] },
  );
  const { zone } = scenario.servers.find(({ drain, down }) => !drain && !down);
  const servers = [
    ...scenario.servers.map((one) => ({ ...one, maxCopies: design.filter((set) => set.includes(one.name)).length })),
    { name: "spare", zone },
  ];
  const added = jobs.flatMap((job, j) => design[j].filter((name) => !job.servers.includes(name)).map(() => job.size));
  const { maxMoves, maxMovedSize } = scenario.optimize;
  const optimize = defined({
    ...scenario.optimize,
    maxMoves: maxMoves === undefined ? undefined : added.length + (seed % 2),
    maxMovedSize: maxMovedSize === undefined ? undefined : sum(added) + (seed % 2),
  });
  return { scenario: { ...scenario, servers, jobs, optimize }, design };
}
