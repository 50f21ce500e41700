import { describe, expect, test } from "vitest";
import { compare, evaluate, evaluatePulling, optimize, optimizeDesign, renderReport, simulate } from "../../index.js";
import { expectClose } from "../support/close.js";

const named = (speeds) => speeds.map((rate, k) => ({ name: `w${k + 1}`, rate }));
const scenario = (speeds, strategy, goal) => ({ model: "pulling", servers: named(speeds), strategy, optimize: goal });
const tune = (...parts) => optimize(scenario(...parts), { curves: false });
const figures = (speeds, strategy) => evaluatePulling({ servers: speeds.length, speeds, strategy });
const textOf = async (result) => (await renderReport(result, { charts: false })).markdown;
const list = (length, itemOf) => Array.from({ length }, (_, i) => itemOf(i));
const SPEEDS = [1, 1.1, 0.8];
const BIMODAL = { kind: "bimodal" };
const WINDOW = { kind: "window" };

/** The best objective of the strategies that keep the goal's limits. */
function bestOf(speeds, strategies, { objective = "ratio", exponent = 2, maxBalance = Infinity, minThroughput = 0 }) {
  const values = strategies
    .map((strategy) => figures(speeds, strategy))
    .filter(({ throughput, balance }) => throughput >= minThroughput && balance <= maxBalance)
    .map((found) => (objective === "ratio" ? found.throughput ** exponent / found.balance : found[objective]));
  return objective === "balance" ? Math.min(...values) : Math.max(...values);
}

test("an evaluation gives the Markov chain's figures, the ceiling and each server's part", async () => {
  const result = await evaluate(scenario(SPEEDS, { ...BIMODAL, slow: 0.35 }), { curves: false });
  expect(result).toMatchObject({ servers: 3, speeds: named(SPEEDS) });
  expectClose(result.throughput, 1.6214070956, 1e-6);
  expectClose(result.balance, 1.9809849319, 1e-6);
  expectClose(result.efficiency, result.throughput / 2.9);
  expectClose(result.rateCeiling, 8 / 11);
  expect(result.serverFigures.map(({ meanLead }) => Math.sign(meanLead))).toEqual([1, 1, -1]);
  expectClose(result.serverFigures[2].efficiency, result.throughput / 2.4);
});

describe("tuning unequal servers", () => {
  const speeds = [2, 3, 3, 5];
  const slows = list(99, (i) => ({ ...BIMODAL, slow: 0.004 * (i + 1), fast: 1 }));
  const windows = list(40, (i) => ({ ...WINDOW, rate: 1, size: i + 1 }));

  test.each([
    [{}, "best-found"],
    [{ exponent: 40 }, "best-found"],
    [{ minThroughput: 7.5 }, "optimal"],
    [{ objective: "throughput", maxBalance: 12 }, "optimal"],
    [{ objective: "balance", minThroughput: 7.9 }, "optimal"],
  ])("no slow rate on a grid and no window beats the choice for %j", async (goal, status) => {
    const sign = goal.objective === "balance" ? -1 : 1;
    const bimodal = await tune(speeds, BIMODAL, goal);
    expect(bimodal.status).toBe(status);
    expect(sign * bimodal.objective.value).toBeGreaterThan(sign * bestOf(speeds, slows, goal));
    expect(sign * bimodal.objective.bound).toBeGreaterThanOrEqual(sign * bimodal.objective.value);
    expectClose(bimodal.objective.bound, bimodal.objective.value, 0.01);
    expectClose(bestOf(speeds, [bimodal.design.strategy], goal), bimodal.objective.value);
    const window = await tune(speeds, WINDOW, goal);
    expect(window.status).toBe("optimal");
    expectClose(window.objective.value, bestOf(speeds, windows, goal));
  });

  test("the slow rate sits on its peak, or on its limit", async () => {
    const { design, objective } = await tune(speeds, BIMODAL);
    const near = [1 - 1e-5, 1 + 1e-5].map((factor) => ({ ...design.strategy, slow: factor * design.strategy.slow }));
    expect(bestOf(speeds, near, {})).toBeLessThan(objective.value);
    const capped = await tune(speeds, BIMODAL, { objective: "throughput", maxBalance: 1e5 });
    expectClose(capped.evaluation.balance, 1e5);
    expect(await textOf(capped)).toContain("and at 0.399996 otherwise");
  });

  test("a table is found where the imbalance falls before it rises", async () => {
    const ring = [5, ...list(10, () => 1)];
    const steps = list(12, (from) => ({ kind: "table", from: from - 1, rates: [1, 0.176] }));
    expect(figures(ring, steps[0]).balance).toBeGreaterThan(70);
    const goal = { objective: "throughput", maxBalance: 50, minRate: 0.176 };
    const { status, objective, evaluation } = await tune(ring, { kind: "table" }, goal);
    expect(status).toBe("best-found");
    expectClose(evaluation.balance, 50);
    expect(objective.value).toBeGreaterThanOrEqual(bestOf(ring, steps, goal));
  });

  test("a table keeps its last rate under the ceiling, and is held to the bound for unequal speeds", async () => {
    const short = { kind: "table", from: -1, rates: [1, 0.9] };
    expectClose((await tune(speeds, short)).objective.value, (await tune(speeds, BIMODAL)).objective.value, 1e-8);
    const { objective } = await tune(speeds, short, { objective: "throughput", maxBalance: 0.3 });
    expectClose(objective.bound, (0.3 * 4 * 5) / 3);
    expect(objective.value).toBeLessThan(objective.bound);
  });

  test.each([
    [BIMODAL, { minRate: 0.4 }, /Lower minRate to below 0.4\./],
    [WINDOW, { minThroughput: 8 }, /Throughput stays below 8,/],
    [WINDOW, { maxBalance: 1 }, /No window strategy keeps/],
  ])("%j cannot meet %j", async (strategy, goal, reason) => {
    expect(await tune(speeds, strategy, goal)).toMatchObject({
      status: "infeasible",
      reason: expect.stringMatching(reason),
    });
  });

  test("an interrupted search proves nothing", async () => {
    const result = await optimize(scenario(speeds, WINDOW, { exponent: 9 }), { signal: AbortSignal.abort() });
    expect(result).toMatchObject({ status: "best-found", stoppedEarly: "interrupted", objective: { bound: null } });
  });

  test("the design keeps its servers, and is verified on them", async () => {
    const given = { ...scenario(speeds, WINDOW), simulate: { jobs: 20_000 } };
    const { result, scenario: design } = await optimizeDesign(given, { curves: false, verify: true, threads: 0 });
    expect(design.servers).toEqual(given.servers);
    expectClose(result.verification.laws[1].design.value, result.objective.value, 0.05);
  });

  test.each([BIMODAL, WINDOW, { kind: "table" }])(
    "a list of equal rates is tuned as a count is, for %j",
    async (strategy) => {
      const goal = (speed) => ({ minThroughput: 3.1 * speed });
      const counted = await optimize({ model: "pulling", servers: 4, strategy, optimize: goal(1) }, { curves: false });
      const listed = await tune([2, 2, 2, 2], strategy, goal(2));
      expect(listed).toMatchObject({ status: counted.status, design: counted.design });
      expectClose(listed.objective.bound, 4 * counted.objective.bound);
    },
  );
});

