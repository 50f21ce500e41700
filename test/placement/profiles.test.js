import { describe, expect, it } from "vitest";
import { evaluate, optimize, optimizeDesign } from "../../index.ts";
import { range, sum } from "../../src/numeric/arrays.ts";
import { Random } from "../../src/numeric/random.ts";
import { expectClose } from "../support/close.js";
import { forSeeds } from "../support/runs.js";
import { keepsRules, leastObjective, objectiveOf, validPlacements } from "./brute-force.js";
import { replay } from "./replay.js";
import { baselineOf, copiedFor, onRing, pool, QUICK, setsOf, todayOf } from "./support.js";

/** Three servers and four jobs, whose rates are drawn anew for each profile. */
function varying(seed, policy, count) {
  const random = new Random(seed);
  const { load: _, ...scenario } = pool(3, 4, {}, (j) => ({ replicas: j === 0 ? 2 : 1 }));
  const rates = () => Object.fromEntries(scenario.jobs.map(({ name }) => [name, 0.05 + 0.8 * random.uniform() ** 2]));
  return { ...scenario, policy, profiles: range(count).map((p) => ({ name: `p${p}`, rates: rates() })) };
}

describe("one placement for all profiles", () => {
  it.each([
    ["random", 3],
    ["random", 30],
    ["primary", 12],
    ["balanced-fairness", 10],
  ])("is the best for the worst of them, and names it, under %s with %i", async (policy, count) => {
    await forSeeds(2, async (seed) => {
      const scenario = varying(seed, policy, count);
      const result = await optimize(scenario, QUICK);
      const values = scenario.profiles.map((one) => objectiveOf({ ...scenario, profiles: [one] }, setsOf(result)));
      const least = leastObjective(scenario);
      expect([result.status, result.worstProfile]).toEqual(["optimal", `p${values.indexOf(Math.max(...values))}`]);
      for (const value of [result.objective.value, result.objective.bound, result.evaluation.meanResponseTime])
        expectClose(value, least, 1e-6);
      for (const [p, value] of values.entries()) expectClose(result.profiles[p].meanResponseTime, value, 1e-6);
    });
  });

  it("does not exist where each profile alone has one", async () => {
    // Each profile makes another pair of jobs too heavy to share a server.
    const profiles = range(3).map((p) => ({ name: `p${p}`, rates: { [`j${p}`]: 0.01 } }));
    const scenario = { ...pool(2, 3, { replicas: 1 }, () => ({ rate: 0.6 })), load: undefined, policy: "random" };
    for (const one of profiles)
      expect((await optimize({ ...scenario, profiles: [one] }, QUICK)).status).toBe("optimal");
    expect((await optimize({ ...scenario, profiles }, QUICK)).status).toBe("infeasible");
  });
});

describe("the test on unseen profiles", () => {
  it("scores on each half what is best for the other, and for its mean", async () => {
    let worse = 0;
    await forSeeds(4, async (seed) => {
      const scenario = varying(seed, "random", 6);
      const result = await optimize(scenario, QUICK);
      expect(result.holdout).toHaveLength(2);
      for (const [side, fold] of result.holdout.entries()) {
        const [shown, unseen] = [side, 1 - side].map((half) => scenario.profiles.filter((_, p) => p % 2 === half));
        const onUnseen = (sets) => {
          const other = { ...scenario, profiles: unseen };
          return keepsRules(other, sets) ? objectiveOf(other, sets) : null;
        };
        // The folds are searched briefly and with no proof, so any placement near the best will do.
        const bestFor = (profiles) => {
          const own = { ...scenario, profiles };
          const least = leastObjective(own);
          return validPlacements(own).filter((sets) => objectiveOf(own, sets) <= 1.03 * least);
        };
        const means = scenario.jobs.map(({ name }) => [name, sum(shown.map(({ rates }) => rates[name])) / 3]);
        const near = (value) => (value === null ? null : expect.closeTo(value, 6));
        expect(fold).toMatchObject({ shown: 3, unseen: 3, design: near(onUnseen(setsOf(result))) });
        expect(bestFor(shown).map(onUnseen)).toContainEqual(near(fold.searched));
        expect(bestFor([{ rates: Object.fromEntries(means) }]).map(onUnseen)).toContainEqual(near(fold.forMean));
        if ((fold.searched ?? Infinity) > 1.001 * fold.design) worse++;
      }
    });
    expect(worse).toBeGreaterThan(0);
  });

  it("is left out with fewer than five", async () => {
    expect((await optimize(varying(1, "random", 4), QUICK)).holdout).toBeUndefined();
  });
});

