import { describe, expect, test } from "vitest";
import { range } from "../../src/numeric/arrays.js";
import { dispatchOracle, erlangC } from "./oracles.js";
import { evaluated, expectCovered, measured, SHOP, simulated, singleWorkers, withJobs } from "./support.js";

const UNEQUAL = withJobs(singleWorkers(SHOP), (_, j) => ({ work: [1, 0.4, 2][j], writeRate: 0 }));
const READS = withJobs(SHOP, () => ({ writeRate: 0 }));

describe("the simulator agrees with the formulas", () => {
  test.each([
    ["random", "workers and writes", SHOP],
    ["primary", "workers and writes", SHOP],
    ["random", "unequal work of Erlang sizes", { ...UNEQUAL, service: { kind: "erlang", stages: 3 } }],
    ["cancel-on-complete", "writes", singleWorkers(SHOP)],
  ])("under %s with %s", (policy, _, pool) => {
    const [exact, run] = [measured, simulated].map((way) => way({ ...pool, policy }, { percentiles: [50, 95] }));
    expect([exact.exact, run.exact]).toEqual([true, false]);
    const reads = [(of) => of.meanResponseTime, (of) => of.percentiles[50], (of) => of.percentiles[95]];
    if (exact.meanWriteTime)
      reads.push(
        (of) => of.meanWriteTime,
        (of) => of.meanReadTime,
      );
    for (const read of reads) {
      expectCovered(run, read, read(exact));
      expectCovered(run.rows[2], read, read(exact.rows[2]));
    }
    expectCovered(run, (of) => Math.abs(of.logEmptyProbability), -exact.logEmptyProbability);
    expectCovered(run.servers[0], (of) => of.utilization, exact.servers[0].utilization);
  });

  test.each([
    ["primary", "lognormal sizes", { ...UNEQUAL, service: { kind: "lognormal", cv: 1.2 } }],
    ["cancel-on-start", "workers", { ...READS, load: 0.7 }],
    ["balanced-fairness", "writes of their own size", withJobs(singleWorkers(SHOP), () => ({ writeWork: 2 }))],
  ])("on the means under %s with %s", (policy, _, pool) => {
    const [exact, run] = [measured({ ...pool, policy }), simulated({ ...pool, policy }, {}, 40_000)];
    expect(exact.exact).toBe(true);
    expectCovered(run, (of) => of.meanResponseTime, exact.meanResponseTime);
    expectCovered(run.servers[1], (of) => of.utilization, exact.servers[1].utilization);
  });
});

const PAIR = {
  model: "pool",
  servers: [
    { name: "wide", rate: 1.5, workers: 3 },
    { name: "fast", rate: 3, workers: 2 },
  ],
  jobs: [
    { name: "free", rate: 1.6, servers: ["wide", "fast"] },
    { name: "tied", rate: 0.5, writeRate: 0.4, servers: ["fast"] },
  ],
};

test.each(["join-shortest-queue", "weighted-shortest-queue", "join-idle-queue"])(
  "%s with workers and writes agrees with its Markov chain",
  (policy) => {
    const chain = dispatchOracle({ ...PAIR, policy }, 24);
    const run = simulated({ ...PAIR, policy }, { percentiles: [90], waitPercentiles: [90], distribution: 3 }, 150_000);
    expectCovered(run, (of) => of.meanReadTime, chain.readTime());
    expectCovered(run.rows[0], (of) => of.meanResponseTime, chain.readTime([PAIR.jobs[0]]));
    expectCovered(run, (of) => of.distribution[2], chain.count(2));
    const expectBracket = (figures, key, tail) => {
      const [value, halfWidth] = [figures[key][90], figures.halfWidth[key][90]];
      expect([tail(value - 2 * halfWidth) > 0.1, tail(value + 2 * halfWidth) < 0.1]).toEqual([true, true]);
      expect(halfWidth).toBeLessThan(0.1 * value);
    };
    expectBracket(run, "percentiles", chain.tail);
    expectBracket(run, "waitPercentiles", chain.waitTail);
    expectBracket(run.rows[0], "percentiles", (t) => chain.tail(t, [PAIR.jobs[0]]));
  },
);

test("a random topology of workers that draws every server is one M/M/c queue under cancel-on-start", async () => {
  const result = await evaluated({
    ...{ model: "pool", policy: "cancel-on-start", servers: [{ name: "s", count: 3, workers: 2 }] },
    ...{ topology: { shape: "random", degree: 3 }, load: 0.6 },
  });
  expectCovered(result, (of) => of.meanResponseTime, 1 + erlangC(6, 0.6) / 2.4);
});

test("the intervals of a split's sharpened means and of percentiles cover", () => {
  const exact = measured(SHOP, { percentiles: [90] });
  const runs = range(60).map((seed) => simulated(SHOP, { percentiles: [90], seed }, 8000));
  const reads = [(of) => of.meanResponseTime, (of) => of.meanWriteTime, (of) => of.percentiles[90]];
  for (const read of reads) {
    const within = (share) => runs.filter((run) => Math.abs(read(run) - read(exact)) <= share * read(run.halfWidth));
    // Runs this short are skewed, and cover in about 90 of 100.
    expect(within(1).length).toBeGreaterThanOrEqual(49);
    expect(within(0.4).length).toBeLessThan(49);
  }
});

test.each([
  ["join-shortest-queue", {}],
  ["random", { ...UNEQUAL, service: { kind: "lognormal", cv: 1 } }],
])("no estimate under %s depends on the order of the rows", async (policy, keys) => {
  const target = { percentiles: { 90: 6 }, afterLoss: "server" };
  const scenario = { ...SHOP, ...keys, policy, precision: 0.1, include: { failures: "server" }, target };
  const reversed = { ...scenario, servers: scenario.servers.toReversed(), jobs: scenario.jobs.toReversed() };
  const [first, second] = [await evaluated(scenario), await evaluated(reversed)];
  const rounded = (value) => JSON.stringify(value, (_, x) => (typeof x === "number" ? x.toPrecision(9) : x));
  expect(first).toMatchObject({ exact: false, percentiles: { 50: expect.any(Number), 99: expect.any(Number) } });
  for (const key of ["percentiles", "target"]) expect(rounded(second[key])).toBe(rounded(first[key]));
  for (const key of ["jobs", "failures"]) expect(rounded(second[key].toReversed())).toBe(rounded(first[key]));
});

test("a run that is stopped at once still gives a rough figure, and no overload", () => {
  const control = { stopped: () => true, progress: () => {} };
  const figures = measured(
    { ...withJobs(SHOP, (_, j) => ({ work: 1 + j / 2 })), policy: "join-idle-queue" },
    { control },
  );
  expect(figures).toMatchObject({ stable: true, meanResponseTime: expect.any(Number) });
});
