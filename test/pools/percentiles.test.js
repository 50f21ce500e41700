import { expect, test } from "vitest";
import { range, sum } from "../../src/numeric/arrays.js";
import { evaluatePool } from "../../src/pools/evaluation/evaluate-pool.js";
import { expectClose } from "../support/close.js";
import { irregularPool, paperRecursion } from "./oracles.js";

const policy = "cancel-on-complete";

/** P(T > t) of one class, by Runge–Kutta steps on the chain that removes servers one at a time. */
function tailBySteps({ rates, classes }, jobClass, time) {
  const holds = (set, { servers }) => servers.every((k) => set & (1 << k));
  const sets = range(2 ** rates.length);
  const weights = sets.map(
    (set) => 1 / paperRecursion({ rates, classes: classes.filter((row) => holds(set, row)) }).empty,
  );
  const drift = (law) => {
    const change = sets.map(() => 0);
    for (const set of sets) {
      for (const k of range(rates.length).filter((server) => set & (1 << server))) {
        const flow = (law[set] * rates[k] * weights[set ^ (1 << k)]) / weights[set];
        change[set] -= flow;
        change[set ^ (1 << k)] += flow;
      }
    }
    return change;
  };
  let law = sets.map((set) => Number(set === sets.length - 1));
  for (const _ of range(400)) {
    const start = law;
    for (const order of [4, 3, 2, 1]) law = drift(law).map((change, set) => start[set] + (change * time) / 400 / order);
  }
  return sum(sets.map((set) => (holds(set, classes[jobClass]) ? law[set] : 0)));
}

test("the tail at each percentile is what the transient solution says", () => {
  const pool = irregularPool({ servers: 5, classes: 8, degree: 2, load: 0.8 });
  const percentiles = [1, 50, 99.9];
  const { classes, exact } = evaluatePool(pool, { policy, percentiles });
  expect(exact).toBe(true);
  for (const i of [0, 3]) {
    for (const [p, level] of percentiles.entries()) {
      const tail = tailBySteps(pool, i, classes[i].percentiles[p]);
      expectClose(level < 50 ? 1 - tail : tail, Math.min(level, 100 - level) / 100, 1e-6);
    }
  }
});

test("percentiles keep six digits at the extremes, within 1e-9 of full load, and over 18 orders of magnitude", () => {
  const rates = [1e-9, 1, 1e9];
  const loads = [0.5, 1 - 2 ** -30, 0.25];
  const percentiles = [0.001, 50, 99.9999];
  const pool = { rates, classes: rates.map((rate, k) => ({ traffic: rate * loads[k], servers: [k] })) };
  for (const [k, row] of evaluatePool(pool, { policy, percentiles }).classes.entries()) {
    for (const [p, level] of percentiles.entries()) {
      expectClose(row.percentiles[p], -Math.log1p(-level / 100) / (rates[k] * (1 - loads[k])), 1e-6);
    }
  }
});

test("a job that is split, and all jobs together, have the percentile of the mixed law", () => {
  const classes = [
    { traffic: 0.25, servers: [0] },
    { traffic: 0.75, servers: [1] },
  ];
  const rows = [classes.map(({ traffic }, index) => ({ index, share: traffic }))];
  const metrics = evaluatePool({ rates: [1, 1], classes }, { policy, percentiles: [95], rows });
  for (const [time] of [metrics.percentiles, metrics.classes[0].percentiles]) {
    expectClose(0.25 * Math.exp(-0.75 * time) + 0.75 * Math.exp(-0.25 * time), 0.05, 1e-6);
  }
});

test("a large random pool nears its mean-field tail", () => {
  const [servers, load] = [20_000, 0.9];
  const pool = { groups: [{ count: servers, rate: 1 }], types: [{ traffic: load * servers, degree: 2 }] };
  const [time] = evaluatePool(pool, { policy, percentiles: [99] }).percentiles;
  expectClose((load + (1 - load) * Math.exp(time)) ** -2, 0.01, 5e-3);
});