describe("layers", () => {
  /** The layers' jobs alternate in the list. One layer fills most of the servers' room, so two would not fit. */
  function layered(policy, keys = {}) {
    const job = (j) => ({ layer: "ab"[j % 2], rate: 0.2 + ((5 * j) % 7) / 10, size: 1 + j, ...onRing(2)(j) });
    const { load: _, servers, ...scenario } = pool(3, 6, { tolerance: 0, ...keys }, job);
    return { ...scenario, policy, servers: servers.map((server) => ({ ...server, maxCopies: 2 })) };
  }
  const alone = (scenario, name) => ({ ...scenario, jobs: scenario.jobs.filter(({ layer }) => layer === name) });

  it.each(["random", "primary", "balanced-fairness"])("each get their own best placement, under %s", async (policy) => {
    const scenario = layered(policy);
    const { result, scenario: design, changes } = await optimizeDesign(scenario, QUICK);
    const least = ["a", "b"].map((name) => leastObjective(alone(scenario, name)));
    expect(result.status).toBe("optimal");
    expect(result.design.placement.map(({ job }) => job)).toEqual(scenario.jobs.map(({ name }) => name));
    expectClose(result.objective.value, sum(least) / 2, 1e-6);
    for (const [l, name] of ["a", "b"].entries()) {
      const [own, sets] = [alone(scenario, name), todayOf(alone(design, name))];
      expect([result.layers[l].name, keepsRules(own, sets)]).toEqual([name, true]);
      for (const value of [result.layers[l].value, objectiveOf(own, sets)]) expectClose(value, least[l], 1e-6);
    }
    expectClose((await evaluate(design, QUICK)).meanResponseTime, Math.max(...least), 1e-6);
    // The layers share the servers' links, but not their room.
    const servers = scenario.servers.map(({ maxCopies: _, ...server }) => server);
    expect(replay({ ...scenario, servers }, result.design, changes).faults).toEqual([]);
  });

  it("add up what a baseline would copy", async () => {
    const scenario = layered("random");
    const [whole, ...parts] = await Promise.all(
      [scenario, alone(scenario, "a"), alone(scenario, "b")].map((one) => optimize(one, QUICK)),
    );
    const greedy = (result) => baselineOf(result, "least-loaded greedy");
    expect(greedy(whole).moves).toBeGreaterThan(0);
    for (const key of ["moves", "movedSize"])
      expect(greedy(whole)[key]).toBe(sum(parts.map((part) => greedy(part)[key])));
    expect(whole.design.movedSize).toBe(copiedFor(scenario, setsOf(whole)).movedSize);
  });

  it("each have the scenario's load", async () => {
    const result = await optimize({ ...layered("random"), load: 0.4 }, QUICK);
    for (const [l, name] of ["a", "b"].entries()) {
      const own = alone(layered("random"), name);
      const factor = (0.4 * 4) / sum(own.jobs.map(({ rate }) => rate));
      const jobs = own.jobs.map((job) => ({ ...job, rate: factor * job.rate }));
      expectClose(result.layers[l].value, leastObjective({ ...own, jobs }), 1e-6);
    }
  });

  it("have no design if one of them has none, which is named", async () => {
    const scenario = layered("random");
    const result = await optimize(
      { ...scenario, jobs: scenario.jobs.with(1, { ...scenario.jobs[1], rate: 9 }) },
      QUICK,
    );
    expect(result).toMatchObject({ status: "infeasible", layers: [{ status: "optimal" }, { status: "infeasible" }] });
    expect(result.notes[0]).toContain("layer b");
  });

  it("with no traffic keep the rules with the fewest moves, and do not count in the mean", async () => {
    const busy = layered("random");
    const scenario = { ...busy, jobs: busy.jobs.map((job) => (job.layer === "b" ? { ...job, rate: 0 } : job)) };
    const { result, scenario: design } = await optimizeDesign(scenario, QUICK);
    const [idle, sets] = [alone(scenario, "b"), todayOf(alone(design, "b"))];
    expectClose(result.objective.value, leastObjective(alone(scenario, "a")), 1e-6);
    expect([result.layers[1].value, keepsRules(idle, sets), copiedFor(idle, sets).moves]).toEqual([null, true, 2]);
  });
});
