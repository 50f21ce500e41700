// What a search makes of today's placement: how little it moves, and what it says of the alternatives.
import { describe, expect, it } from "vitest";
import { optimize, optimizeDesign } from "../../index.ts";
import { range, sum } from "../../src/numeric/arrays.ts";
import { Random } from "../../src/numeric/random.ts";
import { expectClose } from "../support/close.js";
import { forSeeds } from "../support/runs.js";
import { dispatchOracle } from "../systems/oracles.js";
import { greatestLoad, keepsRules, objectiveOf, validPlacements } from "./brute-force.js";
import { migration } from "./migrations.js";
import { baselineOf, copiedFor, onRing, pool, QUICK, setsOf, todayOf } from "./support.js";

const EXACT = ["random", "primary", "balanced-fairness", "cancel-on-start"];
const withKeys = (scenario, keys) => ({ ...scenario, optimize: { ...scenario.optimize, ...keys } });
const delayOf = (scenario, sets) => (greatestLoad(scenario, sets) < 1 - 1e-12 ? objectiveOf(scenario, sets) : null);

function expectDelay(actual, expected) {
  if (expected === null) expect(actual).toBeNull();
  else expectClose(actual, expected, 1e-6);
}

describe("a tolerance", () => {
  it.each(EXACT)("gives the design within it that copies least, by brute force, under %s", async (policy) => {
    let saved = 0;
    await forSeeds(6, async (seed) => {
      const [random, tolerance] = [new Random(seed), [0.05, 0.15, 0.4][seed % 3]];
      const job = (j) => ({
        ...{ rate: 0.3 + random.uniform(), size: 1 + random.below(9), replicas: 1 + (j % 2) },
        servers: random.shuffle(["s0", "s1", "s2", "s3"]).slice(0, 1 + (j % 2)),
      });
      const scenario = { ...pool(4, 3, { tolerance, effort: 0.01 }, job), load: undefined, policy };
      const all = validPlacements(scenario).map((sets) => ({
        value: objectiveOf(scenario, sets),
        ...copiedFor(scenario, sets),
      }));
      const least = Math.min(...all.map(({ value }) => value));
      const within = all.filter(({ value }) => value <= least * (1 + tolerance - 1e-9));
      const result = await optimize(scenario, QUICK);
      const value = objectiveOf(scenario, setsOf(result));
      expectClose(result.bestFound.value, least, 1e-6);
      expectClose(result.objective.value, value, 1e-6);
      expect(value).toBeLessThanOrEqual(least * (1 + tolerance + 1e-9));
      expect(result.status).toBe(value > least * (1 + 1e-9) ? "best-found" : "optimal");
      expect(result.design.movedSize).toBeLessThanOrEqual(Math.min(...within.map(({ movedSize }) => movedSize)));
      if (result.design.movedSize < result.bestFound.movedSize) saved++;
    });
    expect(saved).toBeGreaterThan(1);
  });

  it.each([...EXACT, "join-shortest-queue"])("leaves a design alone after rates drift, under %s", async (policy) => {
    const first = await optimizeDesign({ ...pool(5, 14, { effort: 0.02 }), policy, load: 0.3, precision: 0.03 }, QUICK);
    const random = new Random(1);
    const jobs = first.scenario.jobs.map((job) => ({ ...job, rate: job.rate * (0.98 + 0.04 * random.uniform()) }));
    const result = await optimize({ ...first.scenario, jobs }, { ...QUICK, seed: 2 });
    expect(result).toMatchObject({ tolerance: 0.02, design: { moves: [], primaries: [], waves: [] } });
    expect(setsOf(result)).toEqual(setsOf(first.result));
  });

  it.each([
    ["a split, even once proven", "random", {}, 0.02],
    ["a proof under the papers' policies", "balanced-fairness", {}, undefined],
    ["a budget of moves", "random", { maxMoves: 5 }, undefined],
    ["a budget of data", "primary", { maxMovedSize: 5 }, undefined],
  ])("has its default with %s", async (_, policy, keys, tolerance) => {
    const result = await optimize({ ...pool(3, 4, keys, onRing(3)), policy }, QUICK);
    expect([result.proof !== undefined, result.tolerance]).toEqual([true, tolerance]);
  });
});

