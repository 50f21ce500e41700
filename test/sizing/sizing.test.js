import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  evaluate,
  InputError,
  loadScenario,
  optimize,
  optimizeDesign,
  renderReport,
  scenarioToYaml,
} from "../../index.ts";
import { range } from "../../src/numeric/arrays.ts";
import { Random } from "../../src/numeric/random.ts";
import { compileLaw, drawSize } from "../../src/simulation/service-law.ts";
import { sizeTail } from "../../src/simulation/size-tail.ts";
import { replay } from "../placement/replay.js";
import { expectClose } from "../support/close.js";
import { scratch } from "../support/command.js";
import { erlangC } from "../systems/oracles.js";

const QUICK = { curves: false, threads: 0 };
const leadOf = async (result) => (await renderReport(result, { charts: false })).markdown.split("\n")[2];

function sizing({ optimize: keys, ...rest } = {}) {
  return {
    ...{ model: "pool", policy: "random", servers: [{ name: "n", count: { min: 0, max: 12 } }] },
    jobs: range(6).map((j) => ({ name: `j${j}`, rate: 0.4 })),
    target: { meanResponseTime: 2 },
    optimize: { search: "servers", effort: 0.05, replicas: 1, ...keys },
    ...rest,
  };
}

describe("on equal servers that each hold every job", () => {
  const on = (count) => ({ load: 90 / count / 4, chance: erlangC(4, 90 / count / 4) });
  it.each([
    [{ meanResponseTime: 1.2 }, ({ load, chance }) => 1 + chance / (4 * (1 - load)) <= 1.2],
    [{ waitPercentiles: { 80: 0.3 } }, ({ load, chance }) => chance * Math.exp(-1.2 * (1 - load)) <= 0.2],
    [{ bottleneckLoad: 0.7 }, ({ load }) => load <= 0.7],
  ])("the count for %j is that of Erlang's formula, and one more to lose one", async (target, meets) => {
    const count = range(80).find((n) => on(n).load < 1 && meets(on(n)));
    const keys = { servers: [{ name: "n", count: { max: 80 }, workers: 4 }], jobs: [{ name: "x", rate: 90 }] };
    for (const afterLoss of [undefined, "server"]) {
      const scenario = sizing({ ...keys, target: { ...target, afterLoss }, optimize: { replicas: "all" } });
      const { status, design } = await optimize(scenario, QUICK);
      expect([status, design.servers]).toEqual(["optimal", [{ name: "n", count: count + (afterLoss ? 1 : 0) }]]);
    }
  });
});

it("an estimate meets a target only with its whole interval", async () => {
  // One server has a delay of exactly 2.5. Two under shortest queue have about 1.14.
  const keys = { servers: [{ name: "n", count: { max: 2 } }], jobs: [{ name: "x", rate: 0.6 }] };
  const scenario = sizing({ ...keys, policy: "join-shortest-queue", optimize: { replicas: "all" } });
  const { objective, evaluation } = await optimize(scenario, QUICK);
  const [{ value, halfWidth }] = evaluation.target.checks;
  expect([objective.value, evaluation.exact, halfWidth > 0]).toEqual([2, false, true]);
  const tight = await optimize({ ...scenario, target: { meanResponseTime: value } }, QUICK);
  expect([tight.status, tight.design]).toEqual(["none-found", null]);
});

it("the heaviest layer sets the fleet", async () => {
  const jobs = range(8).map((j) => ({ name: `j${j}`, rate: j < 4 ? 0.2 : 0.45, layer: j < 4 ? "light" : "heavy" }));
  const { status, objective, evaluation } = await optimize(sizing({ jobs }), QUICK);
  expect([status, objective.value, evaluation.target.layer]).toEqual(["optimal", 4, "heavy"]);
});

