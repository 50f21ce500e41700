import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluatePool } from "../../index.js";
import { range, sum } from "../../src/numeric/arrays.js";
import { expectClose } from "../support/close.js";
import { erlangC, quantile, splitOracle, twoSizeTail } from "./oracles.js";
import { evaluated, measured, SHOP, singleWorkers, withJobs } from "./support.js";

const tenths = (min, max) => fc.integer({ min, max }).map((n) => n / 10);
const NAMES = ["s0", "s1", "s2"];

/** Three servers, and jobs light enough that even the slowest could carry them all. */
const pools = (mostWorkers, job = {}) =>
  fc
    .record({
      servers: fc.array(fc.record({ rate: tenths(30, 60), workers: fc.integer({ min: 1, max: mostWorkers }) }), {
        minLength: 3,
        maxLength: 3,
      }),
      jobs: fc.array(fc.record({ rate: tenths(1, 7), servers: fc.shuffledSubarray(NAMES, { minLength: 1 }), ...job }), {
        minLength: 1,
        maxLength: 3,
      }),
    })
    .map(({ servers, jobs }) => ({
      model: "pool",
      servers: servers.map((server, k) => ({ name: NAMES[k], ...server })),
      jobs: jobs.map((one, j) => ({ name: `j${j}`, ...one })),
    }));

const queue = (workers, rate, keys) => ({
  ...{ model: "pool", policy: "random", servers: [{ name: "s", workers }] },
  ...{ jobs: [{ name: "j", rate, servers: ["s"] }], ...keys },
});

describe.each(["random", "primary"])("under %s", (policy) => {
  test("workers and writes give a network of M/M/c queues, with p50 and p99 unasked", async () => {
    const property = fc.asyncProperty(pools(6, { writeRate: tenths(0, 2) }), async (pool) => {
      const scenario = { ...pool, policy };
      const [result, oracle] = [await evaluated(scenario), splitOracle(scenario)];
      expect(result.exact).toBe(true);
      expectClose(result.meanResponseTime, oracle.mean);
      expectClose(result.bottleneck.load, oracle.load);
      for (const level of [50, 99]) expectClose(result.percentiles[level], oracle.percentile(level), 1e-6);
      for (const [j, job] of result.jobs.entries()) {
        expectClose(job.meanResponseTime, oracle.times[j]);
        expectClose(job.percentiles[99], oracle.percentile(99, [scenario.jobs[j]]), 1e-6);
        if (job.writeRate) expectClose(job.meanWriteTime, oracle.writes[j]);
        if (job.writeRate) expectClose(job.meanReadTime, oracle.reads[j]);
      }
    });
    await fc.assert(property, { numRuns: 30 });
  });

  test("unequal work on single workers gives the Pollaczek–Khinchine means", () => {
    const property = fc.property(pools(1, { work: tenths(1, 14) }), (pool) => {
      const [figures, oracle] = [measured({ ...pool, policy }), splitOracle({ ...pool, policy })];
      for (const [j, row] of figures.rows.entries()) expectClose(row.meanResponseTime, oracle.times[j]);
    });
    fc.assert(property, { numRuns: 30 });
  });
});

test("unequal work has exact percentiles, by job and overall", async () => {
  const [small, large] = [
    { name: "small", rate: 1, work: 0.2, servers: ["s"] },
    { name: "large", rate: 0.1, work: 4, servers: ["s"] },
  ];
  const { exact, jobs, percentiles } = await evaluated(queue(1, 0, { jobs: [small, large] }));
  const tails = [twoSizeTail(small, large), twoSizeTail(large, small)];
  expect(exact).toBe(true);
  for (const level of [50, 99]) {
    for (const j of [0, 1]) expectClose(jobs[j].percentiles[level], quantile(tails[j], level), 1e-6);
    const overall = (t) => (tails[0](t) + 0.1 * tails[1](t)) / 1.1;
    expectClose(percentiles[level], quantile(overall, level), 1e-6);
  }
});

test("a law with no formula for its tail keeps its exact mean, and gets simulated percentiles unasked", async () => {
  const scenario = queue(1, 0.3, { service: { kind: "deterministic" } });
  const result = await evaluated(scenario);
  expectClose(result.meanResponseTime, 1 + 0.3 / 2 / 0.7);
  expect(result).toMatchObject({ exact: false, halfWidth: { percentiles: { 99: expect.any(Number) } } });
  expect(result.halfWidth.meanResponseTime).toBeUndefined();
  // Most requests do not wait.
  expectClose(result.percentiles[50], 1, 0.005);
  const strict = await evaluated({ ...scenario, method: "exact" });
  expect([strict.exact, strict.percentiles]).toEqual([true, undefined]);
  expect(strict.notes.join()).toMatch(/percentiles.*left out/);
});

test("the job count and the wait follow the textbook laws of M/M/c", () => {
  const figures = measured(queue(3, 2.1), { distribution: 6, waitPercentiles: [20, 95] });
  const weights = range(400).map((n) => [1, 2.1][n] ?? 4.5 * 0.7 ** n);
  for (const q of range(7)) expectClose(figures.distribution[q], weights[q] / sum(weights));
  expectClose(figures.emptyProbability, 1 / sum(weights));
  expect(figures.waitPercentiles[20]).toBe(0);
  expectClose(figures.waitPercentiles[95], Math.log(erlangC(3, 0.7) / 0.05) / 0.9, 1e-8);
});