describe("the order of the rows", () => {
  it.each(EXACT)("changes only the order of the results, under %s", async (policy) => {
    let moved = 0;
    await forSeeds(2, async (seed) => {
      const scenario = migration(seed, { policy, jobs: 6, often: 0.2 }).scenario;
      const random = new Random(seed);
      const [servers, jobs] = [scenario.servers, scenario.jobs].map((rows) => random.shuffle([...rows]));
      const [one, other] = [await optimize(scenario, QUICK), await optimize({ ...scenario, servers, jobs }, QUICK)];
      const rowOf = ({ name }) => one.design.placement.find(({ job }) => job === name);
      expect(other.design.placement).toEqual(jobs.map(rowOf));
      expect(other.design.moves).toEqual(one.design.moves);
      expect(new Set(other.design.primaries)).toEqual(new Set(one.design.primaries));
      expectClose(other.objective.value, one.objective.value);
      moved += one.design.moves.length;
    });
    expect(moved).toBeGreaterThan(0);
  });
});

describe("a search that is stopped", () => {
  /** A signal that is aborted from its so-manyth look on, which is the same point in every run. */
  const stopAfter = (looks) => ({
    get aborted() {
      return looks-- <= 0;
    },
  });

  it.each(EXACT)("keeps the rules and makes no move that gains nothing, under %s", async (policy) => {
    let stopped = 0;
    await forSeeds(10, async (seed) => {
      const scenario = withKeys(migration(seed, { policy, jobs: 9, often: 0.15 }).scenario, {
        tolerance: seed % 2 ? 0 : 0.02,
      });
      const result = await optimize(scenario, { ...QUICK, signal: stopAfter([0, 2, 5, 10, 20][seed % 5]) });
      expect(result.status).not.toBe("infeasible");
      if (keepsRules(scenario, todayOf(scenario)))
        expect(result.objective.value).toBeLessThanOrEqual(objectiveOf(scenario, todayOf(scenario)) * (1 + 1e-9));
      if (!result.design) return;
      if (result.stoppedEarly) stopped++;
      const design = setsOf(result);
      expect(keepsRules(scenario, design)).toBe(true);
      expectClose(result.objective.value, objectiveOf(scenario, design), 1e-6);
      for (const [j, today] of todayOf(scenario).entries()) {
        const undone = design.with(j, today);
        if (design[j].some((name) => !today.includes(name)) && keepsRules(scenario, undone))
          expect(objectiveOf(scenario, undone)).toBeGreaterThan(result.objective.value * (1 + 1e-12));
      }
    });
    expect(stopped).toBeGreaterThan(4);
  });
});

describe("a server that is down", () => {
  const downed = (policy, job = onRing(6)) => {
    const { load: _, ...scenario } = pool(6, 12, { tolerance: 10, effort: 0.01 }, (j) => ({
      rate: 0.1 + j / 100,
      ...job(j),
    }));
    return { ...scenario, policy, servers: scenario.servers.with(0, { ...scenario.servers[0], down: true }) };
  };

  it.each(EXACT)("serves nothing today, and only its copies are made anew, under %s", async (policy) => {
    const scenario = downed(policy);
    const result = await optimize(scenario, QUICK);
    const left = todayOf(scenario).map((set) => set.filter((name) => name !== "s0"));
    expect(baselineOf(result, "current").valid).toBe(false);
    expectClose(baselineOf(result, "current").value, objectiveOf(scenario, left), 1e-6);
    expect(result.design.moves.map(({ from }) => from)).toEqual(Array(4).fill("s0"));
    expect(keepsRules(scenario, setsOf(result))).toBe(true);
  });

  it("leaves today without a figure if it held a job's only copy", async () => {
    const scenario = downed("random", (j) => ({ servers: [`s${j % 6}`], replicas: 1 }));
    const result = await optimize(scenario, QUICK);
    expect(baselineOf(result, "current")).toMatchObject({ value: null, valid: false });
    expect(result.design.moves.map(({ job }) => job).sort()).toEqual(["j0", "j6"]);
  });
});

