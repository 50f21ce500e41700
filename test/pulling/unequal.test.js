import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, LimitError } from "../../src/errors.js";
import { evaluatePulling, pullingLeadLaw, pullingMeanLeads, rateOfLead } from "../../src/pulling/index.js";
import { simulatePulling } from "../../src/simulation/index.js";
import { expectClose } from "../support/close.js";
import { solveChain, solvePair, solveWindow } from "./oracles.js";

const bimodal = (slow) => ({ kind: "bimodal", slow, fast: 1 });
const table = (from, ...rates) => ({ kind: "table", from, rates });
const window = (size) => ({ kind: "window", rate: 1, size });
const proportional = { kind: "proportional", rate: 1 };
const system = (speeds, strategy) => ({ servers: speeds.length, speeds, strategy });
const evaluate = (speeds, strategy) => evaluatePulling(system(speeds, strategy));
const list = (length, speedOf) => Array.from({ length }, (_, k) => speedOf(k));

function expectSame(actual, expected, tolerance = 1e-9) {
  expectClose(actual.throughput, expected.throughput, tolerance);
  expectClose(actual.balance, expected.balance, tolerance);
}

describe("the product form with unequal speeds", () => {
  test.each([
    ["bimodal", [1, 1.4, 0.7], bimodal(0.04)],
    ["proportional", [1, 0.8, 1.2], proportional],
    ["window", [5, 1, 5], window(3)],
    ["rising and falling table", [1, 1.3, 0.9], table(-2, 3, 0.8, 2, 2.5, 0.1)],
    ["table that slows servers that are behind", [1, 1.3, 0.9], table(-3, 9, 0.1)],
    ["table with stops out of reach", [3, 1, 2], table(-5, 0, 1, 2, 1, 1, 1, 0.3, 0, 5)],
  ])("matches the Markov chain of three servers for a %s strategy", (_, speeds, strategy) => {
    const chain = solveChain(rateOfLead(strategy), strategy === proportional ? 15 : 11, speeds);
    expectSame(evaluate(speeds, strategy), chain, 2e-5);
    const { from, probabilities } = pullingLeadLaw(system(speeds, strategy));
    for (const lead of [-2, -1, 0, 1]) expectClose(probabilities[lead - from], chain.chanceOf(lead), 2e-5);
    for (const [k, lead] of pullingMeanLeads(system(speeds, strategy)).entries()) {
      expect(lead).toBeCloseTo(chain.meanLeads[k], 4);
    }
  });

  test("matches Buzen's recursion for any window", () => {
    const speed = fc.oneof(fc.double({ min: 1, max: 2, noNaN: true }), fc.constantFrom(1e-9, 0.5, 1, 1e12));
    const rings = fc.array(speed, { minLength: 2, maxLength: 30, size: "max" });
    const property = fc.property(rings, fc.integer({ min: 1, max: 200 }), (speeds, size) => {
      expectSame(evaluate(speeds, window(size)), solveWindow(speeds, size));
    });
    fc.assert(property, { numRuns: 60 });
  });

  test.each([
    ["400 distinct speeds", list(400, (k) => 1 + k / 500)],
    ["one straggler in 1,000", list(1000, (k) => (k === 0 ? 0.3 : 1))],
  ])("matches it for %s", (_, speeds) => {
    for (const size of [1, 3]) expectSame(evaluate(speeds, window(size)), solveWindow(speeds, size));
  });

  test.each([2, 2 ** 40])("matches two servers' own formula up to the ceiling, at a speed ratio of %d", (ratio) => {
    for (const share of [1e-20, 0.5, 1 - 1e-4, 1 - 2 ** -32]) {
      expectSame(evaluate([ratio, 1], bimodal(share / ratio)), solvePair([ratio, 1], share / ratio));
    }
  });

  test("lets a far faster server run as many jobs ahead as the proportional strategy needs to slow it", () => {
    expectSame(evaluate([1, 5000], proportional), { throughput: 2, balance: 5000 });
  });

  test.each([2, 50, 20_000])("agrees with %i equal servers, exactly or a last digit apart", (servers) => {
    for (const strategy of [bimodal(0.9), proportional, window(7), table(-1, 3, 2.5, 1, 0.4)]) {
      const equal = evaluatePulling({ servers, strategy });
      const doubled = { throughput: 2 * equal.throughput, balance: equal.balance };
      expect(
        evaluate(
          list(servers, () => 2),
          strategy,
        ),
      ).toMatchObject({ ...doubled, method: equal.method });
      expectSame(
        evaluate(
          list(servers, (k) => (k === 0 ? 2 + 1e-15 : 2)),
          strategy,
        ),
        doubled,
      );
    }
  });

  test("misses no narrow peak of a table that holds leads to multiples of three", () => {
    const strategy = table(-4, 1e4, 1e-4, 1, 1e4, 1e-4, 1, 1e4, 0);
    const speeds = list(10_000, (k) => (k === 0 ? 1 + 1e-15 : 1));
    expectSame(evaluate(speeds, strategy), evaluatePulling({ servers: 10_000, strategy }), 1e-8);
  });

  test("reads a rate function as far out as the fastest server gets", () => {
    expectSame(evaluate([1, 80, 3], rateOfLead(proportional)), evaluate([1, 80, 3], proportional));
  });
});

