import { describe, expect, test } from "vitest";
import { renderReport } from "../../reports/render.js";
import { evaluate } from "../../scenarios/run.js";
import { expectClose } from "../support/close.js";

const run = (keys, options = { curves: false }) => evaluate({ model: "pool", ...keys }, options);
const report = async (keys) => (await renderReport(await run(keys, {}), { charts: false })).markdown;
const ring = { servers: 4, load: 0.5, topology: { shape: "ring", degree: 2 } };
const zoned = {
  servers: [
    { name: "a", rate: 2, zone: "east" },
    { name: "b", zone: "east" },
    { name: "c", zone: "west" },
  ],
  jobs: [
    { name: "wide", rate: 1.8, servers: ["a", "b", "c"] },
    { name: "lone", rate: 0.25, servers: ["c"] },
  ],
};

describe("topologies", () => {
  test.each([
    [{ shape: "ring", degree: 3 }, 8, 8, "1..3"],
    [{ shape: "line", degree: 2 }, 8, 7, "1+2"],
    [{ shape: "partition", degree: 4 }, 8, 2, "1..4"],
    [{ shape: "grid", rows: 2, columns: 4 }, 8, 6, "row-1"],
    [{ shape: "hypercube" }, 8, 12, "1+2"],
    [{ shape: "torus", rows: 3, columns: 3 }, 9, 18, "1+2"],
    [{ shape: "regular", neighbours: 3 }, 8, 12, expect.stringMatching(/^1\+\d$/)],
    [{ shape: "random", degree: 2 }, 8, 1, "all"],
  ])("%o has its classes, and keeps its servers as busy as the load", async (topology, servers, classes, first) => {
    const result = await run({ servers, load: 0.6, topology });
    expect(result.jobs).toHaveLength(classes);
    expect(result.jobs[0].name).toEqual(first);
    expectClose(
      result.servers.reduce((total, { utilization }) => total + utilization, 0),
      0.6 * servers,
    );
  });

  test.each([
    ["line", 2.657257506142586],
    ["ring", 2.5643710705766227],
    ["random", 1.765103309670329],
  ])("a %s of 100 servers has the delay published with Comte's thesis", async (shape, time) => {
    expectClose((await run({ servers: 100, load: 0.9, topology: { shape, degree: 2 } })).meanResponseTime, time);
  });

  test("a large random pool has one row a group, in its servers, bottleneck and failures", async () => {
    const servers = [
      { name: "fast", count: 3000, rate: 2 },
      { name: "slow", count: 2000 },
    ];
    const types = [
      { name: "x", share: 1, degree: { fast: 2 } },
      { name: "y", share: 1, degree: { slow: 2 } },
    ];
    const result = await run({
      servers,
      load: 0.4,
      topology: { shape: "random", types },
      include: { failures: "server" },
    });
    expect(result.servers.map(({ name, count }) => [name, count])).toEqual([
      ["fast", 3000],
      ["slow", 2000],
    ]);
    expect(result).toMatchObject({ exact: true, bottleneck: { servers: ["slow"], jobs: ["y"] } });
    expectClose(result.failures[1].bottleneckLoad, 1600 / 1999);
  });
});

describe("jobs", () => {
  test("work scales every time of a job, and a split job has one row", async () => {
    const jobs = [{ name: "j", rate: 0.25, work: 4, options: [["1"], ["2"], { servers: ["1", "2"], weight: 0 }] }];
    const result = await run({ servers: 2, jobs, policy: "cancel-on-complete" });
    expect(result.jobs).toHaveLength(1);
    for (const row of [result, result.jobs[0]]) {
      expectClose(row.meanResponseTime, 8);
      expectClose(row.percentiles[99], 8 * Math.log(100), 1e-6);
    }
    expectClose((await run({ servers: 2, jobs, policy: "cancel-on-start" })).meanWaitingTime, 4);
  });

  test("an unasked p99 is sampled only for a report", async () => {
    const grid = {
      load: 0.5,
      policy: "cancel-on-complete",
      precision: 0.05,
      topology: { shape: "grid", rows: 12, columns: 12 },
    };
    expect(await run(grid)).toMatchObject({ exact: true });
    expect(await run(grid, {})).toMatchObject({ exact: false, halfWidth: { percentiles: { 99: expect.any(Number) } } });
  });

  test("the polynomial names the jobs, and sums to the coefficient of its order", async () => {
    const { alpha, polynomial } = await run({ ...ring, include: { alpha: 2, polynomial: 2 } });
    expect(polynomial[1]).toEqual({ coefficient: "1/3", powers: { "1+2": 1, "2+3": 1 } });
    const values = polynomial.map(({ coefficient }) => coefficient.split("/").reduce((a, b) => a / b));
    expectClose(values.reduce((a, b) => a + b) / 16, alpha[2]);
  });
});