describe("from a current placement", () => {
  const today = (rate, count) =>
    range(6).map((j) => ({ name: `j${j}`, rate, size: 1 + j, servers: [`n-${1 + (j % count)}`] }));

  it.each([
    [
      "adds",
      today(0.2, 2),
      ["n-3"],
      [],
      "**Add n-3.** Make the moves in `moves.csv` (2 moves of total size 3, 1 wave).",
    ],
    ["retires", today(0.2, 6), [], ["n-3", "n-2", "n-1"], "Then **retire n-3, n-2 and n-1**."],
    ["keeps", today(0.2, 3), [], [], "That is today's fleet. No move is needed."],
  ])("%s servers, and gives moves that lead there", async (_, jobs, add, retire, words) => {
    const scenario = sizing({ jobs });
    const { result, changes, scenario: design } = await optimizeDesign(scenario, QUICK);
    expect(result).toMatchObject({ status: "optimal", objective: { value: 3 }, sizing: { add, retire } });
    expect(await leadOf(result)).toContain(words);
    const servers = range(12).map((k) => ({ name: `n-${k + 1}`, drain: retire.includes(`n-${k + 1}`) }));
    expect(replay({ ...scenario, servers }, result.design, changes).faults).toEqual([]);

    const file = join(scratch({ "design.yaml": scenarioToYaml(design) }), "design.yaml");
    const { load, meanResponseTime, target } = await evaluate(await loadScenario(file), QUICK);
    expect(result.evaluation).toMatchObject({ load, meanResponseTime, target });
    expectClose(load, 0.4);
    expectClose(meanResponseTime, 1 / 0.6);
  });
});

it("the rule to survive a server holds beside a target after the loss of a zone", async () => {
  // Either zone can take it all, but without a1 it goes to a2, which is too slow.
  const scenario = sizing({
    policy: "primary",
    servers: [
      { name: "a1", zone: "x" },
      { name: "a2", zone: "x", rate: 0.1 },
      { name: "b", zone: "y" },
    ],
    jobs: [{ name: "x", rate: 0.5, pinned: true, servers: ["a1", "a2", "b"] }],
    target: { afterLoss: "zone" },
  });
  expect((await optimize(scenario, QUICK)).status).toBe("optimal");
  const both = { ...scenario, optimize: { ...scenario.optimize, survive: "server" } };
  expect((await optimize(both, QUICK)).design).toBeNull();
});

it("the report leads with the fleet, and sets its neighbours beside it", async () => {
  const result = await optimize(sizing({ servers: [{ name: "*n*", count: { max: 12 }, cost: 2.5 }] }), { threads: 0 });
  const { markdown } = await renderReport(result, { charts: false });
  expect(markdown.split("\n")[2]).toMatch(/^Use \*\*6 servers, at a cost of 15\*\*\. .*\*\*The target is met\*\*/);
  expect(markdown).toMatch(/\| 12\.5 +\| +5 \|.*missed/);
  expect(markdown).toMatch(/\| 15 +\| +6 \|.*met \(chosen\)/);
  expect(markdown).not.toMatch(/[^\\]\*n\*/);
});

describe("a target that no fleet can meet", () => {
  it.each([
    [{ target: { meanResponseTime: 0.9 } }, "service time alone gives a mean response time of 1,"],
    [{ target: { percentiles: { 99: 4.6 } } }, "service time alone gives a p99 of 4.605,"],
    [{ target: { percentiles: { 99: 0.99 } }, service: { kind: "deterministic" } }, "a p99 of 1,"],
    [{ target: { meanResponseTime: 1.2 } }, "of 12 servers, lacks the speed"],
    [{ target: { bottleneckLoad: 0.19 } }, "lacks the capacity"],
    [{ servers: [{ name: "n", count: { max: 5 }, storage: 1 }] }, "lacks the room"],
  ])("is infeasible with no trial: %j", async (keys, words) => {
    const result = await optimize(sizing(keys), QUICK);
    expect([result.status, result.sizing.tried]).toEqual(["infeasible", []]);
    expect(await leadOf(result)).toMatch(/^\*\*No fleet can meet the target/);
    expect(result.reason).toContain(words);
  });
});

