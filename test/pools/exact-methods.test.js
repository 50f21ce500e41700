import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { logAlphaCoefficients } from "../../src/light-traffic/alpha.js";
import { range, sum } from "../../src/numeric/arrays.js";
import { evaluatePool } from "../../src/pools/evaluation/evaluate-pool.js";
import { planArcs } from "../../src/pools/exact/arcs.js";
import { planClassSets } from "../../src/pools/exact/class-sets.js";
import { planComplete } from "../../src/pools/exact/complete.js";
import { consecutiveOrder } from "../../src/pools/exact/consecutive-order.js";
import { planGrid } from "../../src/pools/exact/grid.js";
import { planNested } from "../../src/pools/exact/nested.js";
import { findRuns } from "../../src/pools/exact/runs.js";
import { planServerSets } from "../../src/pools/exact/server-sets.js";
import { planUniformRuns } from "../../src/pools/exact/uniform-runs.js";
import { gridColumns, runs } from "../../src/pools/structure/shapes.js";
import { expectClose } from "../support/close.js";
import {
  atLoad,
  irregularPool,
  listClasses,
  loadOf,
  randomPools,
  relabelled,
  stablePools,
  subsetsOf,
} from "./oracles.js";

const evenPool = (servers, sets, load) =>
  atLoad({ rates: new Array(servers).fill(1.5), classes: sets.map((set) => ({ traffic: 1, servers: set })) }, load);
const distinct = (sets) => [...new Map(sets.map((set) => [set.toSorted().join(), set])).values()];

function transformAt(plan, classes) {
  const parts = [0, 1].map(() => new Float64Array(classes));
  plan.tails.run()(0.4, 1.7, ...parts);
  return parts.flatMap((part) => [...part]);
}

/** Holds everything that a plan offers against the passes over all server sets. */
function expectGeneralFigures(plan, pool) {
  const general = planServerSets(pool);
  const [got, wanted] = [plan, general].map(({ means }) => means.run(1e9));
  expectClose(got.logEmpty, wanted.logEmpty);
  for (const i of pool.classes.keys()) expectClose(got.delays[i], wanted.delays[i]);
  for (const k of pool.rates.keys()) expect(got.utilization[k]).toBeCloseTo(wanted.utilization[k], 10);
  if (plan.tails) {
    const expected = transformAt(general, pool.classes.length);
    for (const [j, value] of transformAt(plan, pool.classes.length).entries())
      expect(value).toBeCloseTo(expected[j], 10);
  }
  if (!plan.counts) return;
  const ratio = (sum(pool.classes.map(({ traffic }) => traffic)) * pool.rates.length) / sum(pool.rates);
  const law = plan.counts(6).run();
  for (const [q, log] of logAlphaCoefficients(pool, 6).entries())
    expectClose(law[q], Math.exp(wanted.logEmpty + log) * ratio ** q);
}

