import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, LimitError } from "../../src/errors.js";
import { evaluatePulling, pullingByPaperFormulas, pullingLeadLaw, rateOfLead } from "../../src/pulling/index.js";
import { expectClose } from "../support/close.js";
import { solveChain, sumProductForm } from "./oracles.js";

const bimodal = (slow, fast = 1) => ({ kind: "bimodal", slow, fast });
const table = (from, ...rates) => ({ kind: "table", from, rates });
const window = (size) => ({ kind: "window", rate: 1, size });
const proportional = { kind: "proportional", rate: 1 };
const evaluate = (servers, strategy) => evaluatePulling({ servers, strategy });

function expectSame(actual, expected, tolerance = 1e-9) {
  expectClose(actual.throughput, expected.throughput, tolerance);
  expectClose(actual.balance, expected.balance, tolerance);
}

describe("the product form", () => {
  test.each([
    ["bimodal", bimodal(0.08)],
    ["proportional", proportional],
    ["window", window(2)],
    ["rising and falling table", table(-2, 3, 0.8, 2, 2.5, 0.1)],
    ["table with a pause in the middle", table(0, 1, 0.3, 0, 5)],
  ])("matches the Markov chain of three servers for a %s strategy", (_, strategy) => {
    const chain = solveChain(rateOfLead(strategy), 11);
    expectSame(evaluate(3, strategy), chain, 1e-5);
    const { from, probabilities } = pullingLeadLaw({ servers: 3, strategy });
    for (const lead of [-2, -1, 0, 1]) expectClose(probabilities[lead - from], chain.chanceOf(lead), 1e-5);
  });

  test("matches a direct sum for any table", () => {
    const rate = fc.integer({ min: -20, max: 20 }).map((power) => 1.2 ** power);
    const tables = fc.tuple(fc.integer({ min: -6, max: 4 }), fc.array(rate, { maxLength: 5 }), fc.constantFrom(0, 0.2));
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 6 }), tables, (servers, [from, middle, last]) => {
        const strategy = table(from, 1, ...middle, last);
        fc.pre(last > 0 || from + middle.length >= 0);
        expectSame(evaluate(servers, strategy), sumProductForm(servers, rateOfLead(strategy), 90));
      }),
      { numRuns: 60 },
    );
  });

  test.each([2, 3, 17, 400])("matches the paper's formulas for %i servers", (servers) => {
    for (const strategy of [bimodal(0.001), bimodal(1.2, 2), bimodal(0.999), proportional]) {
      expectSame(evaluate(servers, strategy), pullingByPaperFormulas(servers, strategy));
    }
  });

  test.each([2, 3, 50, 1e5, 1e7])("agrees with the closed forms for %i servers", (servers) => {
    // A last digit's difference in one rate sends a table to the general solvers.
    for (const x of [0.001, 0.5, 0.999]) {
      expectSame(evaluate(servers, table(-2, 1, 1 - 1e-15, x)), evaluate(servers, bimodal(x)));
    }
    for (const size of [1, 40]) {
      expectSame(evaluate(servers, table(size - 2, 1, 1 - 1e-15, 0)), evaluate(servers, window(size)));
    }
  });

  test("gives a very wide window the same figures as the general solver", () => {
    expectSame(evaluate(2500, window(2001)), evaluate(2500, table(1999, 1, 1 - 1e-15, 0)));
  });

  test("scales T with the rates and leaves B alone", () => {
    const base = evaluate(9, table(-1, 3, 2.5, 1, 0.4));
    for (const unit of [1e-30, 1e30]) {
      const scaled = evaluate(9, table(-1, ...[3, 2.5, 1, 0.4].map((rate) => rate * unit)));
      expectSame(scaled, { throughput: base.throughput * unit, balance: base.balance });
    }
  });

  test("takes any rate function", () => {
    const rate = (lead) => 1 / (1 + Math.exp(lead / 3));
    expectSame(evaluate(4, rate), sumProductForm(4, rate, 120));
    expectSame(evaluate(1000, rateOfLead(bimodal(0.9))), evaluate(1000, bimodal(0.9)));
  });

  test.each([2, 5, 1000, 1e5])("gives a lead's law that adds up to 1, T and B for %i servers", (servers) => {
    for (const strategy of [bimodal(0.95), proportional, window(3), table(-1, 3, 2.5, 1, 0.4)]) {
      const { from, probabilities } = pullingLeadLaw({ servers, strategy });
      const mean = (of) => probabilities.reduce((total, p, i) => total + p * of(from + i), 0);
      const [throughput, balance] = [rateOfLead(strategy), (lead) => Math.max(0, lead)].map((of) => servers * mean(of));
      expect(mean(() => 1)).toBeCloseTo(1, 9);
      expectSame({ throughput, balance }, evaluate(servers, strategy), 1e-8);
    }
  });
});

describe("the ergodicity test", () => {
  test.each([
    [bimodal(1), /without bound/],
    [bimodal(2), /without bound/],
    [table(0, 1), /without bound/],
    [table(-1, 1, 0.01, 1), /without bound/],
    [bimodal(0), /none ever fetches/],
    [table(5, 0, 1, 0.5), /none ever fetches/],
    [table(-3, 1, 0, 1, 0.5), /lead of -2 is 0/],
    [table(-4, 0, 1, 1, 1, 1, 0), /lead of -4 is 0/],
    [() => 1, /without bound/],
  ])("says why %j never settles", (strategy, reason) => {
    expect(evaluate(5, strategy)).toMatchObject({
      stable: false,
      throughput: null,
      reason: expect.stringMatching(reason),
    });
    expect(pullingLeadLaw({ servers: 5, strategy })).toBeNull();
  });

  test("ignores a zero that a window keeps out of reach", () => {
    expectSame(evaluate(4, table(-4, 0, 1, 1, 1, 1, 0)), evaluate(4, window(1)));
  });
});

test.each([
  [1, proportional, /servers: Got 1/],
  [2.5, proportional, /whole number/],
  [3, bimodal(-1), /strategy.slow: Got -1/],
  [3, table(0), /empty/],
  [3, table(0, 1, Number.NaN), /rates\[1\]/],
  [3, window(0), /strategy.size/],
  [3, { kind: "other" }, /Unknown kind/],
  [3, (lead) => -lead, /lead of 1 is -1/],
])("%s servers with %j get a clear error", (servers, strategy, message) => {
  expect(() => evaluate(servers, strategy)).toThrow(InputError);
  expect(() => evaluate(servers, strategy)).toThrow(message);
});

test("too many servers are refused", () => {
  expect(() => evaluate(1e8, proportional)).toThrow(LimitError);
});

test("leads that range too widely are refused", () => {
  expect(() => evaluate(3, table(1e9, 1, 0.5))).toThrow(/too widely/);
});
