import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { range, smallest, sum } from "../../src/numeric/arrays.js";
import { meanInterval } from "../../src/numeric/interval.js";
import { Random } from "../../src/numeric/random.js";
import { aliasTable } from "../../src/simulation/alias-table.js";
import { divide, ratioOf, subtract } from "../../src/simulation/estimate.js";
import { addTime, emptyHistogram, PooledHistogram } from "../../src/simulation/histogram.js";
import { compileLaw, drawSize } from "../../src/simulation/service-law.js";
import { Timers } from "../../src/simulation/timers.js";
import { expectClose } from "../support/close.js";

describe("laws of job sizes", () => {
  test.each([
    [{ kind: "exponential" }, 1],
    [{ kind: "deterministic" }, 0],
    [{ kind: "erlang", stages: 4 }, 0.5],
    [{ kind: "erlang", stages: 100 }, 0.1],
    [{ kind: "lognormal", cv: 0.8 }, 0.8],
    [{ kind: "hyperexponential", cv: 2 }, 2],
    [{ kind: "hyperexponential", probabilities: [0.5, 0.5], rates: [1, 3] }, Math.sqrt(1.5)],
    [{ kind: "empirical", sizes: [0, 10] }, 1],
    [{ kind: "empirical", sizes: [{ size: 1, weight: 3 }, { size: 5 }] }, Math.sqrt(3) / 2],
  ])("%j has mean 1 and cv %d", (given, cv) => {
    const law = compileLaw(given);
    const random = new Random(1);
    const sizes = Float64Array.from({ length: 100_000 }, () => drawSize(law, random));
    expectClose(sum(sizes) / sizes.length, 1, 0.02);
    expectClose(Math.sqrt(sum(sizes.map((size) => (size - 1) ** 2)) / sizes.length), cv, 0.03);
    expectClose(law.cv, cv);
  });

  test.each([
    [{ kind: "pareto" }, /Unknown kind/],
    [{ kind: "hyperexponential", cv: 0.5 }, /cannot have a cv/],
    [{ kind: "hyperexponential", cv: 2, rates: [1] }, /two forms/],
    [{ kind: "hyperexponential", probabilities: [0.5, 0.4], rates: [1, 2] }, /add up to 0.9/],
    [{ kind: "lognormal", cv: 1e4 }, /too rare/],
    [{ kind: "empirical", sizes: [0] }, /mean size is 0/],
  ])("%j is refused", (law, message) => {
    expect(() => compileLaw(law)).toThrow(message);
  });
});

test("an alias table gives each index its share", () => {
  const lists = fc.array(fc.nat(50), { minLength: 1 }).filter((weights) => sum(weights) > 0);
  fc.assert(
    fc.property(lists, (weights) => {
      const { keep, alias } = aliasTable(weights);
      const shares = weights.map(() => 0);
      for (const [column, height] of keep.entries()) {
        shares[column] += Math.min(1, height) / keep.length;
        shares[alias[column]] += (1 - Math.min(1, height)) / keep.length;
      }
      for (const [i, weight] of weights.entries()) expect(shares[i]).toBeCloseTo(weight / sum(weights), 12);
    }),
  );
});

test("the first timer is the earliest after any settings", () => {
  const settings = fc.array(fc.tuple(fc.nat(), fc.option(fc.nat(20))), { size: "medium" });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 11 }), settings, (count, steps) => {
      const timers = new Timers(count);
      const due = range(count).map(() => Number.POSITIVE_INFINITY);
      for (const [index, time] of steps) {
        due[index % count] = time ?? Number.POSITIVE_INFINITY;
        if (time === null) timers.clear(index % count);
        else timers.set(index % count, time);
        expect(timers.due[timers.first]).toBe(smallest(due));
      }
    }),
  );
});

test("pooled histograms give the sorted samples to within a bucket, at any scale", () => {
  const times = fc.array(fc.double({ min: 1e-30, max: 1e30, noNaN: true }), { minLength: 1, size: "medium" });
  fc.assert(
    fc.property(times, (samples) => {
      const parts = [emptyHistogram(2), emptyHistogram(2)];
      for (const [i, time] of samples.entries()) addTime(parts[i % 2], 1, time);
      addTime(parts[0], 0, 1);
      const found = new PooledHistogram(parts).quantiles(
        1,
        samples.map((_, i) => i + 0.5),
      );
      for (const [i, time] of samples.toSorted((a, b) => a - b).entries()) expectClose(found[i].time, time, 1e-3);
    }),
    { numRuns: 25 },
  );
});

describe("estimates", () => {
  const totals = [3, 5, 4, 9];
  const ones = [1, 1, 1, 1];

  test("a ratio with equal counts has Student's interval", () => {
    const { mean, halfWidth } = meanInterval(totals);
    expectClose(ratioOf(totals, ones).value, mean);
    expectClose(ratioOf(totals, ones).halfWidth, halfWidth);
  });

  test("one observer gives a value with no interval", () => {
    expect(ratioOf([6, 0, 0], [2, 0, 0])).toMatchObject({ value: 3, halfWidth: null });
  });

  test("pairing cancels the noise that two figures share", () => {
    const of = (change) => ratioOf(totals.map(change), ones);
    expect(
      subtract(
        of((x) => x + 2),
        of((x) => x),
      ),
    ).toMatchObject({ value: 2, halfWidth: 0 });
    const ratio = divide(
      of((x) => 3 * x),
      of((x) => x),
    );
    expectClose(ratio.value, 3);
    expect(ratio.halfWidth).toBeLessThan(1e-12);
  });
});