describe("each special method agrees with the general one, in any order of servers", () => {
  const agrees = (pools, planOf) =>
    fc.assert(
      fc.property(pools, fc.nat(), (drawn, seed) => {
        const { pool } = relabelled(drawn, seed);
        expectGeneralFigures(planOf(pool), pool);
      }),
      { numRuns: 60 },
    );
  const arcs = (wrap) => (count) =>
    fc
      .array(fc.tuple(fc.nat(count - 1), fc.integer({ min: 1, max: count })), {
        minLength: 1,
        maxLength: 12,
        size: "max",
      })
      .map((drawn) =>
        drawn.map(([start, length]) =>
          range(wrap ? length : Math.min(length, count - start)).map((j) => (start + j) % count),
        ),
      );
  const nests = (count) =>
    arcs(false)(count).map((sets) => {
      const crosses = (a, b) => a[0] < b[0] && b[0] <= a.at(-1) && a.at(-1) < b.at(-1);
      return distinct([range(count), ...sets.filter((a) => !sets.some((b) => crosses(a, b)))]);
    });
  const shapes = fc.tuple(fc.integer({ min: 2, max: 4 }), fc.integer({ min: 2, max: 3 }), loadOf);

  test("sets of classes", () => agrees(stablePools(1, 9), planClassSets));
  test("nested pools", () => agrees(stablePools(1, 9, nests), planNested));
  test("lines", () => agrees(stablePools(1, 9, arcs(false)), (pool) => planArcs(findRuns(pool))));
  test("rings", () => agrees(stablePools(3, 9, arcs(true)), (pool) => planArcs(findRuns(pool))));

  test.each([
    ["lines", (servers, degree) => servers - degree + 1],
    ["rings", (servers) => servers],
  ])("uniform %s", (_, classes) => {
    const pools = shapes.map(([degree, more, load]) => {
      const servers = 2 * degree + more;
      return evenPool(servers, runs(servers, degree, classes(servers, degree)), load);
    });
    agrees(pools, (pool) => planUniformRuns(findRuns(pool)));
  });

  test("grids", () => {
    const pools = fc.tuple(shapes, fc.constantFrom(0, 0.3, 2)).map(([[rows, columns, load], traffic]) => {
      const { rates, classes } = evenPool(rows * columns, runs(rows * columns, columns, rows, columns), load);
      const down = gridColumns(rows, columns).map((servers) => ({ traffic, servers }));
      return atLoad({ rates, classes: [...classes, ...down] }, load);
    });
    agrees(pools, planGrid);
  });

  test("complete hypergraphs", () => {
    const pools = shapes.map(([degree, more, load]) =>
      evenPool(degree + more, subsetsOf(range(degree + more), degree), load),
    );
    agrees(pools, (pool) => planComplete(pool, false));
  });

  test.each(["cancel-on-complete", "cancel-on-start"])("random assignment under %s", (policy) => {
    const options = { policy, distribution: 5, percentiles: policy === "cancel-on-start" ? [] : [90] };
    fc.assert(
      fc.property(randomPools, (pool) => {
        const listed = listClasses(pool);
        const rows = pool.types.map((_, u) =>
          listed.classes.flatMap(({ type, share }, index) => (type === u ? [{ index, share }] : [])),
        );
        const [got, wanted] = [evaluatePool(pool, options), evaluatePool(listed, { ...options, rows })];
        expectClose(got.meanJobs, wanted.meanJobs);
        expectClose(got.emptyProbability, wanted.emptyProbability);
        for (const [q, chance] of wanted.distribution.entries()) expectClose(got.distribution[q], chance);
        for (const [k, g] of listed.groupOf.entries())
          expect(got.servers[g].utilization).toBeCloseTo(wanted.servers[k].utilization, 9);
        for (const [u, row] of wanted.classes.entries()) {
          const key = policy === "cancel-on-start" ? "meanWaitingTime" : "meanResponseTime";
          expectClose(got.classes[u][key], row[key]);
          if (row.percentiles) expectClose(got.classes[u].percentiles[0], row.percentiles[0], 1e-6);
        }
      }),
      { numRuns: 50 },
    );
  });
});

test("a consecutive order is found exactly when some order has every set as a run", () => {
  const orders = (items) =>
    items.length ? items.flatMap((item, i) => orders(items.toSpliced(i, 1)).map((rest) => [item, ...rest])) : [[]];
  const all = orders(range(6));
  const isRun = (set, order) =>
    order.findLastIndex((k) => set.includes(k)) - order.findIndex((k) => set.includes(k)) < set.length;
  fc.assert(
    fc.property(fc.array(fc.subarray(range(6), { minLength: 1 }), { minLength: 2, maxLength: 7 }), (sets) => {
      const fits = (order) => sets.every((set) => isRun(set, order));
      const found = consecutiveOrder(sets, 6);
      expect(found ? fits(found) : "none").toBe(all.some(fits) || "none");
    }),
    { numRuns: 1000 },
  );
});

