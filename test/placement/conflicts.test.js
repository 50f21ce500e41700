import { describe, expect, it } from "vitest";
import { optimize, renderReport } from "../../index.ts";
import { brokenRules } from "../../optimizers/placement/rules/check.ts";
import { buildPlacementProblem } from "../../scenarios/placement/problem.ts";
import { serversOf } from "../../scenarios/pool/model.ts";
import { range } from "../../src/numeric/arrays.js";

const jobsOf = (rates, more = {}) => rates.map((rate, j) => ({ name: `j${j}`, rate, ...more }));
const zoned = (...zones) => zones.map((zone, k) => ({ name: `s${k}`, zone }));

describe("a problem with no design", () => {
  it.each([
    [
      "a hot job",
      { servers: 4, jobs: [{ name: "search", rate: 2.5 }], optimize: { replicas: 2 } },
      "search needs 3 replicas",
    ],
    ["too much traffic", { servers: 2, jobs: jobsOf([1.25, 1.25]) }, "Cut all traffic by over 20%"],
    [
      "too few zones",
      { servers: zoned("a", "a", "a"), jobs: jobsOf([0.1]), optimize: { spread: "zone" } },
      "only 1 zone",
    ],
    [
      "too little storage",
      { servers: [{ name: "s", count: 4, storage: 50 }], jobs: jobsOf([0.1, 0.1, 0.1], { size: 40 }) },
      "storage is 80 short",
    ],
    [
      "a drain with too few moves",
      {
        servers: [{ name: "old", drain: true }, { name: "new" }],
        jobs: jobsOf(Array(6).fill(0.1), { servers: ["old"] }),
        optimize: { maxMoves: 2 },
      },
      "at least 6 moves",
    ],
    [
      "too few copies",
      { servers: 4, jobs: jobsOf([1.5, 1.5]), optimize: { replicas: { max: 4 }, totalReplicas: 3 } },
      "at least 4",
    ],
    [
      "a pin on a drained server",
      { servers: [{ name: "a", drain: true }, { name: "b" }], jobs: jobsOf([0.1], { servers: ["a"], pinned: true }) },
      "Unpin j0",
    ],
    [
      "a zone that cannot be lost",
      { servers: zoned("a", "a", "a", "b"), jobs: jobsOf([0.4, 0.4, 0.4]), optimize: { survive: "zone" } },
      "After the loss of a",
    ],
    [
      "jobs that cannot be packed",
      { servers: 2, jobs: jobsOf([0.6, 0.6, 0.6]), optimize: { replicas: 1 } },
      "2 replicas",
    ],
    [
      "an overload that one move cannot cure",
      { servers: 4, jobs: jobsOf([0.6, 0.6, 0.6], { servers: ["1"] }), optimize: { maxMoves: 1 } },
      "at least 2 moves",
    ],
    [
      "sizes that cannot be packed",
      {
        servers: [{ name: "s", count: 2, storage: 10 }],
        jobs: [7, 6, 6].map((size, j) => ({ name: `j${j}`, rate: 0.1, size })),
        optimize: { replicas: 1 },
      },
      "storage is 2 short",
    ],
    [
      "two limits, neither of which is enough to lift",
      {
        servers: [{ name: "s", count: 2, storage: 10 }],
        jobs: [7, 6, 6].map((size, j) => ({ name: `j${j}`, rate: 0.6, size, servers: ["s-1"] })),
        optimize: { maxMoves: 0 },
      },
      "Also lift the limit on maxMoves",
    ],
    [
      "more servers than branch-and-bound takes",
      { servers: 18, jobs: jobsOf([0.6, 0.6, 0.6, 0.6], { servers: ["1"] }), optimize: { maxMoves: 2, effort: 0.05 } },
      "at least 3 moves",
    ],
  ])("is proven infeasible with a mend: %s", async (_, keys, mend) => {
    const result = await optimize({ model: "pool", ...keys });
    expect(result).toMatchObject({ status: "infeasible", design: null, evaluation: null });
    expect((await renderReport(result)).markdown).toContain(mend);
  });

  it("is none-found when it is too large to prove", async () => {
    const jobs = jobsOf(Array(251).fill(0.6));
    const result = await optimize({ model: "pool", servers: 250, jobs, optimize: { replicas: 1, effort: 0.01 } });
    expect(result).toMatchObject({ status: "none-found", design: null });
  });
});

describe("the checker", () => {
  const scenario = {
    model: "pool",
    servers: [
      ...zoned("a", "a", "b", "b"),
      { name: "full", zone: "c", storage: 0 },
      { name: "old", zone: "c", drain: true },
    ],
    jobs: [
      { name: "x", rate: 0.9, servers: ["s0", "s2"] },
      { name: "y", rate: 0.9, servers: ["s1", "s3"], allowed: ["s0", "s1", "s3"] },
      { name: "z", rate: 0.05, servers: ["s0", "s3"], pinned: true },
    ],
    optimize: { replicas: 2, spread: "zone", maxMoves: 1, totalReplicas: 6, survive: "server" },
  };
  const problem = buildPlacementProblem(scenario, serversOf(scenario));
  const current = problem.jobs.map((job) => job.current);

  it("passes a valid placement", () => expect(brokenRules(problem, current)).toEqual([]));

  it.each([
    ["replicas", 0, [0]],
    ["spread", 0, [0, 1]],
    ["storage", 0, [0, 4]],
    ["drain", 0, [0, 5]],
    ["allowed", 1, [1, 2]],
    ["pinned", 2, [0, 2]],
    ["maxMoves", 0, [1, 3]],
    ["totalReplicas", 0, range(3)],
    ["survive", 0, [1, 3]],
  ])("finds a breach of %s", (rule, job, set) => {
    expect(brokenRules(problem, current.with(job, set)).map((text) => text.split(" ")[0])).toContain(rule);
  });

  it("finds an overload", () => expect(brokenRules(problem, [[0], [0], [0, 3]]).join()).toContain("stability"));
});
