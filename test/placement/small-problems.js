// Small random problems. Each is built around one placement, and its limits are set at or near what that one uses,
// so most have a design and most rules bind.
import fc from "fast-check";
import { posePlacement } from "../../scenarios/placement/problem.ts";
import { serversOf } from "../../scenarios/pool/model.ts";
import { range, sum } from "../../src/numeric/arrays.ts";
import { Random } from "../../src/numeric/random.ts";
import { greatestLoad } from "./brute-force.js";

export const problemOf = (scenario) => posePlacement(scenario, serversOf(scenario)).problem;

const defined = (object) => Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));

/** Values come from short lists, so that alike servers and alike jobs turn up. */
export function smallScenario(seed, kind = {}) {
  const { objective = "mean-response-time", policy = "balanced-fairness", rates = [1, 1, 2, 3] } = kind;
  const { writes, workers, profiles, unequalWork, servers: serverCount, jobs: jobCount, often = 0.25, tight } = kind;
  const random = new Random(seed);
  const pick = (...values) => values[random.below(values.length)];
  const sometimes = (value, chance = often) => (random.uniform() < chance ? value() : undefined);
  const names = range(serverCount ?? pick(3, 3, 4)).map((k) => `s${k}`);
  const servers = names.map((name, k) => ({
    name,
    rate: pick(...rates),
    zone: k < 2 ? "ab"[k] : pick("a", "b", "c"),
    workers: workers && pick(1, 2, 4),
  }));
  const closed = sometimes(() => servers.at(-1));
  if (closed) closed[pick("drain", "down")] = true;
  const open = servers.filter((server) => server !== closed);
  const [spread, survive] = [
    sometimes(() => pick("zone", "even"), 1.5 * often),
    sometimes(() => pick("server", "zone"), often / 2),
  ];
  const drawn = (from, count) => random.shuffle([...from]).slice(0, count);
  const apart = (count) =>
    drawn(open, open.length)
      .filter((one, i, all) => all.findIndex(({ zone }) => zone === one.zone) === i)
      .slice(0, count);
  const planted = range(jobCount ?? pick(2, 3, 3, policy === "primary" ? 3 : 4)).map(() =>
    (spread || survive ? apart : drawn.bind(null, open))(survive ? 2 : pick(1, 2, 2)).map(({ name }) => name),
  );

  const hasCurrent = random.uniform() < 0.6;
  const jobs = planted.map((set, j) => {
    const pinned = hasCurrent ? sometimes(() => true, often / 3) : undefined;
    return defined({
      ...{ name: `j${j}`, rate: pick(0.25, 0.25, 0.5, 0.7, 1, 1.5), pinned, group: pick("g", "g", "h") },
      work: unequalWork ? sometimes(() => 0.5) : undefined,
      writeRate: writes ? sometimes(() => pick(0.1, 0.4), 0.6) : undefined,
      size: sometimes(() => pick(0, 2, 1.5)),
      uses: { memory: pick(1, 1, 3) },
      servers: pinned
        ? set
        : hasCurrent
          ? sometimes(() => drawn(names, pick(set.length, set.length, 2)), 0.85)
          : undefined,
      allowed: sometimes(() => [...new Set([...set, pick(...names)])], often / 2),
      replicas: pinned ? undefined : (sometimes(() => ({ min: 1, max: 2 })) ?? set.length),
    });
  });
  const usedOn = (name, amount) => sum(jobs.map((job, j) => (planted[j].includes(name) ? amount(job) : 0)));
  // Now and then a limit is too tight for the planted placement.
  const slack = () => (tight ? pick(0, -1) : pick(0, 0, 0, 0, 0, 1, 1, -1));
  const limit = (key, valueOn) =>
    sometimes(() =>
      open.map((server) =>
        Object.assign(
          server,
          sometimes(() => ({ [key]: valueOn(server.name) }), 0.7),
        ),
      ),
    );
  const [maxFill, reserved] = [sometimes(() => 0.5), pick(0, 0, 1)];
  if (
    limit(
      "storage",
      (name) => Math.max(0, usedOn(name, ({ size = 1 }) => size) + reserved + slack()) / (maxFill ?? 1),
    ) &&
    reserved
  ) {
    for (const server of open) if (server.storage !== undefined) server.reserved = reserved;
  }
  limit("limits", (name) => ({ memory: Math.max(0, usedOn(name, ({ uses }) => uses.memory) + slack()) }));
  limit("maxCopies", (name) => Math.max(0, usedOn(name, () => 1) + slack()));
  limit("minCopies", (name) => Math.max(0, usedOn(name, () => 1) - slack()));
  const added = (amount) =>
    sum(jobs.map((job, j) => amount(job) * planted[j].filter((name) => !job.servers?.includes(name)).length));
  const optimize = defined({
    ...{ search: "placement", objective, effort: 0.01, tolerance: 0, spread, survive, maxFill },
    totalReplicas: sometimes(() => Math.max(1, planted.flat().length + slack())),
    maxPerGroup: sometimes(() =>
      Math.max(
        1,
        ...names.flatMap((name) => ["g", "h"].map((group) => usedOn(name, (job) => Number(job.group === group)))),
      ),
    ),
    maxMoves: sometimes(() => Math.max(0, added(() => 1) + slack())),
    maxMovedSize: sometimes(() => Math.max(0, added(({ size = 1 }) => size) + slack())),
    maxBottleneckLoad: objective === "alpha" ? pick(0.8, 0.95) : sometimes(() => 0.8, often / 2),
  });
  const scenario = { model: "pool", policy, servers: servers.map(defined), jobs, optimize };
  const ratesFor = (factor) =>
    range(profiles).map((p) => ({
      name: `p${p}`,
      rates: Object.fromEntries(jobs.map(({ name, rate }, j) => [name, factor * rate * (1 + ((p + j) % 3))])),
    }));
  const factor =
    pick(0.5, 0.7, 0.75, 0.78, 0.9, 1.05) /
    greatestLoad({ ...scenario, ...(profiles && { profiles: ratesFor(1) }) }, planted, true);
  return {
    ...scenario,
    ...(profiles && { profiles: ratesFor(factor) }),
    jobs: jobs.map((job) =>
      defined({ ...job, rate: factor * job.rate, writeRate: job.writeRate && factor * job.writeRate }),
    ),
  };
}

export function smallScenarios(kind) {
  return fc.noShrink(fc.noBias(fc.nat())).map((seed) => smallScenario(seed, kind));
}
