import { expect, test } from "vitest";
import { range, sum } from "../../src/numeric/arrays.js";
import { evaluatePool } from "../../src/pools/evaluation/evaluate-pool.js";
import { KeySorter } from "../../src/pools/sampled/key-sorter.js";
import { runs } from "../../src/pools/structure/shapes.js";
import { atLoad, irregularPool } from "./oracles.js";

const quick = { method: "sampled", samplingBudget: 4e7 };
const tails = { policy: "cancel-on-complete", percentiles: [50, 90], distribution: 12 };
const waiting = { policy: "cancel-on-start", distribution: 12 };

/** Whether each interval in a result covers the exact figure under the same keys. */
function covered(estimate, exact) {
  const own = Object.entries(estimate.halfWidth ?? {}).flatMap(([key, widths]) =>
    [widths].flat().map((width, j) => Math.abs([estimate[key]].flat()[j] - [exact[key]].flat()[j]) <= width),
  );
  const rows = ["classes", "servers"].flatMap((key) =>
    (estimate[key] ?? []).flatMap((row, i) => covered(row, exact[key][i])),
  );
  return [...own, ...rows];
}

const ring = { rates: new Array(30).fill(1), classes: runs(30, 3, 30).map((servers) => ({ traffic: 0.99, servers })) };
const groups = [
  { count: 8, rate: 2 },
  { count: 12, rate: 1 },
];
const types = [
  { traffic: 3, degree: 3 },
  { traffic: 2, degree: [1, 2] },
  { traffic: 1, degree: [2, 0] },
];

test.each([
  ["a ring at load 0.99", ring, {}],
  ["an irregular pool at load 0.99", irregularPool({ servers: 12, classes: 20, degree: 2, load: 0.99 }), {}],
  [
    "wide classes, with percentiles and the law",
    irregularPool({ servers: 10, classes: 8, degree: 5, load: 0.8 }),
    tails,
  ],
  ["cancel-on-start", irregularPool({ servers: 10, classes: 20, degree: 2, load: 0.85 }), waiting],
  ["random assignment on unequal groups", atLoad({ groups, types }, 0.85), tails],
])("the intervals are narrow and cover the exact figures: %s", (_, pool, options) => {
  const exact = evaluatePool(pool, { ...options, method: "exact" });
  const estimates = range(8).map((seed) => evaluatePool(pool, { ...options, ...quick, seed }));
  const hits = estimates.flatMap((estimate) => covered(estimate, exact));
  expect(sum(hits.map(Number)) / hits.length).toBeGreaterThan(0.88);
  for (const { exact: claimed, halfWidth, meanJobs } of estimates) {
    expect(claimed).toBe(false);
    expect(halfWidth.meanJobs / meanJobs).toBeLessThan(0.08);
  }
});

test("auto samples only the part that is too large, and a seed fixes the result", () => {
  const large = irregularPool({ servers: 40, classes: 120, degree: 3, load: 0.7 });
  const pool = { rates: [...large.rates, 1], classes: [...large.classes, { traffic: 0.5, servers: [40] }] };
  const [first, again, other] = [1, 1, 2].map((seed) => evaluatePool(pool, { seed, precision: 0.02 }));
  expect(first.method).toMatch(/nested.*sampler/);
  expect(first.classes[120]).toEqual({ meanJobs: 1, meanResponseTime: 2 });
  expect(first.classes[0].halfWidth.meanResponseTime).toBeGreaterThan(0);
  expect(again).toEqual(first);
  expect(other.meanJobs).not.toBe(first.meanJobs);
});

test("a run that is told to stop gives a wider interval", () => {
  const control = { stopped: () => true, progress: () => {} };
  const [stopped, full] = [{ control }, {}].map((more) => evaluatePool(ring, { ...quick, ...more }).halfWidth.meanJobs);
  expect(stopped).toBeGreaterThan(2 * full);
});

test("a percentile with too few samples beyond it is null", () => {
  const { classes } = evaluatePool(ring, { ...quick, policy: "cancel-on-complete", percentiles: [50, 99.999] });
  expect(classes[0].percentiles).toEqual([expect.any(Number), null]);
});

test("rates too far apart for a double are refused, not sampled wrongly", () => {
  const pool = {
    rates: [1e-10, 1e10],
    classes: [
      { traffic: 0.5e-10, servers: [0] },
      { traffic: 1, servers: [0, 1] },
    ],
  };
  expect(() => evaluatePool(pool, quick)).toThrow(/lose its digits/);
  expect(evaluatePool(pool).exact).toBe(true);
});

test("the sorter orders keys that are spread out and keys that are bunched", () => {
  for (const keyOf of [Math.sin, (i) => (i === 0 ? 1e30 : Math.sin(i))]) {
    const sorter = new KeySorter(1000);
    for (const i of range(1000)) [sorter.keys[i], sorter.values[i]] = [keyOf(i), i];
    sorter.sort(1000);
    expect([...sorter.sortedValues]).toEqual(range(1000).sort((a, b) => keyOf(a) - keyOf(b)));
  }
});