describe("the baselines", () => {
  it.each(EXACT)("say what they would copy, as the rival's own placement does, under %s", async (policy) => {
    const rivals = new Set();
    await forSeeds(5, async (seed) => {
      const { scenario } = migration(seed, { policy, jobs: 6, often: 0.1 });
      const { result, rival } = await optimizeDesign(scenario, QUICK);
      const sets = todayOf(rival.scenario);
      expect(baselineOf(result, "current")).toMatchObject({ moves: 0, movedSize: 0 });
      expect(baselineOf(result, rival.name)).toMatchObject({
        ...copiedFor(scenario, sets),
        valid: keepsRules(scenario, sets),
      });
      if (rival.name !== "current") expectDelay(baselineOf(result, rival.name).value, delayOf(scenario, sets));
      rivals.add(rival.name);
    });
    expect([...rivals]).toContain("least-loaded greedy");
  });

  it("have no moves where nothing is placed today", async () => {
    const { baselines } = await optimize({ ...pool(3, 4), policy: "random" }, QUICK);
    expect(baselines.map(({ moves }) => moves)).toEqual([undefined, undefined, undefined]);
  });
});

describe("the figures under other policies", () => {
  const today = [["s0", "s1"], ["s0", "s1"], ["s1"]];
  const scenario = {
    model: "pool",
    servers: [1, 2].map((rate, k) => ({ name: `s${k}`, rate, workers: 1 })),
    jobs: [0.7, 0.4, 0.3].map((rate, j) => ({ name: `j${j}`, rate, servers: today[j], replicas: { min: 1, max: 2 } })),
    optimize: { effort: 0.02 },
  };

  it("are those of the formulas, or of a Markov chain, for the design and for today", async () => {
    const result = await optimize({ ...scenario, policy: "random" }, { threads: 0 });
    expect(setsOf(result)).not.toEqual(today);
    const rows = Object.fromEntries(result.otherPolicies.map((row) => [row.policy, row]));
    expect(Object.keys(rows)).toEqual(["random", "primary", "join-shortest-queue", "balanced-fairness"]);
    expect(rows.primary.current).toBeNull();
    for (const [key, sets] of Object.entries({ design: setsOf(result), current: today })) {
      for (const policy of ["random", "primary", "balanced-fairness"])
        expectDelay(rows[policy][key], delayOf({ ...scenario, policy }, sets));
      const policy = "join-shortest-queue";
      const jobs = scenario.jobs.map((job, j) => ({ ...job, servers: sets[j] }));
      const miss = rows[policy][key] - dispatchOracle({ ...scenario, policy, jobs }, 25).readTime();
      expect(Math.abs(miss)).toBeLessThan(2 * (rows[policy].halfWidth?.[key] ?? 1e-4));
    }
  });

  it("are of the worst profile, and leave out with a note a policy that takes no workers", async () => {
    const servers = scenario.servers.map((server) => ({ ...server, workers: 2 }));
    const profiles = [0.1, 0.9].map((rate) => ({ name: `at ${rate}`, rates: { j2: rate } }));
    const busy = { ...scenario, policy: "primary", servers, profiles };
    const result = await optimize(busy, { threads: 0 });
    expect(result.otherPolicies.map(({ policy }) => policy)).not.toContain("balanced-fairness");
    expect(result.notes.join()).toContain("leave out balanced-fairness");
    expectDelay(result.otherPolicies[0].current, delayOf({ ...busy, policy: "random" }, today));
  });
});

describe("the number of copies", () => {
  it.each(["random", "balanced-fairness"])(
    "is small with many writes and large with none, under %s",
    async (policy) => {
      const jobs = range(8).map((j) => ({
        name: `j${j}`,
        ...(j < 4 ? { rate: 0.05, writeRate: 0.3 + j / 100 } : { rate: 0.7 + j / 100 }),
      }));
      const scenario = { ...pool(6, 0, { replicas: { min: 1, max: 4 }, effort: 0.02 }), load: undefined, policy, jobs };
      const result = await optimize(scenario, QUICK);
      const counts = setsOf(result).map(({ length }) => length);
      expect(counts.slice(0, 4)).toEqual([1, 1, 1, 1]);
      expect(sum(counts.slice(4))).toBeGreaterThanOrEqual(8);
      expectClose(result.objective.value, objectiveOf(scenario, setsOf(result)), 1e-6);
      for (const replicas of [1, 2])
        expect((await optimize(withKeys(scenario, { replicas }), QUICK)).objective.value).toBeGreaterThan(
          result.objective.value,
        );
    },
  );
});
