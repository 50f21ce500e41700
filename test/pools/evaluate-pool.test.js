import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, LimitError } from "../../src/errors.js";
import { range, sum } from "../../src/numeric/arrays.js";
import { evaluatePool } from "../../src/pools/evaluation/evaluate-pool.js";
import { scaleTraffic } from "../../src/pools/pool.js";
import { findBottleneck } from "../../src/pools/stability/bottleneck.js";
import { expectClose } from "../support/close.js";
import {
  irregularPool,
  listClasses,
  paperRecursion,
  randomPools,
  relabelled,
  stablePools,
  stationaryLaw,
} from "./oracles.js";

const policies = fc.constantFrom("balanced-fairness", "cancel-on-start");
const delayOf = (row) => row.meanWaitingTime ?? row.meanResponseTime;
const single = (traffic, rate = 1) => ({ rates: [rate], classes: [{ traffic, servers: [0] }] });

describe("against independent methods", () => {
  test("the evaluator agrees with the paper's recursion as printed", () => {
    fc.assert(
      fc.property(stablePools(1, 8), (pool) => {
        const { empty, jobs } = paperRecursion(pool);
        const metrics = evaluatePool(pool);
        expectClose(metrics.emptyProbability, empty);
        expectClose(metrics.meanJobs, sum(jobs));
        for (const [i, count] of jobs.entries()) expectClose(metrics.classes[i].meanJobs, count);
      }),
    );
  });

  // The chains are cut off at a queue length that this light load all but never reaches.
  const rates = [1, 2, 1.5];
  const classes = [
    { traffic: 0.12, servers: [0, 1] },
    { traffic: 0.16, servers: [1, 2] },
  ];

  test("cancel-on-complete agrees with the Markov chain of its queue", () => {
    const { mean } = stationaryLaw([], (queue) => [
      ...(queue.length < 7 ? classes.map(({ traffic }, i) => [traffic, [...queue, i]]) : []),
      ...rates.flatMap((rate, k) => {
        const served = queue.findIndex((i) => classes[i].servers.includes(k));
        return served < 0 ? [] : [[rate, queue.toSpliced(served, 1)]];
      }),
    ]);
    const metrics = evaluatePool({ rates, classes }, { policy: "cancel-on-complete", distribution: 3 });
    for (const q of range(4))
      expectClose(
        metrics.distribution[q],
        mean((queue) => Number(queue.length === q)),
        1e-7,
      );
    for (const i of [0, 1])
      expectClose(
        metrics.classes[i].meanJobs,
        mean((queue) => queue.filter((job) => job === i).length),
        1e-6,
      );
    expectClose(
      metrics.servers[2].utilization,
      mean((queue) => Number(queue.includes(1))),
      1e-6,
    );
  });

  test("cancel-on-start agrees with the Markov chain of its waiting jobs and idle servers", () => {
    const { mean } = stationaryLaw({ queue: [], idle: [0, 1, 2] }, ({ queue, idle }) => [
      ...classes.flatMap(({ traffic, servers }, i) => {
        const free = idle.findIndex((k) => servers.includes(k));
        if (free >= 0) return [[traffic, { queue, idle: idle.toSpliced(free, 1) }]];
        return queue.length < 6 ? [[traffic, { queue: [...queue, i], idle }]] : [];
      }),
      ...rates.flatMap((rate, k) => {
        if (idle.includes(k)) return [];
        const next = queue.findIndex((i) => classes[i].servers.includes(k));
        return [[rate, next < 0 ? { queue, idle: [...idle, k] } : { queue: queue.toSpliced(next, 1), idle }]];
      }),
    ]);
    const metrics = evaluatePool({ rates, classes }, { policy: "cancel-on-start" });
    expectClose(
      metrics.meanJobs,
      mean(({ queue, idle }) => queue.length + 3 - idle.length),
      1e-6,
    );
    expectClose(
      metrics.servers[0].utilization,
      mean(({ idle }) => Number(!idle.includes(0))),
      1e-6,
    );
    expectClose(metrics.classes[1].meanWaitingTime, mean(({ queue }) => sum(queue)) / classes[1].traffic, 1e-5);
    expect(metrics.classes[1].meanResponseTime).toBeNull();
  });
});

