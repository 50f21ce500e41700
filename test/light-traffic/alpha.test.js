import fc from "fast-check";
import Fraction from "fraction.js";
import { expect, test } from "vitest";
import { chainCurvature, chainGradient, chainRatios } from "../../src/light-traffic/chain.js";
import { inMeanUnits } from "../../src/light-traffic/choose-chain.js";
import { CoveredSets } from "../../src/light-traffic/covered-sets.js";
import {
  alphaCoefficients,
  alphaGradient,
  alphaHessian,
  alphaPolynomial,
  logAlphaCoefficients,
} from "../../src/light-traffic/index.js";
import { AlphaRecursion } from "../../src/light-traffic/subset-recursion.js";
import { range, sum } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";
import { evaluatePool } from "../../src/pools/evaluation/evaluate-pool.js";
import { regularEdges, runs } from "../../src/pools/structure/shapes.js";
import { maskOf } from "../../src/pools/subsets/subset-passes.js";
import { expectClose } from "../support/close.js";
import { completeEdges, slopeOf, stablePools } from "../support/hypergraphs.js";

const orders = fc.integer({ min: 1, max: 4 });
const sharesOf = ({ classes }) => classes.map(({ traffic }) => traffic / sum(classes.map((row) => row.traffic)));
const graph = (count, sets, traffic = () => 1) => ({
  rates: range(count).map(() => 1),
  classes: sets.map((servers, i) => ({ servers, traffic: traffic(i) })),
});
const uniform = (count, degree) => ({ groups: [{ count, rate: 1 }], types: [{ traffic: 1, degree }] });

/** The paper's equation 8: a sum over every sequence of classes. */
function bySequences(pool, shares, order, covered = []) {
  if (order === 0) return 1;
  const rates = inMeanUnits(pool.rates);
  const terms = pool.classes.map(({ servers }, i) => {
    const joined = [...new Set([...covered, ...servers])];
    return (shares[i] / sum(joined.map((k) => rates[k]))) * bySequences(pool, shares, order - 1, joined);
  });
  return sum(terms);
}

test("the coefficients and the polynomial match the sum over sequences", () =>
  fc.assert(
    fc.property(stablePools, orders, (pool, order) => {
      const shares = sharesOf(pool);
      const expected = bySequences(pool, shares, order);
      expectClose(alphaCoefficients(pool, order)[order], expected);
      const masks = pool.classes.map(({ servers }) => maskOf(servers));
      expectClose(new AlphaRecursion(inMeanUnits(pool.rates)).value(masks, shares, order), expected);
      const terms = alphaPolynomial(pool, order).map(({ coefficient, powers }) =>
        powers.reduce((product, [i, power]) => product * shares[i] ** power, new Fraction(coefficient).valueOf()),
      );
      expectClose(sum(terms), expected);
    }),
  ));

test("the gradient and the Hessian match finite differences, by either method", () =>
  fc.assert(
    fc.property(stablePools, orders, (pool, order) => {
      const shares = sharesOf(pool);
      const sets = pool.classes.map(({ servers }) => servers);
      const covering = new CoveredSets(inMeanUnits(pool.rates), sets, order);
      const [gradient, hessian] = [alphaGradient(pool, order), alphaHessian(pool, order)];
      const product = chainRatios(covering, shares, order).reduce((a, b) => a * b);
      expectClose(product, bySequences(pool, shares, order));
      for (const i of shares.keys()) {
        const moved = (step) => shares.with(i, shares[i] + step);
        const slope = slopeOf((step) => bySequences(pool, moved(step), order));
        expectClose(gradient[i], slope, 1e-6);
        expectClose(chainGradient(covering, shares, order).gradient[i], gradient[i]);
        const unit = shares.map((_, j) => Number(j === i));
        const column = chainCurvature(covering, shares, unit, order);
        for (const j of shares.keys()) {
          const curvature = slopeOf((step) => chainGradient(covering, moved(step), order).gradient[j]);
          expectClose(hessian[i][j], curvature, 1e-6);
          expectClose(column[j], hessian[i][j]);
        }
      }
    }),
    { numRuns: 40 },
  ));

test("the series sums to the inverse of the chance of an empty pool", () =>
  fc.assert(
    fc.property(stablePools, (pool) => {
      const x = sum(pool.classes.map(({ traffic }) => traffic)) / (sum(pool.rates) / pool.rates.length);
      const terms = logAlphaCoefficients(pool, 400).map((log, q) => Math.exp(log + q * Math.log(x)));
      expectClose(sum(terms), 1 / evaluatePool(pool).emptyProbability, 1e-8);
    }),
    { numRuns: 20 },
  ));

