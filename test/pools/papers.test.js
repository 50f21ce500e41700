import { describe, expect, test } from "vitest";
import { range, sum } from "../../src/numeric/arrays.js";
import { evaluatePool } from "../../src/pools/evaluation/evaluate-pool.js";
import { clusterActivity } from "../../src/pools/exact/active-classes.js";
import { runs } from "../../src/pools/structure/shapes.js";
import { expectClose } from "../support/close.js";
import { subsetsOf } from "./oracles.js";

describe.each([0.3, 0.8, 0.97])("the job-count laws of Cardinaels, Borst and van Leeuwaarden at load %s", (r) => {
  const graph = (edges, share) => ({
    rates: [1, 1, 1, 1],
    classes: edges.map((servers, i) => ({ traffic: 4 * r * share(i), servers })),
  });
  const complete = graph(subsetsOf(range(4), 2), () => 1 / 6);
  const sampling = { groups: [{ count: 4, rate: 1 }], types: [{ traffic: 4 * r, degree: 2 }] };
  const ring = (e) => graph(runs(4, 2, 4), (i) => (i % 2 ? e : 1 - e) / 2);
  const expectLaw = (pool, policy, law) => {
    const { distribution } = evaluatePool(pool, { policy, distribution: 25 });
    for (const q of range(26)) expectClose(distribution[q], law(q));
  };

  test("Lemma 1: the complete graph under cancel-on-complete", () => {
    const law = (q) =>
      (((1 - r) * (3 - r) * (3 - 2 * r)) / 9) * (-4 * ((2 * r) / 3) ** q + (r / 3) ** q / 2 + 4.5 * r ** q);
    for (const pool of [complete, sampling]) expectLaw(pool, "cancel-on-complete", law);
  });

  test.each([0.5, 0.7, 0.9])("Lemma 2: the ring with alternating shares, ε = %s", (e) => {
    const f = 1 - e;
    const scale = ((1 - r) * (1 - f * r) * (1 - e * r) * (3 - 2 * r)) / (3 - 2 * r + e * f * r * r);
    const terms = (q) => [
      ((6 * e * f) / (2 - 9 * e * f)) * ((2 * r) / 3) ** q,
      (f ** 2 / (e * (2 - 3 * f))) * (f * r) ** q,
      (e ** 2 / (f * (2 - 3 * e))) * (e * r) ** q,
      ((1 + e * f) / (e * f)) * r ** q,
    ];
    expectLaw(ring(e), "cancel-on-complete", (q) => scale * sum(terms(q)));
  });

  test("Lemma 4, corrected: the complete graph under cancel-on-start", () => {
    const scale = ((1 - r) * (3 - r) * (3 - 2 * r)) / ((1 + r) * (3 + r) * (3 + 2 * r));
    const law = (q) =>
      scale * (q === 0 ? 1 : r ** q * (20 - (160 / 27) * (2 / 3) ** (q - 4) + (4 / 27) * (1 / 3) ** (q - 4)));
    for (const pool of [complete, sampling]) expectLaw(pool, "cancel-on-start", law);
  });

  test("Lemma 5, corrected: the ring under cancel-on-start, which holds more jobs than the complete graph", () => {
    const scale = (48 * (1 - r) * (2 - r) * (3 - 2 * r)) / (-2 * r ** 3 + 55 * r ** 2 + 121 * r + 66);
    const law = (q) => scale * (q === 0 ? 11 / 48 : r ** q * (5 + 0.5 ** (q - 4) / 3 - 2 * (2 / 3) ** (q - 4)));
    expectLaw(ring(0.5), "cancel-on-start", law);
    const [sparse, dense] = [ring(0.5), complete].map(
      (pool) => evaluatePool(pool, { policy: "cancel-on-start" }).meanJobs,
    );
    expect(sparse).toBeGreaterThan(dense);
  });
});

describe("the G/F recursion of Bonald and Comte", () => {
  test.each([
    [1, 1, 0.5],
    [6, 1, 0.7],
    [7, 3, 0.2],
    [12, 4, 0.99],
    [40, 2, 0.9],
  ])("%i servers of degree %i at load %s agree with the product formula", (servers, degree, load) => {
    const loads = range(servers - degree + 1).map((j) =>
      range(degree - 1).reduce((product, i) => (product * (degree + j - 1 - i)) / (servers - 1 - i), load),
    );
    const { serviceRate, law } = clusterActivity({ servers, degree, load, rate: 2 });
    expectClose(serviceRate, (2 * servers * load) / sum(loads.map((each) => each / (1 - each))));
    expectClose(
      law[0][0],
      loads.reduce((product, each) => product * (1 - each), 1),
    );
    expectClose(sum(law.flatMap((row) => row.map((chance, busy) => chance * busy))), servers * load);
  });

  test("with degree 1 the active classes are the busy servers, and binomial", () => {
    const { law } = clusterActivity({ servers: 3, degree: 1, load: 0.25 });
    expectClose(law[2][2], 3 * 0.25 ** 2 * 0.75);
    expect(law[2][3]).toBe(0);
  });

  test("an unstable cluster has no figures, and one with too many classes is refused", () => {
    expect(clusterActivity({ servers: 4, degree: 2, load: 1 })).toEqual({ serviceRate: null, law: null });
    expect(() => clusterActivity({ servers: 100, degree: 10, load: 0.5 })).toThrow(/evaluatePool takes any size/);
  });
});