describe("large pools", () => {
  const unequal = (pool) => atLoad({ ...pool, rates: pool.rates.map((_, k) => 1 + (k % 7) / 3) }, 0.9);
  const halves = (from, size) =>
    size < 1
      ? []
      : [range(size).map((k) => from + k), ...[0, 1].flatMap((half) => halves(from + (half * size) / 2, size / 2))];

  test.each([
    [/nested/, unequal(evenPool(256, halves(0, 256), 0.9))],
    [/runs of a line/, unequal(evenPool(80, runs(80, 3, 78), 0.9))],
    [/runs of a ring/, unequal(evenPool(80, runs(80, 3, 80), 0.9))],
    [/uniform ring/, evenPool(400, runs(400, 5, 400), 0.9)],
    [/grid/, evenPool(900, [...runs(900, 30, 30, 30), ...gridColumns(30, 30)], 0.9)],
    [/random assignment/, evenPool(40, subsetsOf(range(40), 2), 0.9)],
    [/active classes/, irregularPool({ servers: 300, classes: 9, degree: 120, load: 0.9 })],
  ])("a shuffled list is recognized: %s", (method, listed) => {
    const { pool } = relabelled(listed, 5);
    const metrics = evaluatePool(pool);
    expect(metrics.method).toMatch(method);
    expect(metrics.exact).toBe(true);
    const done = sum(metrics.servers.map(({ utilization }, k) => utilization * pool.rates[k]));
    expectClose(done, sum(pool.classes.map(({ traffic }) => traffic)));
  });

  test("a line whose empty probability underflows has its published figures, and classes that add up to them", () => {
    const metrics = evaluatePool(evenPool(1000, runs(1000, 2, 999), 0.9));
    expectClose(metrics.logEmptyProbability, -880.009158404278);
    expectClose(metrics.meanJobs, 2315.9900962311353);
    expectClose(sum(metrics.classes.map(({ meanJobs }) => meanJobs)), metrics.meanJobs, 1e-10);
  });

  test("a ring too long to recur over has the delay of a short one, as neither has ends", () => {
    const [long, short] = [100_000, 300].map((servers) => {
      const classes = range(servers).map((start) => ({ traffic: 0.8, start, length: 3 }));
      const { means } = planUniformRuns({ ring: true, rates: classes.map(() => 1), classes });
      expect(means.cost).toBeLessThan(1e9);
      return means.run(0).delays[0];
    });
    expectClose(long, short, 1e-11);
  });

  test("the window of a long line gives the times of the full recursion", () => {
    const laidOut = findRuns(evenPool(200, runs(200, 3, 198), 0.6));
    const [windowed, full] = [planUniformRuns(laidOut), planArcs(laidOut)].map(({ means }) => means.run(1e9).delays);
    for (const [i, time] of full.entries()) expectClose(windowed[i], time);
  });

  test("a line of servers that are each within 1e-9 of full stays in range", () => {
    const own = range(60).map((k) => ({ traffic: 1 - 2 ** -30, servers: [k] }));
    const links = runs(60, 2, 59).map((servers) => ({ traffic: 0, servers }));
    const metrics = evaluatePool({ rates: own.map(() => 1), classes: [...own, ...links] });
    expectClose(metrics.logEmptyProbability, -60 * 30 * Math.LN2);
    expectClose(metrics.classes[70].meanResponseTime, 2 ** 29);
  });

  test("cancel-on-start with every server open to every job is Erlang's M/M/m queue", () => {
    const [servers, traffic] = [5000, 4950];
    let blocking = 1;
    for (let m = 1; m <= servers; m++) blocking = (traffic * blocking) / (m + traffic * blocking);
    const wait = blocking / (1 - (traffic / servers) * (1 - blocking)) / (servers - traffic);
    const listed = { rates: new Array(servers).fill(1), classes: [{ traffic, servers: range(servers) }] };
    expectClose(evaluatePool(listed, { policy: "cancel-on-start" }).meanWaitingTime, wait, 1e-8);
  });

  test("alike parts are solved once, and their job counts add", () => {
    const metrics = evaluatePool(evenPool(600, runs(600, 2, 300, 2), 0.01), { distribution: 2 });
    expectClose(metrics.meanJobs, 300 / 99);
    expectClose(metrics.distribution[2], ((300 * 301) / 2) * 0.01 ** 2 * 0.99 ** 300);
  });
});
