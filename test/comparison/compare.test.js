import { expect, test } from "vitest";
import { compare, evaluate, optimize, renderReport } from "../../index.js";
import { checkDominance } from "../../optimizers/comparison/dominance.js";
import { findSwaps, rank } from "../../optimizers/comparison/ranking.js";
import { spectralGap } from "../../optimizers/comparison/spectral-gap.js";
import { range } from "../../src/numeric/arrays.js";
import { hypercubeEdges, runs } from "../../src/pools/structure/shapes.js";
import { expectClose } from "../support/close.js";
import { completeEdges } from "../support/hypergraphs.js";

const shaped = (name, shape, degree = 2, keys = {}) => ({ name, topology: { shape, degree }, ...keys });
const graph = (count, sets) => ({
  rates: range(count).map(() => 1),
  classes: sets.map((servers) => ({ servers, traffic: 1 })),
});

async function reported(result) {
  const { markdown } = await renderReport(result, { charts: false });
  expect(markdown).not.toMatch(/NaN|undefined|null/);
  return markdown;
}

test("a ring, random pairs and fixed pairs have their known figures and order", async () => {
  const candidates = [shaped("ring", "ring"), shaped("random", "random"), shaped("pairs", "partition")];
  const result = await compare({
    model: "pool",
    policy: "cancel-on-complete",
    servers: 8,
    loads: [0.9, 0.5, 1.1],
    candidates,
  });
  const [ring, random, pairs] = result.candidates;
  expectClose(ring.meanResponseTime[0], 2.6121473389184042);
  expectClose(random.meanResponseTime[1], 0.805468142968143);
  expect(pairs.meanResponseTime[2]).toBeNull();
  expect(result.ranking).toEqual([[["random"], ["ring"], ["pairs"]], [["random"], ["ring"], ["pairs"]], []]);
  expect(result.candidates.map(({ serverSets }) => serverSets)).toEqual([8, 28, 4]);
  // Table 1 of the power-of-two paper.
  expectClose(1 / ring.relativeAlpha[10], 0.6586, 1e-4);
  // Each fixed pair is an M/M/1 queue, and the one that loses a server is full at load 0.5.
  expect(result.load).toBe(0.9);
  expectClose(pairs.atLoad.percentiles[99], Math.log(100) / 0.2, 1e-6);
  expect(pairs.worstLoss).toMatchObject({ stable: false, maxLoad: 0.5 });
  expect(result.dominance[0]).toMatchObject({ better: "random", worse: "ring", holds: true, checkedUpTo: 30 });
  expect(await reported(result)).toMatch(/\*\*random\*\* has the least/);
});

test("the load at which two candidates cross is found, at one traffic for unequal capacities", async () => {
  const single = (name, rate, count) => ({
    name,
    servers: [{ name: "s", rate, count }],
    topology: { shape: "partition", degree: 1 },
  });
  const result = await compare({ model: "pool", candidates: [single("fast", 3, 1), single("many", 2, 2)] });
  // 1/(3 − Λ) = 1/(2 − Λ/2) at Λ = 2.
  expect(result.changes).toMatchObject([{ aheadBelow: "fast", aheadAbove: "many" }]);
  expectClose(result.changes[0].load, 2 / 3, 1e-5);
  expectClose(result.candidates[1].maxLoad, 4 / 3);
  expect(result.candidates[0].worstLoss).toMatchObject({ stable: false, maxLoad: 0 });
  expect(result.dominance).toMatchObject([{ better: "fast", holds: false }]);
  expect(await reported(result)).toMatch(/many overtakes fast at load 0.6667[\s\S]*Capacities differ/);
});

test("the worst loss and each job's curve agree with evaluate", async () => {
  const scenario = {
    model: "pool",
    servers: [3, 1, 2, 2].map((rate, k) => ({ name: `s${k}`, rate })),
    jobs: [
      { name: "a", rate: 0.5, work: 3, servers: ["s0", "s1", "s2"] },
      { name: "b", rate: 1.5, servers: ["s2", "s3"] },
    ],
  };
  const result = await compare(scenario);
  const [{ worstLoss, jobs, atLoad }] = result.candidates;
  const direct = await evaluate({ ...scenario, include: { failures: "server" } });
  const [worst] = direct.failures.toSorted((a, b) => b.meanResponseTime - a.meanResponseTime);
  expect(worstLoss).toMatchObject({ lost: worst.lost, proven: true });
  expectClose(worstLoss.meanResponseTime, worst.meanResponseTime);
  expectClose(atLoad.meanResponseTime, direct.meanResponseTime);
  expectClose(jobs[0].meanResponseTime[result.loads.indexOf(result.load)], direct.jobs[0].meanResponseTime);
  await reported(result);
});

