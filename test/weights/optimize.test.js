import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { evaluate, InputError, optimize, optimizeDesign, renderReport } from "../../index.js";
import { range, smallest } from "../../src/numeric/arrays.js";
import { expectClose } from "../support/close.js";
import { poolwright, ROOT, scratch } from "../support/command.js";
import { named, pool, QUIET, sets, weightsOf } from "./support.js";

const path = pool({ servers: 6, load: 0.7, topology: { shape: "line", degree: 2 } });

/** A fixed job and one with three options, whose shares a grid can search. */
function small(weights = [1, 1, 1], keys = {}) {
  const options = sets("ab", "bcd", "d").map((servers, o) => ({ servers, weight: weights[o] }));
  const jobs = [
    { name: "fixed", rate: 1.5, servers: ["c"] },
    { name: "free", rate: 4, options },
  ];
  return pool({ servers: named(1, 1.5, 3, 2), jobs, ...keys });
}

async function leastOnGrid(keys, measure) {
  const grid = range(21).flatMap((a) => range(21 - a).map((b) => [a, b, 20 - a - b]));
  const results = await Promise.all(grid.map((weights) => evaluate(small(weights, keys), QUIET)));
  return smallest(results.filter(({ stable }) => stable).map(measure));
}

test("a path of six reaches the optima that sequential quadratic programming finds", async () => {
  const delay = await optimize(path, QUIET);
  expect(delay.status).toBe("locally-optimal");
  expectClose(delay.objective.value, 1.3772844268383242, 1e-8);
  expect(delay.objective.bound).toBeNull();
  expectClose(delay.baselines[0].value, 1.46044, 1e-5);
  const alpha = await optimize({ ...path, load: 0.5, optimize: { objective: "alpha", order: 4 } }, QUIET);
  expect(alpha.status).toBe("optimal");
  expectClose(alpha.objective.value, 0.01028851489296432, 1e-8);
  expect(alpha.objective.bound).toBeLessThanOrEqual(0.01028851489296432);
  expectClose(alpha.objective.bound, alpha.objective.value, 1e-8);
});

test("equal weights that are a stationary maximum are left behind", async () => {
  const jobs = [
    { name: "fixed", rate: 1.8, servers: ["b", "c"] },
    { name: "free", rate: 0.1, options: sets("ab", "ac") },
  ];
  const result = await optimize(pool({ servers: named(1, 1, 1), jobs }), QUIET);
  expectClose(result.evaluation.meanJobs, 9.199118280019224);
  expect(weightsOf(result).sort()).toEqual([0, 1]);
});

test.each([
  ["the mean", {}, {}, (e) => e.meanResponseTime],
  ["the mean under cancel-on-start", { policy: "cancel-on-start" }, {}, (e) => e.meanResponseTime],
  [
    "the worst job",
    {},
    { objective: "max-response-time" },
    (e) => Math.max(...e.jobs.map((job) => job.meanResponseTime)),
  ],
  [
    "α under a cap",
    { include: { alpha: 2 } },
    { objective: "alpha", maxBottleneckLoad: 0.76 },
    (e) => (e.bottleneck.load <= 0.76 ? e.alpha[2] : 9),
  ],
])("no point of a grid beats the weights found for %s", async (_, keys, goal, measure) => {
  const { result, scenario } = await optimizeDesign(small(undefined, { ...keys, optimize: goal }), QUIET);
  expect(result.status).toMatch(/optimal/);
  expectClose(measure(await evaluate(scenario, QUIET)), result.objective.value);
  expect(result.objective.value).toBeLessThanOrEqual(await leastOnGrid(keys, measure));
});

test("α on unequal servers stops at a cap halfway to instability, and says so", async () => {
  const edges = sets("ab", "bc", "cd", "ad");
  const result = await optimize(
    pool({
      servers: named(1, 1, 4, 4),
      load: 0.8,
      topology: { shape: "edges", edges },
      optimize: { objective: "alpha" },
    }),
    QUIET,
  );
  expect(result.status).toBe("optimal");
  expectClose(result.cap.load, 0.9);
  expectClose(result.evaluation.bottleneck.load, 0.9, 1e-7);
  expect(result.evaluation.bottleneck.load).toBeLessThanOrEqual(result.cap.load);
  expect(result.notes.join()).toMatch(/cap of 0.9 .* binds/);
});

test("bounds hold exactly, and a baseline outside them is marked", async () => {
  const options = [{ servers: ["a"], min: 0.2, weight: 0 }, { servers: ["b", "c"], max: 0.5 }, { servers: ["b"] }];
  const result = await optimize(pool({ servers: named(1, 5, 5), jobs: [{ name: "j", rate: 2, options }] }), QUIET);
  expect(weightsOf(result).slice(0, 2)).toEqual([0.2, 0.5]);
  expect(result.baselines).toMatchObject([
    { name: "current", note: expect.stringMatching(/bounds/) },
    { name: "equal" },
  ]);
});

