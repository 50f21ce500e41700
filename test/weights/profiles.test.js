import { expect, test } from "vitest";
import { evaluate, optimize, optimizeDesign, renderReport } from "../../index.js";
import { Run } from "../../optimizers/run-control.js";
import { leastLoad } from "../../optimizers/weights/load/least-load.js";
import { levelLoads } from "../../optimizers/weights/load/level-loads.js";
import { equalShares } from "../../optimizers/weights/problem.js";
import { UNCONTROLLED } from "../../src/control.js";
import { largest, range } from "../../src/numeric/arrays.js";
import { expectClose } from "../support/close.js";
import { leastNearby, named, pool, QUIET, sets, weightsOf } from "./support.js";

const HERE = { ...QUIET, threads: 0 };

/** Background traffic moves from server to server, so that no one profile's best weights serve the rest. */
function roaming(count, keys = {}) {
  const fixed = [..."abc"].map((server) => ({ name: server, rate: 0, servers: [server] }));
  const profiles = range(count).map((p) => ({
    name: `t${p}`,
    rates: Object.fromEntries(
      fixed.map(({ name }, k) => [name, [0.5, 0.8, 1.3][k] * (1 + Math.cos(2 * Math.PI * (p / count - k / 3)))]),
    ),
  }));
  const jobs = [...fixed, { name: "free", rate: 2, options: sets("a", "ab", "c") }];
  return pool({ policy: "random", servers: named(2, 3, 4), jobs, profiles, ...keys });
}

const worstLoad = ({ profiles }) => largest(profiles.map(({ bottleneck }) => bottleneck.load));
const worstValue = ({ profiles }) => largest(profiles.map(({ value }) => value ?? Number.POSITIVE_INFINITY));

test.each([
  ["random", { objective: "mean-response-time" }, "optimal"],
  ["random", { objective: "percentile" }, "optimal"],
  ["random", { objective: "bottleneck-load" }, "optimal"],
  ["balanced-fairness", { objective: "bottleneck-load" }, "optimal"],
  ["balanced-fairness", { maxBottleneckLoad: 0.745 }, "locally-optimal"],
  ["cancel-on-complete", { objective: "max-response-time" }, "locally-optimal"],
  ["cancel-on-start", {}, "locally-optimal"],
  ["balanced-fairness", { objective: "alpha" }, "optimal"],
])("under %s with %o, no other weights do better in their worst profile", async (policy, goal, status) => {
  const scenario = roaming(6, { policy, optimize: goal });
  const result = await optimize(scenario, HERE);
  const measure = (e) => (worstLoad(e) <= (result.cap?.load ?? 9) ? worstValue(e) : null);
  expect(result.status).toBe(status);
  expectClose(measure(result), result.objective.value);
  expectClose(result.profiles.find(({ name }) => name === result.worstProfile).value, result.objective.value);
  const least = await leastNearby(scenario, weightsOf(result), measure);
  expect(result.objective.value).toBeLessThanOrEqual(least * (1 + 1e-6));
  expect(result.objective.bound ?? 0).toBeLessThanOrEqual(least);
});

/** Each profile fills another server, and each alone leaves room for the free job. */
function seesaw(policy, rate) {
  const jobs = [
    { name: "left", rate: 0, servers: ["a"] },
    { name: "right", rate: 0, servers: ["b"] },
    { name: "free", rate, options: sets("a", "b") },
  ];
  const profiles = [
    { name: "idle", rates: { free: 0 } },
    { name: "day", rates: { left: 0.8 } },
    { name: "night", rates: { right: 0.6 } },
  ];
  return pool({ policy, servers: named(1, 1), jobs, profiles });
}

test.each(["random", "balanced-fairness"])(
  "under %s, profiles that fit alone can be infeasible together",
  async (policy) => {
    const result = await optimize(seesaw(policy, 0.7), HERE);
    expect(result).toMatchObject({ status: "infeasible", bottleneckProfiles: ["day", "night"] });
    expectClose(result.bottleneck.load, (0.8 + 0.6 + 0.7) / 2);
    expect((await renderReport(result)).markdown).toMatch(/105%.* one of the profiles day and night/);
    expect((await optimize(seesaw(policy, 0.59), HERE)).evaluation.stable).toBe(true);
  },
);

test("the descent that stands in for a large program reaches the least load, and proves it", () => {
  const fixed = (k) => ({ rate: 1, work: 1, writeWork: 1, copies: [], options: [{ servers: [k], min: 0, max: 1 }] });
  const jobs = [fixed(0), fixed(1), { ...fixed(0), options: [0, 1].flatMap((k) => fixed(k).options) }];
  const demands = [
    [0.8, 0, 0.7],
    [0, 0.6, 0.7],
  ].map((reads) => ({ reads: Float64Array.from(reads), writes: new Float64Array(3) }));
  const problem = { rates: [1, 1], workers: [1, 1], jobs, demands, policy: "random" };
  const { shares, proof } = levelLoads({ problem, start: [1, 1, 1, 0], work: 1e9 }, UNCONTROLLED);
  expectClose(shares[2], 0.25 / 0.7, 1e-5);
  expectClose(proof.load, 1.05, 1e-6);
  expect(proof.load).toBeLessThanOrEqual(1.05 + 1e-12);
});

