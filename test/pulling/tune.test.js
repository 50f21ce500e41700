import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compare, evaluate, evaluatePulling, optimize, optimizeDesign, renderReport } from "../../index.js";
import { expectClose } from "../support/close.js";
import { poolwright, scratch } from "../support/command.js";

const scenario = (servers, strategy, goal) => ({
  model: "pulling",
  servers,
  strategy,
  ...(goal && { optimize: goal }),
});
const tune = (...parts) => optimize(scenario(...parts), { curves: false });
const BIMODAL = { kind: "bimodal" };
const WINDOW = { kind: "window" };
const TABLE = { kind: "table", from: -1, rates: [1, 0.9, 0.5, 0.3, 0.2] };
const ratioOf = (servers, strategy, exponent) => {
  const { throughput, balance } = evaluatePulling({ servers, strategy });
  return throughput ** exponent / balance;
};

describe("the paper's results", () => {
  test("Example 1 is reproduced, beside the other strategies", async () => {
    const { status, design, evaluation, baselines, betterKind } = await tune(5, BIMODAL);
    expect(status).toBe("optimal");
    expect(design.strategy.slow).toBeCloseTo(0.3513, 3);
    expect(evaluation.throughput).toBeCloseTo(2.903, 3);
    expect(evaluation.balance).toBeCloseTo(3.5798, 3);
    expect(baselines.map(({ value }) => value.toFixed(3))).toEqual(["2.924", "3.472", "3.472"]);
    expect(betterKind.strategy).toEqual({ kind: "window", rate: 1, size: 1 });
  });

  test.each([
    [2, 0.774, 0.632, 1.052, 0.613],
    [4, 0.718, 0.526, 1.135, 0.822],
    [6, 0.702, 0.5, 1.17, 0.883],
    [8, 0.696, 0.489, 1.191, 0.913],
    [10, 0.692, 0.482, 1.201, 0.93],
    [12, 0.689, 0.478, 1.21, 0.943],
    [14, 0.687, 0.475, 1.216, 0.951],
    [16, 0.685, 0.472, 1.217, 0.957],
    [18, 0.685, 0.471, 1.222, 0.962],
    [20, 0.684, 0.47, 1.226, 0.966],
  ])("Table 1 is reproduced for %i servers", async (servers, ...printed) => {
    const { survey } = await evaluate(scenario(servers, { kind: "proportional" }));
    const [proportional, bimodal] = survey.atProportional.settings;
    const found = [
      proportional.throughput / servers,
      bimodal.strategy.slow,
      bimodal.balance / servers,
      proportional.balance / servers,
    ];
    for (const [i, value] of found.entries()) expect(Math.abs(value - printed[i])).toBeLessThan(0.004);
  });
});

