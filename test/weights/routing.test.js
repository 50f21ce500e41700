import { expect, test } from "vitest";
import { evaluate, optimize, optimizeDesign, renderReport } from "../../index.js";
import { ScenarioRun } from "../../scenarios/outcome.js";
import { layerResult } from "../../scenarios/weights/layer-result.js";
import { tuneWeights } from "../../scenarios/weights/tune.js";
import { largest, sum } from "../../src/numeric/arrays.js";
import { expectClose } from "../support/close.js";
import { poolwright, scratch } from "../support/command.js";
import { leastNearby, named, pool, QUIET, reweighted, sets, weightsOf } from "./support.js";

const balancer = (rate, keys = {}) =>
  pool({
    policy: "random",
    servers: named(1, 2, 4),
    jobs: [{ name: "web", rate, options: sets("a", "b", "c") }],
    ...keys,
  });

test("single workers get the weights of the square-root rule, with a proof", async () => {
  const result = await optimize(balancer(5), QUIET);
  const roots = [1, 2, 4].map(Math.sqrt);
  expect(result.status).toBe("optimal");
  expectClose(result.objective.value, (sum(roots) ** 2 / 2 - 3) / 5);
  expectClose(result.objective.bound, result.objective.value, 1e-8);
  for (const [k, root] of roots.entries())
    expectClose(weightsOf(result)[k], (root ** 2 - (2 * root) / sum(roots)) / 5, 1e-6);
});

const mixed = (keys, fixed, free) =>
  pool({
    policy: "random",
    servers: named(2, 3, 5),
    jobs: [
      { name: "fixed", rate: 1.2, servers: ["c"], ...fixed },
      { name: "free", rate: 4, options: sets("a", "ba", "c"), ...free },
    ],
    ...keys,
  });
const withWorkers = named(2, 3, 5).map((server, k) => ({ ...server, workers: [1, 4, 3][k] }));
const mean = (e) => e.meanResponseTime;
const p99 = (e) => e.percentiles?.[99];
const worstJob = (e) => (e.stable ? largest(e.jobs.map(mean)) : null);
const objective = (name) => ({ optimize: { objective: name } });
const writing = { writeRate: 0.3 };

test.each([
  ["workers and writes", "optimal", mixed({ servers: withWorkers }, {}, writing), mean],
  ["primaries", "optimal", mixed({ policy: "primary" }), mean],
  [
    "slow fixed work of another law",
    "optimal",
    // The mean has a formula, but the usual percentiles would be simulated for each of the weights tried.
    mixed({ service: { kind: "lognormal", cv: 2 }, include: { percentiles: [] } }, { rate: 0.2, work: 6 }),
    mean,
  ],
  ["p99", "optimal", mixed({ servers: withWorkers, ...objective("percentile") }, {}, writing), p99],
  ["p99 of unequal work", "best-found", mixed(objective("percentile"), { rate: 0.2, work: 6 }), p99],
  ["the worst job", "locally-optimal", mixed(objective("max-response-time"), { rate: 0.5, work: 4 }), worstJob],
  ["the load", "optimal", mixed(objective("bottleneck-load"), {}, writing), (e) => e.bottleneck.load],
  [
    "a cap",
    "optimal",
    mixed({ optimize: { maxBottleneckLoad: 0.6 } }),
    (e) => (e.bottleneck.load <= 0.6 ? e.meanResponseTime : null),
  ],
  [
    "writes under balanced fairness",
    "locally-optimal",
    mixed({ policy: "balanced-fairness" }, {}, { ...writing, writeWork: 2 }),
    mean,
  ],
  [
    "p99 under cancel-on-complete",
    "best-found",
    mixed({ policy: "cancel-on-complete", ...objective("percentile") }),
    p99,
  ],
  ["workers under cancel-on-start", "best-found", mixed({ policy: "cancel-on-start", servers: withWorkers }), mean],
])("no other weights evaluate better for %s", async (_, status, scenario, measure) => {
  const { result, scenario: design } = await optimizeDesign(scenario, { ...QUIET, threads: 0 });
  expect(result.status).toBe(status);
  expectClose(measure(await evaluate(design, QUIET)), result.objective.value);
  const least = await leastNearby(scenario, weightsOf(result), measure);
  expect(result.objective.value).toBeLessThanOrEqual(least * (1 + 1e-6));
  expect(result.objective.bound ?? 0).toBeLessThanOrEqual(least);
});

test("jobs of unequal work are kept apart, which a convex bound proves best", async () => {
  const jobs = [
    { name: "quick", rate: 6, work: 0.1, options: sets("a", "b") },
    { name: "slow", rate: 0.06, work: 10, options: sets("a", "b") },
  ];
  const result = await optimize(pool({ policy: "random", servers: named(1, 1), jobs }), QUIET);
  expect(result.status).toBe("optimal");
  // Two M/M/1 queues at load 0.6 hold three requests, which no mixing of the two jobs lowers.
  expectClose(result.objective.bound, 3 / 6.06, 1e-6);
  expectClose(result.objective.value, 3 / 6.06);
});

test("a median that would fill a server stops at a cap, and warns", async () => {
  const scenario = balancer(18, { servers: named(0.1, 10, 10), optimize: { objective: "percentile", percentile: 50 } });
  const result = await optimize(scenario, QUIET);
  expect(result).toMatchObject({
    status: "optimal",
    percentile: 50,
    cap: { binds: true },
    evaluation: { stable: true },
  });
  expect(result.notes.join()).toMatch(/nearly full/);
});

