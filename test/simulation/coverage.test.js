import { describe, expect, test } from "vitest";
import { range } from "../../src/numeric/arrays.js";
import { evaluatePool } from "../../src/pools/index.js";
import { evaluatePulling } from "../../src/pulling/index.js";
import { simulatePool, simulatePulling } from "../../src/simulation/index.js";
import { single, TRIANGLE } from "./support.js";

const SEEDS = range(30);
const SIZE = { jobs: 16_000, replications: 8 };

/** True 95% intervals miss more than 5 of 30 once in 300 times. Ones far too wide would miss too few at half width. */
function expectCoverage(intervals, exact) {
  const within = (share) => intervals.filter(([value, halfWidth]) => Math.abs(value - exact) <= share * halfWidth);
  expect(within(1).length).toBeGreaterThanOrEqual(25);
  expect(within(0.4).length).toBeLessThan(27);
}

const intervalsOf = (rows, read) => rows.map((row) => [read(row), read(row.halfWidth)]);

describe("95% intervals cover the exact values", () => {
  test.each(["cancel-on-complete", "cancel-on-start"])("under %s", (policy) => {
    const exact = evaluatePool(TRIANGLE, { policy });
    const runs = SEEDS.map((seed) => simulatePool(TRIANGLE, { ...SIZE, policy, seed }));
    for (const key of ["meanResponseTime", "meanJobs", "emptyProbability"]) {
      expectCoverage(
        intervalsOf(runs, (of) => of[key]),
        exact[key],
      );
    }
    const key = policy === "cancel-on-start" ? "meanWaitingTime" : "meanResponseTime";
    expectCoverage(
      intervalsOf(
        runs.map((run) => run.classes[2]),
        (of) => of[key],
      ),
      exact.classes[2][key],
    );
    expectCoverage(
      intervalsOf(
        runs.map((run) => run.servers[1]),
        (of) => of.utilization,
      ),
      exact.servers[1].utilization,
    );
  });

  test.each([
    [{ kind: "deterministic" }, 0],
    [{ kind: "hyperexponential", cv: 1.5 }, 1.5],
  ])("of an M/G/1 queue with sizes %j", (service, cv) => {
    const runs = SEEDS.map((seed) => simulatePool(single(0.5), { ...SIZE, policy: "random", service, seed }));
    expectCoverage(
      intervalsOf(runs, (of) => of.meanWaitingTime),
      (1 + cv ** 2) / 2,
    );
  });

  test("of an M/M/1 queue's percentiles and job count", () => {
    const options = { ...SIZE, policy: "random", percentiles: [50, 95], distribution: 3 };
    const runs = SEEDS.map((seed) => simulatePool(single(0.5), { ...options, seed }));
    for (const p of [50, 95])
      expectCoverage(
        intervalsOf(runs, (of) => of.percentiles[p]),
        -2 * Math.log(1 - p / 100),
      );
    expectCoverage(
      intervalsOf(runs, (of) => of.distribution[3]),
      1 / 16,
    );
  });

  test.each([
    { kind: "bimodal", slow: 0.4, fast: 1 },
    { kind: "proportional", rate: 2 },
    { kind: "window", rate: 1, size: 2 },
  ])("of the $kind pulling strategy", (strategy) => {
    const system = { servers: 4, strategy };
    const exact = evaluatePulling(system);
    const runs = SEEDS.map((seed) => simulatePulling(system, { ...SIZE, seed }));
    for (const key of ["throughput", "balance", "ratio"])
      expectCoverage(
        intervalsOf(runs, (of) => of[key]),
        exact[key],
      );
  });
});