test("a candidate is beaten only by one on the same speeds, in any order", async () => {
  const candidates = [
    { name: "faster", servers: named([2, 4]), strategy: { ...WINDOW, size: 1 } },
    { name: "loose", servers: named([1, 2]), strategy: { ...BIMODAL, slow: 0.3 } },
    { name: "tight", servers: named([2, 1]), strategy: { ...WINDOW, size: 1 } },
  ];
  const result = await compare({ model: "pulling", candidates });
  expect(result.candidates.map(({ beatenBy }) => beatenBy)).toEqual([null, "tight", null]);
  expect(await textOf(result)).toMatch(/\| faster .* 2 to 4 \|/);
});

test("an unstable ring names the fix and its servers, evaluated or simulated", async () => {
  const given = scenario(SPEEDS, { ...BIMODAL, slow: 0.8 });
  for (const result of [await evaluate(given), await simulate(given)]) {
    expect(result).toMatchObject({ stable: false, servers: 3, speeds: given.servers });
    expect(await textOf(result)).toMatch(
      /below 0.7272, or use a window.*fastest server is "w2", and the slowest is "w3"/,
    );
  }
});

test("a report shows each speed with names as text, and nothing that holds only for equal servers", async () => {
  const servers = [
    { name: "<b>*old*", rate: 0.5 },
    { name: "new", count: 3 },
  ];
  const { markdown, charts } = await renderReport(await optimize({ model: "pulling", servers, strategy: BIMODAL }));
  expect(markdown).toMatch(/\| \\<b\\>\\\*old\\\* .*\n\| new-1 and 2 more /);
  expect(markdown).toContain("must stay below **0.5**");
  expect(markdown).not.toMatch(/closed form|Equal servers|another number of servers|NaN|undefined/);
  expect(charts.find(({ file }) => file === "servers.svg").svg).toContain("&lt;b&gt;*old*");
});

test.each([
  [[{ name: "a" }], /^servers: The list has only one server/],
  [[{ name: "a", count: 2 }, { name: "a-2" }], /^servers\[1\].name: The name "a-2" is repeated/],
  [[{ name: "a" }, { name: "b", rate: 0 }], /^servers\[1\].rate: Got 0/],
  [[{ name: "a", count: 1e9 }], /the limit is 100,000/],
  [named(list(5001, (k) => k + 1)), /tuning takes at most 5,000/],
])("a bad list of servers gets a clear error (%#)", (servers, message) =>
  expect(optimize({ model: "pulling", servers, strategy: WINDOW })).rejects.toThrow(message),
);