it.each([
  [{ load: 0.5 }, /^load: .*Remove "load"/],
  [{ target: undefined }, /^target: .*Add it/],
  [{ target: {} }, /^target: .*Give a limit/],
  [{ servers: 4 }, /^servers: .*List the kinds/],
  [{ servers: [{ name: "n", count: { min: 5, max: 2 } }] }, /^servers\[0\]\.count: .*Swap them/],
  [{ servers: [{ name: "n", count: { max: 20_000 } }] }, /^servers: .*Lower "max"/],
  [{ target: { afterLoss: "zone" } }, /^servers\[0\]: .*each with a zone/],
  [{ jobs: [{ name: "x", rate: 1, servers: ["n-13"] }] }, /^jobs\[0\]\.servers\[0\]: Unknown server/],
  [{ policy: "balanced-fairness", target: { percentiles: { 99: 9 } } }, /^target\.percentiles\.99: .*Set the "policy"/],
  [{ optimize: { search: "placement" } }, /^servers\[0\]\.count: .*"search: servers"/],
])("%j is refused with the place and the fix", async (keys, message) => {
  const error = await optimize(sizing(keys), QUICK).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

describe.each([
  { kind: "exponential" },
  { kind: "deterministic" },
  { kind: "erlang", stages: 3 },
  { kind: "erlang", stages: 400 },
  { kind: "lognormal", cv: 0.3 },
  { kind: "lognormal", cv: 2 },
  { kind: "hyperexponential", cv: 2 },
  { kind: "empirical", sizes: [0, 1, { size: 5, weight: 0.5 }] },
])("the tail of sizes of the law %j", (given) => {
  const law = compileLaw(given);

  it("is that of drawn sizes, and its integral is the mean", () => {
    const random = new Random(1);
    const sizes = range(20_000).map(() => drawSize(law, random));
    for (const size of [0, 0.2, 0.95, 1, 1.1, 2.5, 6]) {
      const [chance, seen] = [sizeTail(law, size), sizes.filter((one) => one > size).length / sizes.length];
      expect(Math.abs(seen - chance)).toBeLessThanOrEqual(4 * Math.sqrt((chance * (1 - chance)) / sizes.length) + 1e-4);
    }
    const points = range(2000).map((i) => Math.exp(-10 + (i + 0.5) / 100));
    expectClose(
      points.reduce((area, size) => area + (size * sizeTail(law, size)) / 100, 0),
      1,
      5e-3,
    );
  });
});

it("the lognormal tail keeps its digits far out", () => {
  const law = compileLaw({ kind: "lognormal", cv: Math.sqrt(Math.E - 1) });
  // The normal tail at 2.9, 3.1 and 6 deviations, on both sides of the change of method.
  for (const [z, tail] of [
    [2.9, 1.865813300384e-3],
    [3.1, 9.67603213218e-4],
    [6, 9.86587645038e-10],
  ])
    expectClose(sizeTail(law, Math.exp(z - 0.5)), tail, 1e-9);
});

it("keeps a hot job off small servers, so that adding some does not lose the target", async () => {
  // On the four large servers alone, 18.3 workers' worth of traffic leaves each at 38% after a loss.
  const result = await optimize(
    {
      model: "pool",
      policy: "random",
      servers: [
        { name: "small", count: { min: 6, max: 6 }, workers: 4 },
        { name: "large", count: { min: 4, max: 4 }, workers: 16 },
      ],
      jobs: [640, 610, 330].map((rate, j) => ({ name: `job-${j}`, rate, work: 0.03 })),
      profiles: [
        { name: "day", rates: { "job-1": 10 } },
        { name: "night", rates: { "job-0": 60, "job-2": 40 } },
      ],
      target: { percentiles: { 99: 0.16 }, afterLoss: "server" },
      optimize: { search: "servers", replicas: { min: 2, max: 6 }, effort: 0.3 },
    },
    { curves: false, threads: 0 },
  );
  expect(result.evaluation.target.met).toBe(true);
});

describe("a job that every server runs", () => {
  const pool = (count, servers) => ({
    ...{ model: "pool", policy: "random", servers: [{ name: "web", count }] },
    ...{ jobs: [{ name: "api", rate: 2, servers }], target: { meanResponseTime: 2.01 } },
  });
  const options = { curves: false, threads: 0 };
  const size = (servers) => optimize({ ...pool({ max: 9 }, servers), optimize: { search: "servers" } }, options);

  // Each of n servers is an M/M/1 queue, with a mean of 1/(1 − 2/n).
  it("may say so with one word, to evaluate and to size", async () => {
    expect((await evaluate(pool(6, ["all"]), options)).meanResponseTime).toBeCloseTo(1.5, 12);
    expect((await size(["all"])).objective.value).toBe(4);
  });

  it("keeps its count of copies if it lists them, with a note", async () => {
    const result = await size([1, 2, 3, 4, 5, 6].map((k) => `web-${k}`));
    expect([result.objective.value, result.notes[0]]).toEqual([6, expect.stringContaining("replicas: all")]);
  });
});