describe("properties", () => {
  test("relabelling servers and classes changes no figure", () => {
    fc.assert(
      fc.property(stablePools(1, 10), policies, fc.nat(), (pool, policy, seed) => {
        const moved = relabelled(pool, seed);
        const [before, after] = [pool, moved.pool].map((each) => evaluatePool(each, { policy }));
        for (const [i, at] of moved.classAt.entries())
          expectClose(delayOf(after.classes[at]), delayOf(before.classes[i]));
        for (const [k, at] of moved.serverAt.entries()) {
          expect(after.servers[at].utilization).toBeCloseTo(before.servers[k].utilization, 10);
        }
      }),
    );
  });

  test("rescaling time rescales every delay and keeps every count", () => {
    fc.assert(
      fc.property(stablePools(1, 10), policies, fc.constantFrom(1e-25, 0.3, 1e25), (pool, policy, factor) => {
        const faster = { ...scaleTraffic(pool, factor), rates: pool.rates.map((rate) => rate * factor) };
        const [before, after] = [pool, faster].map((each) => evaluatePool(each, { policy }));
        expectClose(after.meanJobs, before.meanJobs);
        for (const [i, row] of before.classes.entries()) expectClose(delayOf(after.classes[i]) * factor, delayOf(row));
      }),
    );
  });

  test("the servers do exactly the work that arrives", () => {
    fc.assert(
      fc.property(stablePools(1, 10), policies, (pool, policy) => {
        const { servers } = evaluatePool(pool, { policy });
        const done = sum(servers.map(({ utilization }, k) => utilization * pool.rates[k]));
        expectClose(done, sum(pool.classes.map(({ traffic }) => traffic)));
      }),
    );
  });

  test("the flow finds the load of the worst of all server sets, at any spread of rates", () => {
    const spread = fc.array(fc.constantFrom(1, 1, 1, 1e-12, 1e-5, 1e9), { minLength: 16, maxLength: 16 });
    fc.assert(
      fc.property(stablePools(1, 8), spread, (drawn, factors) => {
        const rates = drawn.rates.map((rate, k) => rate * factors[k]);
        const classes = drawn.classes.map((row, i) => ({ ...row, traffic: row.traffic * factors[8 + i] }));
        const loadOf = (set) =>
          sum(classes.map(({ traffic, servers }) => (servers.every((k) => set.includes(k)) ? traffic : 0))) /
          sum(set.map((k) => rates[k]));
        const sets = range(2 ** rates.length - 1).map((mask) =>
          range(rates.length).filter((k) => (mask + 1) & (1 << k)),
        );
        const { load, servers } = findBottleneck({ rates, classes });
        expectClose(load, Math.max(...sets.map(loadOf)), 1e-12);
        expectClose(loadOf(servers), load, 1e-12);
      }),
      { numRuns: 300 },
    );
  });

  test("a random pool has the bottleneck of its listed classes", () => {
    fc.assert(
      fc.property(randomPools, (pool) =>
        expectClose(findBottleneck(pool).load, findBottleneck(listClasses(pool)).load),
      ),
    );
  });
});

describe("edges", () => {
  test("a load within 1e-12 of full is unstable, and one just outside is not", () => {
    expect(evaluatePool(single(1 - 1e-13))).toMatchObject({ stable: false, meanJobs: null, emptyProbability: null });
    expectClose(evaluatePool(single(1 - 2 ** -35)).meanResponseTime, 2 ** 35);
  });

  test("a pool with no traffic has no mean delay, but each class has its time alone", () => {
    const metrics = evaluatePool(single(0, 4), { policy: "cancel-on-complete", percentiles: [50], distribution: 1 });
    expect(metrics).toMatchObject({ meanJobs: 0, meanResponseTime: null, emptyProbability: 1, distribution: [1, 0] });
    expectClose(metrics.classes[0].percentiles[0], Math.LN2 / 4, 1e-6);
    const waiting = evaluatePool(single(0, 4), { policy: "cancel-on-start", method: "sampled" });
    expect(waiting.classes[0]).toEqual({ meanJobs: 0, meanResponseTime: 0.25, meanWaitingTime: 0 });
  });

  test("cancel-on-start at a vanishing load does not overflow", () => {
    const pool = irregularPool({ servers: 14, classes: 30, degree: 2, load: 1e-28 });
    const { meanResponseTime, emptyProbability } = evaluatePool(pool, { policy: "cancel-on-start" });
    expect(meanResponseTime).toBeGreaterThan(1 / 3);
    expect(meanResponseTime).toBeLessThan(1);
    expectClose(emptyProbability, 1);
  });

  test("an idle class that would join a large pool is sampled, and leaves the others exact", () => {
    const pairs = range(40).map((k) => ({ traffic: 0.5 + k / 100, servers: [k] }));
    const probes = range(40).map((k) => ({ traffic: 0, servers: [k, (k + 1) % 40, (k + 7) % 40] }));
    const metrics = evaluatePool({ rates: pairs.map(() => 1), classes: [...pairs, ...probes] });
    expect(metrics.halfWidth).toBeUndefined();
    expectClose(metrics.classes[0].meanResponseTime, 2);
    const { meanResponseTime, halfWidth } = metrics.classes[40];
    expect(Math.abs(meanResponseTime - 1 / (0.5 + 0.49 + 0.43))).toBeLessThan(2 * halfWidth.meanResponseTime);
  });

  test("the exact method past its limit is refused with the memory that it would need", () => {
    const run = () =>
      evaluatePool(irregularPool({ servers: 40, classes: 200, degree: 3, load: 0.8 }), { method: "exact" });
    expect(run).toThrow(LimitError);
    expect(run).toThrow(/16,380 GB/);
  });

  test.each([
    [{ rates: [], classes: [] }, {}, /rates: The list is empty/],
    [single(1, 0), {}, /rates\[0\]: Got 0/],
    [single(Number.NaN), {}, /classes\[0\].traffic: Got NaN/],
    [{ rates: [1], classes: [{ traffic: 0.1, servers: [1] }] }, {}, /from 0 to 0/],
    [{ rates: [1], classes: [{ traffic: 0.1, servers: [0, 0] }] }, {}, /listed twice/],
    [{ groups: [{ count: 2, rate: 1 }], types: [{ traffic: 1, degree: 3 }] }, {}, /types\[0\].degree: Got 3/],
    [single(0.5), { policy: "random" }, /policy: Got "random"/],
    [single(0.5), { percentiles: [99] }, /cancel-on-complete/],
    [single(0.5), { policy: "cancel-on-complete", percentiles: [100] }, /percentiles\[0\]: Got 100/],
    [single(0.5), { rows: [[{ index: 0, share: 0.5 }]] }, /add up to 1/],
  ])("bad input %# is refused with its place", (pool, options, message) => {
    expect(() => evaluatePool(pool, options)).toThrow(InputError);
    expect(() => evaluatePool(pool, options)).toThrow(message);
  });
});