test("tuning gives each candidate the weights that optimize would", async () => {
  const shared = { model: "pool", servers: 6, load: 0.7 };
  const candidates = [shaped("line", "line"), shaped("random", "random")];
  const result = await compare({ ...shared, compare: { tuneWeights: true }, candidates });
  const alone = await optimize({ ...shared, topology: candidates[0].topology });
  expectClose(result.candidates[0].atLoad.meanResponseTime, alone.objective.value);
  expect(await reported(result)).toMatch(/random was not tuned/);
});

test("a sampled pool ties with its exact twin, and a simulated policy gets intervals", async () => {
  const candidates = [
    shaped("exact", "ring"),
    shaped("sampled", "ring", 2, { method: "sampled" }),
    shaped("routed", "line", 2, { policy: "random" }),
    shaped("queued", "line", 2, { policy: "join-shortest-queue", simulate: { jobs: 20_000 } }),
  ];
  const result = await compare({ model: "pool", servers: 6, loads: [0.5], candidates });
  expect(result.ranking).toEqual([[["exact", "sampled"], ["queued"], ["routed"]]]);
  const [, , routed, queued] = result.candidates;
  expect(routed.exact).toBe(true);
  expect(queued.halfWidth.meanResponseTime[0]).toBeGreaterThan(0);
  // An inner server of the line gets a fifth of the traffic.
  expectClose(routed.maxLoad, 5 / 6);
  expect(result.dominance).toMatchObject([{ equal: true }]);
  expect(await reported(result)).toMatch(/exact and sampled tie/);
}, 60_000);

test("identical copies are simulated, and do not borrow the formula for independent ones", async () => {
  const candidates = [{ name: "independent" }, { name: "identical", simulate: { copies: "identical", jobs: 20_000 } }];
  const shared = {
    model: "pool",
    policy: "cancel-on-complete",
    servers: 2,
    topology: { shape: "partition", degree: 2 },
  };
  const { candidates: rows, dominance } = await compare({ ...shared, loads: [0.2], candidates });
  // M/M/1 queues of rate 2 and of rate 1.
  expectClose(rows[0].meanResponseTime[0], 1 / 1.6);
  expectClose(rows[1].meanResponseTime[0], 1 / 0.6, 0.1);
  expect(dominance).toEqual([]);
});

test("overlapping intervals tie, and only a clear reversal is a change", () => {
  const curve = (halfWidth, ...values) => values.map((value) => ({ value, halfWidth }));
  expect(rank(curve(0.1, 2, 1.15, null, 1))).toEqual([[1, 3], [0]]);
  expect(findSwaps([curve(0.1, 1, 2, 3), curve(0.1, 1.1, 1.9, 3.1)])).toEqual([]);
  expect(findSwaps([curve(0.1, 1, 2, null), curve(0.1, 1.5, 1.9, 3)])).toEqual([
    { below: 0, above: 2, before: 0, after: 1 },
  ]);
});

test("the dominance check names the first order at which it fails", () => {
  const verdict = checkDominance({ ratios: [1, 3, 2, 9], maxLoad: 1 }, { ratios: [1, 2, 3], maxLoad: 1 });
  expect(verdict).toEqual({ swapped: true, holds: false, equal: false, checkedUpTo: 3, failsAt: 3 });
});

test("spectral gaps match the known spectra, by either method", () => {
  for (const count of [12, 400])
    expectClose(spectralGap(graph(count, runs(count, 2, count))), 1 - Math.cos((2 * Math.PI) / count), 1e-5);
  for (const dimensions of [4, 9])
    expectClose(spectralGap(graph(2 ** dimensions, hypercubeEdges(dimensions))), 2 / dimensions, 1e-6);
  expectClose(spectralGap(graph(7, completeEdges(7))), 7 / 6);
  expect(spectralGap(graph(4, runs(4, 2, 2, 2)))).toBe(0);
});

test("a random pool has the spectral gap of its listed classes", () => {
  const random = {
    groups: [
      { count: 2, rate: 1 },
      { count: 3, rate: 1 },
    ],
    types: [
      { traffic: 10, degree: 2 },
      { traffic: 6, degree: [1, 2] },
    ],
  };
  const mixed = [0, 1].flatMap((k) => completeEdges(3).map(([a, b]) => [k, 2 + a, 2 + b]));
  expectClose(spectralGap(random), spectralGap(graph(5, [...completeEdges(5), ...mixed])));
});

test("a job with no traffic on one server does not upset the losses", async () => {
  const jobs = [
    { name: "busy", rate: 1, servers: ["1", "2", "3"] },
    { name: "idle", rate: 0, servers: ["1"] },
  ];
  const { candidates } = await compare({ model: "pool", servers: 3, jobs, loads: [0.5] });
  expectClose(candidates[0].meanResponseTime[0], 1 / 1.5);
});