// The paper prints 0.8957 for the 0.8057 in the second row.
test.each([
  [0.5, [0.9804, 0.9432, 0.9046, 0.9004], [0.9754, 0.8947, 0.6586]],
  [0.7, [0.9713, 0.9055, 0.8057, 0.785], [0.97, 0.8707, 0.5831]],
  [0.9, [0.9448, 0.8063, 0.5481, 0.4509], [0.9543, 0.8051, 0.4095]],
])("rings with ε = %d match Table 1 of the power-of-two paper", (epsilon, onFour, onEight) => {
  for (const [count, published] of [
    [4, onFour],
    [8, onEight],
  ]) {
    const ring = alphaCoefficients(
      graph(count, runs(count, 2, count), (i) => (i % 2 ? epsilon : 1 - epsilon)),
      16,
    );
    const best = alphaCoefficients(uniform(count, 2), 16);
    for (const [j, ratio] of published.entries()) {
      const q = [2, 4, 10, 16][j];
      expect(Math.abs(best[q] / ring[q] - ratio)).toBeLessThan(1e-4);
    }
  }
});

test("a random pool has the coefficients of its listed classes", () => {
  const groups = [
    { count: 2, rate: 1 },
    { count: 3, rate: 2.5 },
  ];
  const types = [
    { traffic: 1, degree: 2 },
    { traffic: 3, degree: [1, 2] },
  ];
  const mixed = [0, 1].flatMap((k) => completeEdges(3).map(([a, b]) => [k, 2 + a, 2 + b]));
  const listed = {
    ...graph(5, [...completeEdges(5), ...mixed], (i) => (i < 10 ? 0.1 : 0.5)),
    rates: [1, 1, 2.5, 2.5, 2.5],
  };
  const expected = alphaCoefficients(listed, 12);
  for (const [q, value] of alphaCoefficients({ groups, types }, 12).entries()) expectClose(value, expected[q]);
});

test("α_2 of a graph with a repeated edge is the same by its degrees and by covered sets", () => {
  const edges = regularEdges(300, 6, new Random(1));
  const sets = [...edges, edges[0].toReversed()];
  const pool = graph(300, sets, (i) => 1 + (i % 7));
  const { value } = chainGradient(new CoveredSets(pool.rates, sets, 2), sharesOf(pool), 2);
  expectClose(alphaCoefficients(pool, 2)[2], value, 1e-12);
});

test("coefficients are exact fractions", () => {
  const terms = alphaPolynomial(
    graph(3, [
      [0, 1],
      [1, 2],
    ]),
    2,
  );
  expect(terms.map(({ coefficient }) => coefficient)).toEqual(["1/4", "1/3", "1/4"]);
  expect(terms[1].powers).toEqual([
    [0, 1],
    [1, 1],
  ]);
  expect(alphaPolynomial({ ...graph(2, [[0]]), rates: [1e-7, 2e-7] }, 1)[0].coefficient).toBe("3/2");
});

test("a request past a limit names the order that would do", () => {
  const large = graph(200, regularEdges(200, 6, new Random(1)));
  expect(() => alphaCoefficients(large, 30)).toThrow(/order 3 or less/);
  expect(() => alphaPolynomial(large, 4)).toThrow(/terms.*order 2 or less/);
  expect(() => alphaCoefficients(uniform(1e6, 2), 400)).toThrow(/range of a double/);
  expect(() =>
    alphaCoefficients(
      graph(2, [[0]], () => 0),
      2,
    ),
  ).toThrow(/no traffic/);
  expect(() => alphaGradient(graph(2, [[2]]), 2)).toThrow(/classes\[0\].servers/);
});

test("a long ring, repeated parts and many unequal random servers match the sum over covered sets", () => {
  const expectSame = (pool, listed, order, highest) => {
    const chain = new CoveredSets(
      inMeanUnits(listed.rates),
      listed.classes.map(({ servers }) => servers),
      order,
    );
    const expected = chainRatios(chain, sharesOf(listed), order).reduce((a, b) => a * b);
    expectClose(alphaCoefficients(pool, highest)[order], expected);
  };
  const ring = graph(40, runs(40, 2, 40), (i) => 1 + (i % 3));
  expectSame(ring, ring, 3, 40);
  const parts = graph(
    22,
    range(7).flatMap((p) => [
      [3 * p, 3 * p + 1],
      [3 * p + 1, 3 * p + 2],
    ]),
  );
  expectSame(parts, parts, 4, 40);
  const rates = range(30).map((k) => 1 + k / 10);
  expectSame(
    { ...uniform(30, 2), groups: rates.map((rate) => ({ count: 1, rate })) },
    { ...graph(30, completeEdges(30)), rates },
    2,
    2,
  );
});