test("a fixed split past the program's budget still gets near the least load", async () => {
  const rates = range(10).map((k) => 1 + (k % 3));
  const options = (j) => [0, 1, 2].map((o) => ({ servers: [(j + o) % 10], min: 0, max: 1 }));
  const jobs = range(800).map((j) => ({ rate: 0.02, work: 1, writeWork: 1, copies: [], options: options(j) }));
  const demands = [{ reads: new Float64Array(800).fill(0.02), writes: new Float64Array(800) }];
  const problem = { rates, workers: rates.map(() => 1), jobs, demands, policy: "random" };
  const budget = { effort: 0.01, suffices: () => false };
  const { candidates } = await leastLoad(problem, [equalShares(jobs)], budget, new Run({ threads: 0 }));
  expectClose(candidates[0].load, 16 / 19, 0.01);
});

test("a sampled search serves every profile", async () => {
  const scenario = { ...seesaw("balanced-fairness", 0.4), precision: 0.05 };
  const exact = await optimize(scenario, HERE);
  const sampled = await optimize({ ...scenario, method: "sampled" }, HERE);
  expect(sampled.gradients).toBe("sampled");
  expectClose(weightsOf(sampled)[0], weightsOf(exact)[0], 0.03);
});

test("the report charts the profiles, and says that weights may fail in traffic that they were not shown", async () => {
  const scenario = seesaw("random", 0.4);
  const early = range(4).map((p) => ({ name: `early ${p}`, rates: { left: 0.7 + p / 100 } }));
  const profiles = [...early, { name: "late", rates: { right: 0.6 } }, { name: "<b>*last*", rates: { right: 0.79 } }];
  const result = await optimize({ ...scenario, profiles });
  expect(result.unseen).toMatchObject({ shown: 4, heldBack: 2, short: { value: null } });
  expectClose(result.unseen.baseline.value, (0.99 / 0.01 + 0.2 / 0.8) / 1.19);
  const { markdown, charts } = await renderReport(result);
  expect(markdown).toMatch(/its weights give an overload.*expect no gain/);
  expect(markdown).toContain("\\<b\\>\\*last\\*");
  expect(charts.find(({ file }) => file === "profiles.svg").svg).toMatch(/&lt;b&gt;\*last\*.*Equal weights/s);
  expect((await optimize({ ...scenario, profiles: early }, HERE)).unseen).toBeUndefined();
});

test("layers are tuned apart, and a design with writes holds its scaled rates", async () => {
  const job = (name, layer, rate, options, more) => ({ name, layer, rate, options: sets(...options), ...more });
  const jobs = [
    job("x", "one", 3, "ab", { writeRate: 0.2 }),
    job("y", "two", 50, "bc"),
    job("z", "idle", 0, "ab"),
    job("w", "one", 1, "bc"),
  ];
  const profiles = [{ name: "usual" }, { name: "peak", rates: { w: 2, y: 60 }, writeRates: { x: 0.1 } }];
  const shared = { policy: "random", servers: named(1, 2, 4), load: 0.6 };
  const { result, scenario } = await optimizeDesign(pool({ ...shared, jobs, profiles }), HERE);
  const [one, two, idle] = result.layers;
  // Layer two's peak is 4.2 on servers of rates 2 and 4, where the square-root rule holds.
  expectClose(two.value, ((Math.SQRT2 + 2) ** 2 / 1.8 - 2) / 4.2);
  expect([result.status, idle.value]).toEqual(["optimal", null]);
  expectClose(result.objective.value, (one.value + two.value) / 2);
  expect(result.design.weights.map(({ job: name }) => name).join("")).toBe("xxyyzzww");
  expect(scenario.load).toBeUndefined();
  const again = await evaluate(scenario, QUIET);
  for (const l of [0, 1]) expectClose(again.layers[l].value, result.layers[l].value);
  expect((await renderReport(result, { charts: false })).markdown).toMatch(/Averaged over.*\| idle +\| no traffic/s);
  const broken = pool({ ...shared, jobs: jobs.with(3, { ...jobs[3], allowed: ["a"] }) });
  await expect(optimize(broken)).rejects.toThrow(/jobs\[3\].allowed/);
  const full = await optimize(pool({ ...shared, load: 0.9, jobs }), HERE);
  expect(full).toMatchObject({ status: "infeasible", design: null, evaluation: null });
});
