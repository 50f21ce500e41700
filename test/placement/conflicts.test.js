import { describe, expect, it } from "vitest";
import { optimize, renderReport } from "../../index.ts";
import { range } from "../../src/numeric/arrays.js";
import { QUICK } from "./support.js";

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
      "three copies in two zones",
      { servers: zoned("a", "a", "b"), jobs: jobsOf([0.1]), optimize: { replicas: 3, spread: "zone" } },
      "spread: even",
    ],
    [
      "a zone too small for an even spread",
      { servers: zoned("a", "a", "a", "b"), jobs: jobsOf([0.1]), optimize: { replicas: 4, spread: "even" } },
      "another server in b",
    ],
    [
      "too little memory",
      { servers: [{ name: "s", count: 2, limits: { memory: 3 } }], jobs: jobsOf([0.1, 0.1], { uses: { memory: 2 } }) },
      "memory is 4 short",
    ],
    [
      "a watermark",
      {
        servers: [{ name: "s", count: 2, storage: 10, reserved: 4 }],
        jobs: jobsOf([0.1], { size: 5 }),
        optimize: { maxFill: 0.8 },
      },
      "Free that much storage",
    ],
    [
      "a cap on copies",
      { servers: [{ name: "s", count: 2, maxCopies: 1 }], jobs: jobsOf([0.1, 0.1]) },
      "maxCopies is 2 short",
    ],
    [
      "a floor on copies",
      { servers: [{ name: "s", count: 3, minCopies: 2 }], jobs: jobsOf([0.1, 0.1]) },
      "Allow 2 more replicas",
    ],
    [
      "a crowded group",
      { servers: 3, jobs: jobsOf([0.1, 0.1], { group: "g" }), optimize: { maxPerGroup: 1 } },
      "Raise maxPerGroup for g to 2",
    ],
    [
      "a drain with too small a budget of data",
      {
        servers: [{ name: "old", drain: true }, { name: "new" }],
        jobs: jobsOf([0.1, 0.1], { servers: ["old"], size: 4 }),
        optimize: { maxMovedSize: 5 },
      },
      "Raise maxMovedSize to at least 8",
    ],
    [
      "a job too heavy for any primary",
      { policy: "primary", servers: 3, jobs: jobsOf([1.25]) },
      "Cut that traffic by over 20%",
    ],
    [
      "more servers than branch-and-bound takes",
      { servers: 18, jobs: jobsOf([0.6, 0.6, 0.6, 0.6], { servers: ["1"] }), optimize: { maxMoves: 2, effort: 0.05 } },
      "at least 3 moves",
    ],
  ])("is proven infeasible with a fix: %s", async (_, keys, mend) => {
    const result = await optimize({ model: "pool", ...keys }, { threads: 0 });
    expect(result).toMatchObject({ status: "infeasible", design: null, evaluation: null });
    expect((await renderReport(result)).markdown).toContain(mend);
  });

  it("is none-found when it is too large to prove", async () => {
    const jobs = jobsOf(Array(251).fill(0.6));
    const result = await optimize({ model: "pool", servers: 250, jobs, optimize: { replicas: 1, effort: 0.01 } });
    expect(result).toMatchObject({ status: "none-found", design: null });
  });
});

it("a server of negligible rate does not stop the solver's proof", async () => {
  const servers = [...range(18).map((k) => ({ name: `s${k}` })), { name: "dust", rate: 1e-20 }];
  const jobs = jobsOf([0.6, 0.6, 0.6], { allowed: ["s0", "s1", "dust"] });
  const result = await optimize({ model: "pool", servers, jobs, optimize: { replicas: 1, effort: 0.05 } }, QUICK);
  expect(result).toMatchObject({ status: "infeasible", proof: "an integer program" });
});

it("a stop during a solve is heard, and the result says so", async () => {
  const stop = new AbortController();
  const scenario = {
    model: "pool",
    servers: 40,
    jobs: jobsOf(range(41).map((j) => 0.6 + j / 1000)),
    optimize: { replicas: 1, effort: 0.01 },
  };
  // It is aborted at the tenth look after the searches, which only the solver takes.
  let looks = 0;
  const signal = {
    get aborted() {
      return stop.signal.aborted && ++looks > 10;
    },
  };
  const result = await optimize(scenario, { signal, onProgress: (stage) => stage === "Solving" && stop.abort() });
  expect(result).toMatchObject({ status: "none-found", stoppedEarly: "interrupted" });
});
