import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { evaluate, optimize, optimizeDesign, renderReport } from "../../index.ts";
import { range, sum } from "../../src/numeric/arrays.js";
import { expectClose } from "../support/close.js";
import { keepsRules, objectiveOf } from "./brute-force.js";
import { smallScenarios } from "./small-problems.js";
import { baselineOf, onRing, pool, QUICK, setsOf } from "./support.js";

describe("the baselines", () => {
  it("are the heuristics as defined", async () => {
    const scenario = {
      model: "pool",
      servers: [1, 1, 2].map((rate, k) => ({ name: `s${k}`, rate })),
      jobs: [0.2, 0.9, 0.5].map((rate, j) => ({ name: `j${j}`, rate })),
      optimize: { replicas: 2 },
    };
    const result = await optimize(scenario, QUICK);
    const named = (sets) => sets.map((set) => set.map((k) => `s${k}`));
    // By hand: j1 takes s2 (0.45) and s0 (0.9), j2 takes s1 (0.5) and s2 (0.7), and j0 takes s1 (0.7) and s2 (0.8).
    expectClose(
      baselineOf(result, "least-loaded greedy").value,
      objectiveOf(
        scenario,
        named([
          [1, 2],
          [0, 2],
          [1, 2],
        ]),
      ),
    );
    expectClose(
      baselineOf(result, "round-robin").value,
      objectiveOf(
        scenario,
        named([
          [0, 1],
          [1, 2],
          [2, 0],
        ]),
      ),
    );
  });

  it("have no value when they are unstable, and say so", async () => {
    const result = await optimize({ ...pool(6, 8, {}, onRing(2)), load: 0.8 }, QUICK);
    expect(baselineOf(result, "current")).toMatchObject({ value: null, valid: false });
    expect(baselineOf(result, "current").note).toContain("stability");
    expect(result.evaluation.stable).toBe(true);
  });
});

describe("a search too large for a proof", () => {
  it.each([
    ["exact costs", pool(9, 30)],
    ["sampled costs", pool(16, 40)],
    ["the model alone", pool(104, 300, { replicas: 3 })],
    ["the worst job's delay", pool(9, 30, { objective: "max-response-time" })],
    ["cancel-on-start", { ...pool(8, 30), policy: "cancel-on-start" }],
  ])("beats every baseline on %s, and stays above its bound", async (_, scenario) => {
    const result = await optimize(scenario, QUICK);
    expect(result.status).toBe("best-found");
    for (const { value } of result.baselines) expect(result.objective.value).toBeLessThan(value ?? Infinity);
    expect(result.objective.bound).toBeGreaterThan(0.3 * result.objective.value);
    expect(result.objective.bound).toBeLessThan(result.objective.value);
  });

  it.each(["random", "primary"])("comes close to the square-root rule's bound under %s", async (policy) => {
    const scenario = { ...pool(8, 120), policy };
    const rates = scenario.servers.map(({ rate }) => rate);
    // The least delay of single queues that may share the traffic in any way.
    const [capacity, roots] = [sum(rates), sum(rates.map(Math.sqrt))];
    const least = (roots ** 2 / (0.3 * capacity) - rates.length) / (0.7 * capacity);
    const { objective } = await optimize(scenario, QUICK);
    expectClose(objective.bound, least, 1e-6);
    expect(objective.value).toBeGreaterThanOrEqual(objective.bound);
    expect(objective.value).toBeLessThan(1.002 * least);
  });

  it("keeps every rule at once, from a placement that breaks them", async () => {
    const keys = { replicas: { min: 2, max: 3 }, totalReplicas: 52, spread: "zone", survive: "server", maxMoves: 30 };
    const job = (j) => ({
      ...onRing(9)(j),
      size: 1 + (j % 3),
      pinned: j === 20,
      ...(j === 5 && { allowed: ["s1", "s2", "s3"] }),
    });
    const { load: _, ...scenario } = pool(9, 24, keys, job);
    scenario.servers = scenario.servers.map((server, k) => ({ ...server, storage: 14, drain: k === 0 }));
    scenario.jobs = scenario.jobs.map((one) => ({ ...one, rate: 1.8 * one.rate }));
    const result = await optimize(scenario, QUICK);
    expect(baselineOf(result, "current").valid).toBe(false);
    expect(keepsRules(scenario, setsOf(result))).toBe(true);
  });

  it("returns a design that evaluates to the reported figures, and the same one for the same seed", async () => {
    const { result, scenario } = await optimizeDesign(pool(8, 20), QUICK);
    expect((await evaluate(scenario)).meanResponseTime).toBe(result.objective.value);
    expect((await optimize(pool(8, 20), QUICK)).design).toEqual(result.design);
  });

  it("shows uniform sampling on equal servers only", async () => {
    const equal = await optimize({ ...pool(8, 20), servers: 8 }, QUICK);
    const sampling = await evaluate({ model: "pool", servers: 8, load: 0.7, topology: { shape: "random", degree: 2 } });
    expectClose(equal.uniformSampling.value, sampling.meanResponseTime);
    expect((await optimize(pool(8, 20), QUICK)).uniformSampling).toBeUndefined();
  });

  it("says when it was cut short, and still returns a valid design", async () => {
    const result = await optimize(pool(12, 60, { effort: 50 }), { ...QUICK, signal: AbortSignal.abort() });
    expect(result).toMatchObject({ status: "best-found", stoppedEarly: "interrupted", evaluation: { stable: true } });
  });
});

