import { expect, test } from "vitest";
import { range, sum } from "../../src/numeric/arrays.js";
import { meanInterval, studentQuantile } from "../../src/numeric/interval.js";
import { Random } from "../../src/numeric/random.js";
import { findRoot } from "../../src/numeric/root.js";
import { logBinomial, logGamma } from "../../src/numeric/special.js";
import { formatNumber } from "../../src/text.js";
import { expectClose } from "../support/close.js";

test("the first draws of small seeds are spread evenly", () => {
  const { mean, halfWidth } = meanInterval(range(2000).map((seed) => new Random(seed).uniform()));
  expect(Math.abs(mean - 0.5)).toBeLessThan(2 * halfWidth);
  expectClose(halfWidth, 1.96 / Math.sqrt(12 * 2000), 0.05);
});

test("Student quantiles match the published table", () => {
  expectClose(studentQuantile(7), 2.3646, 1e-4);
  expectClose(studentQuantile(30), 2.0423, 1e-4);
});

test("the log-gamma function matches known values", () => {
  expectClose(logGamma(0.5), Math.log(Math.PI) / 2, 1e-13);
  expectClose(Math.exp(logBinomial(52, 5)), 2598960, 1e-12);
});

test("a root is found on a steep function and beside a pole", () => {
  expectClose(
    findRoot((x) => x ** 20 - 2, 0, 50),
    2 ** (1 / 20),
    1e-12,
  );
  expectClose(
    findRoot((x) => 1 / x - 3, 0, 1),
    1 / 3,
    1e-12,
  );
});

test("a million tenths add up without drift", () => {
  expect(sum(new Float64Array(1e6).fill(0.1))).toBe(1e5);
});

test("numbers print with four significant digits", () => {
  const printed = [0, 0.123456, 1234.56, 123456, 1.5e-7, 2e12].map(formatNumber);
  expect(printed).toEqual(["0", "0.1235", "1235", "123,500", "1.5e-7", "2e12"]);
});