test("with no stable weights, the report names the bottleneck", async () => {
  const options = [{ servers: ["a"] }, { servers: ["b", "c"], max: 0.5 }];
  const result = await optimize(pool({ servers: named(1, 5, 5), jobs: [{ name: "j", rate: 3, options }] }));
  expect(result).toMatchObject({
    status: "infeasible",
    design: null,
    bottleneck: { load: 1.5, servers: ["a"], jobs: ["j"] },
  });
  expectClose(result.maxLoad, 2 / 11);
  expect((await renderReport(result)).markdown).toMatch(/No weights are stable.*bottleneck is server a/);
  expect((await optimize({ ...path, optimize: { maxBottleneckLoad: 0.6 } }, QUIET)).status).toBe("infeasible");
});

test("a topology of hyperedges gives a design that evaluates to the same delay", async () => {
  const { result, scenario } = await optimizeDesign(
    pool({ load: 0.6, topology: { shape: "grid", rows: 2, columns: 3 } }),
  );
  expectClose((await evaluate(scenario, QUIET)).meanResponseTime, result.objective.value);
  expect((await renderReport(result)).markdown).not.toMatch(/NaN|undefined/);
});

test("sampled gradients get most of the exact gain, and claim no proof", async () => {
  const scenario = small([3, 1, 1]);
  const exact = await optimize(scenario, QUIET);
  const { result, scenario: design } = await optimizeDesign({ ...scenario, method: "sampled" }, QUIET);
  expect(result).toMatchObject({ status: "best-found", gradients: "sampled", residual: null });
  expect(result.objective.halfWidth.value).toBeGreaterThan(0);
  expectClose((await evaluate({ ...design, method: "exact" }, QUIET)).meanResponseTime, exact.objective.value, 0.005);
}, 60_000);

test("an interrupted search returns stable weights and says that it was cut short", async () => {
  const result = await optimize(small(), { ...QUIET, signal: AbortSignal.abort() });
  expect(result).toMatchObject({ status: "best-found", stoppedEarly: "interrupted", evaluation: { stable: true } });
});

const withOptions = (...options) => pool({ servers: named(1, 1), jobs: [{ name: "j", rate: 1, options }] });

test.each([
  [
    withOptions({ servers: ["a"], max: 0.3 }, { servers: ["b"], max: 0.3 }),
    /jobs\[0\].options: .*max bounds sum to 0.6/,
  ],
  [withOptions({ servers: ["a"], min: 0.7 }, { servers: ["b"], min: 0.7 }), /min bounds sum to 1.4/],
  [withOptions({ servers: ["a"], min: 0.7, max: 0.2 }, ["b"]), /min of 0.7 is above its max/],
  [withOptions(["a", "a"]), /self-loop/],
  [withOptions(["a", "z"]), /Unknown server "z"/],
  [{ ...path, topology: { shape: "random", degree: 2 } }, /no weights to choose/],
  [
    { ...withOptions(["a"], ["b"]), servers: [{ name: "a", drain: true }, { name: "b" }] },
    /servers\[0\].drain: .*max: 0/,
  ],
  [
    { ...withOptions(["a"], ["b"]), servers: [{ name: "a" }, { name: "b", down: true }] },
    /servers\[1\].down: .*max: 0/,
  ],
  [{ ...path, policy: "join-shortest-queue" }, /no formula.*policy: random/],
  [{ ...path, policy: "random", optimize: { objective: "alpha" } }, /optimize.objective: α describes/],
  [{ ...path, optimize: { objective: "percentile" } }, /optimize.objective: .*only the means/],
  [
    { ...path, policy: "cancel-on-start", servers: [{ name: "s", count: 9, workers: 16 }] },
    /several workers are past the limit.*policy: random/,
  ],
  [
    {
      ...path,
      policy: "cancel-on-complete",
      service: { kind: "deterministic" },
      optimize: { objective: "percentile" },
    },
    /percentile need a formula.*mean-response-time/,
  ],
  [{ ...path, optimize: { replicas: 2 } }, /rule for a placement/],
  [{ ...path, servers: 64, method: "exact", topology: { shape: "hypercube" } }, /past the limit on work/],
])("bad input %# gets a clear error", async (scenario, message) => {
  const error = await optimize(scenario).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("the command writes the weights, their picture and a design that evaluates alike", () => {
  const folder = scratch();
  const read = (file) => readFileSync(join(folder, "out", file), "utf8");
  expect(poolwright(folder, "optimize", join(ROOT, "scenarios/examples/weights.yaml"), "--out", "out").status).toBe(0);
  expect(read("weights.csv")).toMatch(/^job,servers,weight,current,traffic\nsearch,/);
  expect(read("weights.svg")).toContain("lisbon");
  const again = JSON.parse(poolwright(folder, "evaluate", "out/design.yaml", "--json").stdout);
  expectClose(again.meanResponseTime, JSON.parse(read("result.json")).objective.value);
}, 60_000);

test("cancel-on-start is tuned a hair below full load", async () => {
  const scenario = { ...withOptions(["a"], ["b"], ["a", "b"]), policy: "cancel-on-start", load: 1 - 1e-9 };
  const { evaluation } = await optimize(scenario, { curves: false });
  // Pooling both servers gives the M/M/2 queue.
  expectClose(evaluation.meanResponseTime, 1 / (1 - scenario.load ** 2), 1e-5);
});