describe("the objective alpha", () => {
  const scenario = {
    model: "pool",
    servers: [
      { name: "slow", count: 2 },
      { name: "fast", rate: 4 },
    ],
    jobs: range(4).map((j) => ({ name: `j${j}`, rate: 0.95 })),
    optimize: { objective: "alpha", replicas: 1 },
  };

  it("caps the bottleneck halfway between the least reachable and 1", async () => {
    // With one copy each, some server has load 0.95 however the jobs are placed.
    expectClose((await optimize(scenario, QUICK)).cap.load, 0.975);
  });

  it("says whether the cap binds", async () => {
    const jobs = range(8).map((j) => ({ name: `j${j}`, rate: 0.45 }));
    const capped = (maxBottleneckLoad) =>
      optimize({ ...scenario, jobs, optimize: { ...scenario.optimize, maxBottleneckLoad } }, QUICK);
    const [tight, loose] = [await capped(0.7), await capped(0.99)];
    expect([tight.cap.binds, loose.cap.binds]).toEqual([true, false]);
    expect(tight.evaluation.bottleneck.load).toBeLessThanOrEqual(0.7);
    expect((await renderReport(tight, { charts: false })).markdown).toContain("The cap binds");
  });
});

describe("the moves", () => {
  it("lead from the current placement to the design, and none can be taken back for free", async () => {
    const leads = async (scenario) => {
      const result = await optimize(scenario, QUICK);
      fc.pre(result.design !== null);
      const design = setsOf(result);
      const sets = new Map(scenario.jobs.map(({ name, servers }) => [name, new Set(servers)]));
      for (const { job, from, to } of result.design.moves) {
        expect(sets.get(job).has(to)).toBe(false);
        if (to !== null) sets.get(job).add(to);
        if (from !== null) expect(sets.get(job).delete(from)).toBe(true);
        const undone = design.map((set, j) =>
          `j${j}` === job ? [...set, from].filter((k) => k !== to && k !== null) : set,
        );
        if (keepsRules(scenario, undone)) expect(objectiveOf(scenario, undone)).toBeGreaterThan(result.objective.value);
      }
      expect([...sets.values()]).toEqual(design.map((set) => new Set(set)));
    };
    await fc.assert(fc.asyncProperty(smallScenarios(), leads), { numRuns: 25 });
  });

  it("are none when the current placement is a mirror image of the best", async () => {
    const first = await optimizeDesign({ ...pool(4, 5), servers: 4 }, QUICK);
    const jobs = first.scenario.jobs.map((job) => ({ ...job, servers: job.servers.map((name) => `${5 - name}`) }));
    expect((await optimize({ ...first.scenario, jobs }, QUICK)).design.moves).toEqual([]);
  });

  const chain = (storage) => ({
    model: "pool",
    servers: ["a", "b", "c"].map((name) => ({ name, storage: storage[name] })),
    jobs: [
      { name: "x", rate: 0.5, servers: ["a"], allowed: ["b"] },
      { name: "y", rate: 0.1, servers: ["b"], allowed: [storage.c ? "c" : "a"] },
    ],
  });

  it("wait for room", async () => {
    const { design } = await optimize(chain({ a: 1, b: 1, c: 1 }), QUICK);
    expect(design.moves).toEqual([
      { job: "y", from: "b", to: "c", wave: 1 },
      { job: "x", from: "a", to: "b", wave: 2 },
    ]);
  });

  it("are marked where no order has room", async () => {
    const { design, notes } = await optimize(chain({ a: 1, b: 1, c: 0 }), QUICK);
    expect(design.moves.map(({ overfills }) => overfills)).toEqual([true, undefined]);
    expect(notes.join()).toContain("spare room");
  });

  it("come with the delay after each, the best first", async () => {
    const scenario = pool(8, 24, { maxMoves: 6 }, onRing(8));
    const { moveCurve, design, objective } = await optimize(scenario, { threads: 0 });
    const [{ job, from, to }] = design.moves;
    const jobs = scenario.jobs.map((one) =>
      one.name === job ? { ...one, servers: one.servers.map((k) => (k === from ? to : k)) } : one,
    );
    expectClose(moveCurve[1].value, (await evaluate({ ...scenario, jobs })).meanResponseTime);
    expect(moveCurve.at(-1)).toEqual({ moves: 6, movedSize: 6, value: objective.value });
    expect(moveCurve[0].value - moveCurve[1].value).toBeGreaterThan(moveCurve[5].value - moveCurve[6].value);
  });
});