describe("failures", () => {
  test("each loss is the pool without that server, at the same traffic", async () => {
    const { failures, stable } = await run({ ...zoned, include: { failures: "server" } });
    expect(stable).toBe(true);
    expect(failures[0]).toMatchObject({ lost: "a", stable: false, meanResponseTime: null });
    expect(failures[2]).toMatchObject({ lost: "c", stable: false, stranded: ["lone"] });
    const jobs = zoned.jobs.map((job) => ({ ...job, servers: job.servers.filter((name) => name !== "b") }));
    expectClose(failures[1].meanResponseTime, (await run({ ...zoned, jobs })).meanResponseTime);
  });

  test("a zone is lost whole", async () => {
    const { failures } = await run({ ...zoned, include: { failures: "zone" } });
    expect(failures.map(({ lost }) => lost)).toEqual(["east", "west"]);
    expectClose(failures[0].bottleneckLoad, 2.05);
  });
});

test.each([
  [{ include: { percentiles: [99] } }, /include.percentiles.*cancel-on-complete/],
  [{ include: { polynomial: 900 } }, /include.polynomial.*Ask for order/],
  [{ include: { distribution: 1e6 } }, /include.distribution/],
  [{ include: { failures: "zone" } }, /no zone/],
  [{ policy: "join-idle-queue", method: "exact" }, /No formula.*simulates/],
  [{ servers: 64, topology: { shape: "hypercube" }, method: "exact" }, /GB of memory/],
])("the request %o is refused with what to do instead", async (keys, message) => {
  await expect(run({ ...ring, ...keys })).rejects.toThrow(message);
});

describe("the report", () => {
  test("opens with the delay, the p99, the headroom and the losses that it does not survive", async () => {
    const text = await report({
      ...zoned,
      timeUnit: "ms",
      policy: "cancel-on-complete",
      include: { failures: "server" },
    });
    const [, answer] = text.split("\n\n");
    expect(answer).toMatch(/mean response time is \*\*[\d.]+ µs\*\*, and 99% of requests.*slowest job is lone/);
    expect(answer).toMatch(/grow by \*\*95.1%\*\*.*does not survive\*\* the loss of a or of c/);
    expect(text).toContain("no server left for lone");
  });

  test("of an unstable pool names the overloaded servers and how far traffic must fall", async () => {
    const text = await report({ ...zoned, jobs: [zoned.jobs[0], { ...zoned.jobs[1], rate: 1.25 }] });
    expect(text).toMatch(/unstable.*nowhere but server c is \*\*125%.*fall by more than \*\*20%/);
    expect(text).not.toMatch(/NaN|undefined|null/);
  });

  test("of an estimate says so and gives its interval", async () => {
    expect(await report({ ...ring, method: "sampled", precision: 0.05 })).toMatch(
      /\*\*[\d.]+ ± [\d.]+ time units.*\*\*Estimated/s,
    );
  });
});

test("sampled means are the same with and without a report's curves", async () => {
  const keys = { policy: "cancel-on-complete", servers: 60, load: 0.5, topology: { shape: "regular", neighbours: 3 } };
  const [plain, charted] = [await run(keys), await run(keys, {})];
  expect([plain.exact, plain.meanResponseTime]).toEqual([false, charted.meanResponseTime]);
});