describe("tuning", () => {
  test.each([2, 7, 1000])("no slow rate on a grid and no window beats the choice for %i servers", async (servers) => {
    for (const exponent of [1.1, 2, 7, 30]) {
      const slows = Array.from({ length: 199 }, (_, i) => ({ kind: "bimodal", slow: (i + 1) / 200, fast: 1 }));
      const windows = Array.from({ length: 80 }, (_, i) => ({ kind: "window", rate: 1, size: i + 1 }));
      for (const strategies of [slows, windows]) {
        const best = Math.max(...strategies.map((strategy) => ratioOf(servers, strategy, exponent)));
        const { objective } = await tune(servers, { kind: strategies[0].kind }, { exponent });
        expect(objective.value / best).toBeGreaterThan(1 - 1e-12);
        expect(objective.value / best).toBeLessThan(1.01);
      }
    }
  });

  test("no random table beats the tuned one or its bound", async () => {
    const shares = fc.array(fc.double({ min: 0, max: 0.99, noNaN: true }), { minLength: 3, maxLength: 3 });
    for (const [servers, from, minRate, exponent] of [
      [2, -2, 0.1, 2],
      [5, -1, 0.1, 3],
      [9, 0, 0.4, 5],
      [30, -1, 0.2, 1.5],
    ]) {
      const { objective } = await tune(servers, { kind: "table", from, rates: [1, 1, 1, 1] }, { minRate, exponent });
      expect(objective.bound).toBeGreaterThanOrEqual(objective.value);
      const property = fc.property(shares, (drawn) => {
        const rates = [1, ...drawn.map((share) => minRate + share * (1 - minRate)).sort((a, b) => b - a)];
        return ratioOf(servers, { kind: "table", from, rates }, exponent) <= objective.value * (1 + 1e-9);
      });
      fc.assert(property, { numRuns: 40 });
    }
  });

  test("a table keeps its length and floor", async () => {
    const { design, objective, baselines } = await tune(5, TABLE, { minRate: 0.1 });
    expect(design.strategy).toEqual({ kind: "table", from: -1, rates: [1, 1, 0.1, 0.1, 0.1] });
    expect(objective.value).toBeGreaterThan(3.3382);
    expect(baselines.find(({ name }) => name === "best window").note).toBe("breaks minRate");
  });

  test("a table that meets the bound on all tables is proven best", async () => {
    const { status, objective } = await tune(5, TABLE, { objective: "throughput", maxBalance: 2, minRate: 0.1 });
    expect(status).toBe("optimal");
    expectClose(objective.value, (2 * 5 * 0.9) / 4);
  });

  test.each([BIMODAL, TABLE, { kind: "table" }])("limits bind exactly for %j", async (strategy) => {
    const capped = await tune(8, strategy, { objective: "throughput", maxBalance: 16 });
    expect(capped.evaluation.balance).toBeLessThanOrEqual(16 * (1 + 1e-12));
    expectClose(capped.evaluation.balance, 16);
    const floored = await tune(8, strategy, { objective: "balance", minThroughput: capped.objective.value });
    expectClose(floored.objective.value, 16, 1e-8);
    expectClose((await tune(8, strategy, { minThroughput: 7 })).evaluation.throughput, 7);
  });

  test("a window that meets its limit exactly is taken", async () => {
    expect((await tune(3, WINDOW, { objective: "throughput", maxBalance: 1.2 })).design.strategy.size).toBe(1);
    expect((await tune(4, WINDOW, { objective: "balance", minThroughput: 3.2 })).design.strategy.size).toBe(3);
  });

  test.each([
    [BIMODAL, { objective: "balance", minThroughput: 5 }, "throughput", 5],
    [BIMODAL, { objective: "throughput", maxBalance: 0 }, "balance", 0],
    [WINDOW, { objective: "throughput", maxBalance: 2 }, "balance", 20 / 9],
    [WINDOW, { maxBalance: 3, minThroughput: 3 }, "balance", 360 / 91],
    [{ kind: "table", rates: [1, 0.5] }, { objective: "throughput", maxBalance: 2 }, "balance", 20 / 9],
  ])("%j cannot meet %j, and the nearest value is given", async (strategy, goal, name, value) => {
    const result = await tune(5, strategy, goal);
    expect(result).toMatchObject({ status: "infeasible", design: null, evaluation: null, nearest: { name } });
    expectClose(result.nearest.value, value);
  });

  test("an optimum on the edge is reported as such", async () => {
    expect(await tune(5, BIMODAL, { exponent: 1 })).toMatchObject({
      status: "best-found",
      edge: "lower",
      cutOff: true,
    });
    const floored = await tune(5, BIMODAL, { exponent: 0.5, minRate: 0.2 });
    expect(floored).toMatchObject({ status: "optimal", edge: "lower", design: { strategy: { slow: 0.2 } } });
    expect((await renderReport(floored)).markdown).toContain("lower edge");
  });

  test("a ratio too large for a number is still tuned", async () => {
    const { design, objective, notes } = await tune(100_000, BIMODAL, { exponent: 99 });
    expectClose(design.strategy.slow, 0.98, 1e-6);
    expect(objective.value).toBeNull();
    expect(notes[0]).toMatch(/out of the range/);
  });

  test("an interrupted search returns a table within the limits", async () => {
    const goal = { objective: "throughput", maxBalance: 9, minRate: 0.1 };
    const result = await optimize(scenario(5, TABLE, goal), { signal: AbortSignal.abort() });
    expect(result).toMatchObject({ status: "best-found", stoppedEarly: "interrupted" });
    expect(result.evaluation.balance).toBeLessThanOrEqual(9);
  });

  test("the design evaluates to the reported figures", async () => {
    const { result, scenario: design } = await optimizeDesign(scenario(6, { kind: "table" }, { minRate: 0.3 }));
    expect((await evaluate(design)).ratio).toBe(result.evaluation.ratio);
    expect(result.byServers.find(({ servers }) => servers === 6).choice.strategy).toEqual(design.strategy);
  });

  test.each([
    [{ kind: "proportional" }, {}, /nothing to tune/],
    [WINDOW, { minRate: 0.1 }, /optimize.minRate/],
    [BIMODAL, { objective: "throughput" }, /"maxBalance" is missing/],
    [{ kind: "table", rates: [0, 1] }, {}, /first rate is 0/],
    [{ kind: "table", from: 1e6 }, {}, /within 1,000 leads/],
  ])("%j with %j gets a clear error", (strategy, goal, message) =>
    expect(tune(5, strategy, goal)).rejects.toThrow(message),
  );
});

test("a comparison names the candidates that are beaten or never settle", async () => {
  const strategies = { even: { ...BIMODAL, slow: 1 }, gentle: { kind: "proportional" }, tight: { ...WINDOW, size: 2 } };
  const candidates = Object.entries(strategies).map(([name, strategy]) => ({ name, strategy }));
  const result = await compare({ model: "pulling", servers: 5, candidates });
  expect(result.candidates).toMatchObject([
    { stable: false, ratio: null },
    { beatenBy: "tight" },
    { beatenBy: null, throughput: 50 / 14 },
  ]);
  expect((await renderReport(result)).markdown).toContain("never settle under even");
});

test("every kind of result has a report with no missing figure", async () => {
  const results = await Promise.all([
    ...[BIMODAL, WINDOW, TABLE].map((strategy) => optimize(scenario(4, strategy))),
    optimize(scenario(4, WINDOW, { maxBalance: 0.1 })),
    optimize(scenario(4, BIMODAL, { minRate: 2 })),
    evaluate(scenario(4, TABLE)),
  ]);
  for (const result of results) {
    const { markdown, charts } = await renderReport(result);
    expect(markdown + charts.map(({ svg }) => svg)).not.toMatch(/NaN|undefined|Infinity/);
    expect(markdown).toContain("| proportional");
  }
});

test("the command exits with 3 and the reason for servers that never settle", () => {
  const folder = scratch({ "s.json": scenario(5, { ...BIMODAL, slow: 1 }) });
  const { status, stdout } = poolwright(folder, "evaluate", "s.json");
  expect(status).toBe(3);
  expect(stdout).toContain("grow without bound");
});