test.each(["random", "cancel-on-start", "join-shortest-queue"])("%s takes thousands of workers", (policy) => {
  const figures = measured(queue(5000, 4950, { policy }), { distribution: 5600 });
  // The chance to wait is that of finding every worker busy, and the law's own mean is the mean.
  const logs = [0];
  for (let n = 1; n < 9000; n++) logs.push(logs[n - 1] + Math.log(4950 / Math.min(n, 5000)));
  const weights = logs.map((log) => Math.exp(log - logs[4950]));
  expectClose(figures.meanWaitingTime, sum(weights.slice(5000)) / sum(weights) / 50, 1e-8);
  expectClose(figures.distribution[5100], weights[5100] / sum(weights), 1e-7);
  expectClose(figures.logEmptyProbability, -logs[4950] - Math.log(sum(weights)));
});

test("cancel-on-start with workers is the pool in which each worker is a server", () => {
  const property = fc.property(pools(3), (pool) => {
    const owners = pool.servers.flatMap(({ workers }, k) => range(workers).map(() => k));
    const rates = owners.map((k) => pool.servers[k].rate / pool.servers[k].workers);
    const classes = pool.jobs.map(({ rate, servers }) => ({
      traffic: rate,
      servers: range(owners.length).filter((w) => servers.includes(NAMES[owners[w]])),
    }));
    const expected = evaluatePool({ rates, classes }, { policy: "cancel-on-start" });
    const figures = measured({ ...pool, policy: "cancel-on-start" });
    expect(figures.exact).toBe(true);
    for (const key of ["meanResponseTime", "meanWaitingTime", "emptyProbability"])
      expectClose(figures[key], expected[key], 1e-8);
    for (const [j, row] of figures.rows.entries())
      expectClose(row.meanWaitingTime, expected.classes[j].meanWaitingTime, 1e-8);
    for (const [w, k] of owners.entries())
      expect(figures.servers[k].utilization).toBeCloseTo(expected.servers[w].utilization, 9);
  });
  fc.assert(property, { numRuns: 40 });
});

test("under balanced fairness a write is one visit to each copy, of its own size", async () => {
  const jobs = [{ name: "j", rate: 0.6, work: 2, writeRate: 0.5, writeWork: 0.5, servers: ["a", "b"] }];
  const result = await evaluated({ ...singleWorkers(SHOP), policy: "balanced-fairness", jobs });
  const visits = [0, 1].map((k) => ({ traffic: 0.25, servers: [k] }));
  const { classes } = evaluatePool({ rates: [2, 3], classes: [{ traffic: 1.2, servers: [0, 1] }, ...visits] });
  const [read, write] = [
    2 * classes[0].meanResponseTime,
    (classes[1].meanResponseTime + classes[2].meanResponseTime) / 2,
  ];
  for (const row of [result, result.jobs[0]]) {
    expectClose(row.meanReadTime, read);
    expectClose(row.meanWriteTime, write);
    expectClose(row.meanResponseTime, (0.6 * read + 0.5 * write) / 1.1);
  }
});

test("random routing on a random topology loads every server alike, before and after a loss", async () => {
  const servers = [
    { name: "big", count: 2, workers: 4 },
    { name: "small", count: 1, workers: 3 },
  ];
  const topology = { shape: "random", degree: 2 };
  const pool = { model: "pool", policy: "random", servers };
  const result = await evaluated({ ...pool, topology, load: 4.5 / 11, include: { failures: "server" } });
  const time = (workers, rate) => 1 + erlangC(workers, rate / workers) / (workers - rate);
  expectClose(result.meanResponseTime, (2 * time(4, 1.5) + time(3, 1.5)) / 3);
  expectClose(result.failures[0].meanResponseTime, (time(4, 2.25) + time(3, 2.25)) / 2);
  expectClose(result.failures[2].meanResponseTime, time(4, 2.25));
});

describe("a job without reads", () => {
  test("gets the delay that one read would see, and changes nothing else", async () => {
    const probe = { name: "probe", rate: 0, work: 3, servers: ["b"] };
    const [result, without] = [await evaluated({ ...SHOP, jobs: [...SHOP.jobs, probe] }), await evaluated(SHOP)];
    const load = result.servers[1].utilization;
    expect(result).toMatchObject({ exact: true, percentiles: without.percentiles });
    expectClose(result.jobs[3].meanResponseTime, 2 + erlangC(2, load) / (3 - 3 * load));
  });

  test.each(["primary", "cancel-on-complete", "balanced-fairness"])(
    "has only a write time under %s",
    async (policy) => {
      const scenario = withJobs({ ...singleWorkers(SHOP), policy }, () => ({ rate: 0 }));
      const result = await evaluated(scenario);
      const expected = splitOracle({ ...scenario, policy: "primary" });
      expectClose(result.meanResponseTime, (0.2 * expected.writes[0] + 0.1 * expected.writes[2]) / 0.3);
      expect(result).toMatchObject({ meanWriteTime: expect.closeTo(result.meanResponseTime), meanReadTime: null });
      expect(result.notes).toEqual([]);
    },
  );
});