describe("stability with unequal speeds", () => {
  test.each([
    [[1, 1.1, 0.8], bimodal(0.73), "0.7272"],
    [[3, 0.9], bimodal(0.3), "0.3"],
    [[1, 4], table(-1, 2, 0.01, 0.5), "0.5"],
  ])("%j never settle under %j, and the reason gives the ceiling", (speeds, strategy, ceiling) => {
    expect(evaluate(speeds, strategy)).toMatchObject({
      stable: false,
      reason: expect.stringContaining(`below ${ceiling},`),
    });
    expect(pullingMeanLeads(system(speeds, strategy))).toBeNull();
    expect(simulatePulling(system(speeds, strategy)).stable).toBe(false);
  });

  test("only the first and last rates of a table count", () => {
    expect(evaluate([1, 4], table(-1, 2, 50, 0.49)).stable).toBe(true);
  });
});

describe("the simulator with unequal speeds", () => {
  test.each([bimodal(0.25), proportional, window(2), table(-1, 1, 1.5, 0.6, 0.1)])("agrees on a $kind", (strategy) => {
    const ring = system([1, 1.6, 0.8, 1.2, 1], strategy);
    const [run, exact] = [simulatePulling(ring, { jobs: 100_000 }), evaluatePulling(ring)];
    for (const key of ["throughput", "balance"]) {
      expect(Math.abs(run[key] - exact[key])).toBeLessThan(2 * run.halfWidth[key]);
      expect(run.halfWidth[key]).toBeLessThan(0.04 * exact[key]);
    }
  });

  test("does not take jobs of one size to keep the servers in step", () => {
    const run = (strategy) =>
      simulatePulling(system([1, 2], strategy), { jobs: 4000, service: { kind: "deterministic" } });
    // The faster server waits out half of each of the slower one's jobs, one job ahead.
    expectSame(run(window(1)), { throughput: 2, balance: 0.5 }, 0.01);
    expectClose(run(window(1)).ratio, 8, 0.02);
    expect(run(bimodal(0.6)).stable).toBe(false);
  });
});

test.each([
  [{ ...system([1, 2], window(1)), servers: 3 }, InputError, /speeds: Its length is 2/],
  [system([1, 0], window(1)), InputError, /speeds\[1\]: Got 0/],
  [system([1e-40, 1e40], window(1)), LimitError, /factor of over 1e60/],
  [system([1, 1e7], proportional), LimitError, /at most 1,000,000/],
  [system([1, 2], bimodal(0.5 - 1e-11)), LimitError, /1e-10 of its ceiling, 0.5/],
  [
    system(
      list(20_001, (k) => k + 1),
      window(1),
    ),
    LimitError,
    /20,001 distinct speeds/,
  ],
  [
    system(
      list(3000, (k) => k + 1),
      proportional,
    ),
    LimitError,
    /product is 10,000,000/,
  ],
  [system([1, 2], table(-3, 1, 1e-12, 1e12, 1e-12, 1e12, 0)), LimitError, /eight digits/],
])("speeds that cannot be used get a clear error (%#)", (given, kind, message) => {
  expect(() => evaluatePulling(given)).toThrow(kind);
  expect(() => evaluatePulling(given)).toThrow(message);
});