test("among weights of the least load, the quickest are chosen", async () => {
  const jobs = [
    { name: "stuck", rate: 0.9, servers: ["a"] },
    { name: "free", rate: 1, options: [{ servers: ["b"], weight: 4 }, ["c"], { servers: ["a"], weight: 0 }] },
  ];
  const result = await optimize(balancer(1, { servers: named(1, 1, 1), jobs, ...objective("bottleneck-load") }), QUIET);
  expectClose(result.objective.value, 0.9, 2e-9);
  expectClose(weightsOf(result)[0], 0.5, 1e-3);
});

test("an overloaded design of the least load is returned, with exit status 3", () => {
  const folder = scratch({ "s.json": balancer(14, objective("bottleneck-load")) });
  const { status, stdout } = poolwright(folder, "optimize", "s.json");
  expect(status).toBe(3);
  expect(stdout).toMatch(/These weights overload the pool.*\*\*2(?:00%)?\b/);
  expect(stdout).toMatch(/\| c .*57\.1/);
});

test("a split that overloads a server is infeasible, though pooling would carry it", async () => {
  const jobs = [{ name: "j", rate: 4, options: sets("ab", "ac") }];
  const result = await optimize(balancer(1, { jobs }), QUIET);
  expect(result).toMatchObject({ status: "infeasible", bottleneck: { servers: ["a"], jobs: ["j"] } });
  expectClose(result.bottleneck.load, 2);
});

test("a cap at the least load itself is kept", async () => {
  for (const policy of ["random", "balanced-fairness"]) {
    const { evaluation } = await optimize(balancer(4.9, { policy, optimize: { maxBottleneckLoad: 0.7 } }), QUIET);
    expectClose(evaluation.bottleneck.load, 0.7);
  }
});

test("where no formula holds, a simulation chooses between the search's weights and today's, and is reported", async () => {
  const scenario = balancer(1, {
    servers: named(2, 4).map((server, k) => ({ ...server, workers: [4, 2][k] })),
    jobs: [{ name: "web", rate: 3.6, options: sets("a", "b") }],
    service: { kind: "lognormal", cv: 2 },
    precision: 0.04,
    ...objective("percentile"),
  });
  // Simulations put the best p99 near this share, and the approximation puts it at 0.23.
  const result = await optimize(reweighted(scenario, [0.27, 0.73]), { ...QUIET, threads: 0 });
  expect(result).toMatchObject({ status: "best-found", residual: null, objective: { bound: null } });
  expect(weightsOf(result)).toEqual([0.27, 0.73]);
  expect(result.objective.halfWidth.value).toBeGreaterThan(0);
  expect(result.baselines[0].value).toBe(result.objective.value);
  // A comparison takes the tuning as it stands, with no evaluation after it.
  expect((await tuneWeights(reweighted(scenario, [0.27, 0.73]), new ScenarioRun(QUIET))).shares).toEqual([0.27, 0.73]);
});

test("unproven weights that evaluate worse than a valid baseline give way to it", async () => {
  const [scenario, run] = [balancer(1.5), new ScenarioRun(QUIET)];
  const [{ splits, tuning }] = (await tuneWeights(scenario, run)).parts;
  const misled = { ...tuning, status: "best-found", shares: [0.6, 0.2, 0.2] };
  const judged = await layerResult(scenario, splits, misled, run);
  expect(judged.tuning.shares).toEqual([1 / 3, 1 / 3, 1 / 3]);
  expectClose(judged.result.objective.value, (1 / 0.5 + 1 / 1.5 + 1 / 3.5) / 3);
});

test("a job's options outside `allowed` get weight 0, and its design keeps the bounds as given", async () => {
  const jobs = [{ name: "web", rate: 2, options: sets("a", "b", "bc"), allowed: ["a", "b"] }];
  const { result, scenario } = await optimizeDesign(balancer(1, { jobs }), QUIET);
  expect(weightsOf(result)[2]).toBe(0);
  expect(scenario.jobs[0].options[2]).toEqual({ servers: ["b", "c"], weight: 0 });
  expect(result.baselines).toMatchObject([
    { name: "current", note: expect.stringMatching(/not allowed/) },
    { name: "equal" },
  ]);
  const none = balancer(1, { jobs: [{ ...jobs[0], allowed: ["c"] }] });
  await expect(optimize(none)).rejects.toThrow(/jobs\[0\].allowed: Every option/);
  const forced = balancer(1, { jobs: [{ ...jobs[0], options: [["a"], { servers: ["c"], min: 0.1 }] }] });
  await expect(optimize(forced)).rejects.toThrow(/options\[1\]: It has a min/);
});

test("weights that use a server that is down get no figure", async () => {
  const servers = named(1, 2, 4).with(2, { name: "c", rate: 4, down: true });
  const jobs = [{ name: "web", rate: 2, options: [["a"], ["b"], { servers: ["c"], max: 0 }] }];
  const result = await optimize(balancer(1, { servers, jobs }));
  expect(result.baselines).toEqual([{ name: "equal", value: null, note: "using a server that is down" }]);
  expect((await renderReport(result, { charts: false })).markdown).toMatch(/using a server that is down/);
});

test("every ignored key gets a warning and a note", async () => {
  const warnings = [];
  const scenario = balancer(1, {
    servers: [
      { name: "a", rate: 3, storage: 1, zone: "x" },
      { name: "b", cost: 2, maxCopies: 1 },
    ],
    jobs: [
      { name: "web", rate: 1, options: sets("a", "b"), size: 2, replicas: 1, pinned: true },
      { name: "fixed", rate: 0.1, servers: ["a"], allowed: ["b"] },
    ],
    loads: [0.5],
  });
  const { notes } = await optimize(scenario, { ...QUIET, onWarning: (message) => warnings.push(message) });
  for (const key of ["storage", "zone", "cost", "maxCopies", "size", "replicas", "pinned", "allowed", "loads"])
    expect(warnings.join()).toContain(`"${key}"`);
  expect(notes).toEqual(warnings);
});
