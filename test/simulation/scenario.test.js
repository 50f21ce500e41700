import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { renderReport } from "../../reports/render.js";
import { ScenarioRun } from "../../scenarios/outcome.js";
import { evaluate, optimize, simulate } from "../../scenarios/run.js";
import { verifyDesign } from "../../scenarios/simulation/index.js";
import { expectClose } from "../support/close.js";
import { poolwright, scratch } from "../support/command.js";
import { expectAgreement } from "./support.js";

const SHORT = { jobs: 24_000, replications: 8 };
const RING = { model: "pool", servers: 4, load: 0.5, topology: { shape: "ring", degree: 2 }, simulate: SHORT };
const PULLING = { model: "pulling", servers: 3, strategy: { kind: "bimodal", slow: 0.4 }, simulate: SHORT };

async function reportOf(result) {
  const { markdown } = await renderReport(result, { charts: false });
  expect(markdown).not.toMatch(/NaN|undefined|null|Infinity/);
  return markdown;
}

describe("simulate", () => {
  test("names its rows as evaluate does, and sets the exact values beside its own", async () => {
    const scenario = {
      model: "pool",
      policy: "cancel-on-complete",
      timeUnit: "s",
      servers: [
        { name: "a", rate: 2 },
        { name: "b", count: 2 },
      ],
      jobs: [
        {
          name: "split",
          rate: 1.2,
          options: [
            ["a", "b-1"],
            ["b-1", "b-2"],
          ],
        },
        { name: "__proto__", rate: 0.6, servers: ["a"] },
      ],
      include: { distribution: 3 },
      simulate: SHORT,
    };
    const [result, exact] = [await simulate(scenario), await evaluate(scenario)];
    for (const key of ["jobs", "servers"])
      expect(result[key].map(({ name }) => name)).toEqual(exact[key].map(({ name }) => name));
    expect(result).toMatchObject({ exact: false, bottleneck: exact.bottleneck });
    expect(result.analytic).toMatchObject({
      applies: true,
      meanJobs: exact.meanJobs,
      distribution: exact.distribution,
    });
    expectAgreement(result.jobs[0], "meanResponseTime", exact.jobs[0].meanResponseTime);
    expectClose(result.jobs[0].percentiles[99], exact.jobs[0].percentiles[99], 0.1);
    expect(await reportOf(result)).toMatch(/The exact value, [\d.]+ ms, lies/);
  });

  test("does not call a formula exact where its assumptions fail", async () => {
    const simulated = { ...SHORT, copies: "identical", service: { kind: "erlang", stages: 2 } };
    const result = await simulate({ ...RING, load: 0.3, policy: "cancel-on-complete", simulate: simulated });
    expect(result.analytic).toMatchObject({ applies: false, assumes: ["exponential job sizes", "independent copies"] });
    expect(await reportOf(result)).not.toMatch(/exact/i);
  });

  test("gives random routing the Pollaczek–Khinchine delay, with unequal work and a table of sizes", () => {
    const jobs = [
      { name: "small", rate: 0.6, work: 0.5, servers: ["1", "2"] },
      { name: "large", rate: 0.1, work: 2, servers: ["2"] },
    ];
    const service = { kind: "empirical", sizes: "sizes.csv" };
    const scenario = { model: "pool", policy: "random", servers: 2, jobs, simulate: { jobs: 80_000, service } };
    const folder = scratch({ "s.json": scenario, "sizes.csv": "size,count\n10,3\n50,1\n" });
    const result = JSON.parse(poolwright(folder, "simulate", "s.json", "--json").stdout);
    const wait = (1.75 * (0.3 * 0.25 + 0.1 * 4)) / 2 / (1 - 0.35);
    expectClose(result.analytic.jobs[1].meanResponseTime, 2 + wait);
    for (const [j, job] of result.jobs.entries())
      expectAgreement(job, "meanResponseTime", result.analytic.jobs[j].meanResponseTime);
  });

  test("sets candidates at one load against the first of them", async () => {
    const candidates = ["random", "join-shortest-queue"].map((policy) => ({ name: policy, policy }));
    const over = { name: "over", load: 1.5 };
    const result = await simulate({ ...RING, include: { distribution: 4 }, candidates: [...candidates, over] });
    const [first, second, third] = result.candidates;
    expectClose(second.difference.meanResponseTime, second.meanResponseTime - first.meanResponseTime);
    expect(second.difference.cumulativeDistribution.every((gap) => gap > 0)).toBe(true);
    expect([first.difference, third.difference, third.stable]).toEqual([undefined, undefined, false]);
    expect(await reportOf(result)).toMatch(/\*\*join-shortest-queue\*\* has the lowest.* less than random/);
  });

  test("reports a pulling strategy, alone and under several laws", async () => {
    const alone = await simulate(PULLING);
    expectAgreement(alone, "balance", alone.analytic.balance);
    expect(await reportOf(alone)).toMatch(/the throughput is \*\*[\d.]+ ± /);
    const laws = [
      { kind: "erlang", stages: 3 },
      { kind: "lognormal", cv: 1.2 },
    ];
    const candidates = laws.map((service) => ({ name: service.kind, simulate: { ...SHORT, service } }));
    expect(await reportOf(await simulate({ ...PULLING, candidates }))).toMatch(
      /Imbalance differs from the model's by -[\d.]+% \(erlang\) to \+[\d.]+% \(lognormal\)/,
    );
  });

  test("gives no figure when it is stopped at once", async () => {
    const result = await simulate(RING, { signal: AbortSignal.abort() });
    expect(result).toMatchObject({ stoppedEarly: "interrupted", meanResponseTime: null, run: { tooShort: true } });
    expect(await reportOf(result)).toMatch(/too short/);
  });

  test("puts a fault at its key", async () => {
    const service = { kind: "hyperexponential", cv: 0.5 };
    await expect(simulate({ ...RING, simulate: { service } })).rejects.toThrow(/^simulate\.service\.cv: /);
    await expect(simulate({ ...PULLING, simulate: { copies: "identical" } })).rejects.toThrow(/^simulate\.copies: /);
  });
});

describe("the command", () => {
  test("gives the same result on any number of threads", () => {
    const folder = scratch({ "s.json": { ...RING, policy: "join-idle-queue", simulate: { jobs: 400_000 } } });
    const run = (...flags) => JSON.parse(poolwright(folder, "simulate", "s.json", "--json", ...flags).stdout);
    expect(run("--threads", "2")).toEqual(run("--threads", "0"));
  });

  test("exits with status 3 and prints no mean when the queues keep growing", () => {
    const simulated = { ...SHORT, copies: "identical" };
    const folder = scratch({ "s.json": { ...RING, load: 0.95, policy: "cancel-on-complete", simulate: simulated } });
    const { status, stdout } = poolwright(folder, "simulate", "s.json", "--out", "out");
    expect(status).toBe(3);
    expect(stdout).toMatch(/The queues keep growing.*copies that get cancelled/);
    expect(JSON.parse(readFileSync(join(folder, "out/result.json"), "utf8")).meanResponseTime).toBeNull();
  });
});

describe("verification", () => {
  const placed = (servers, load, more = {}) => ({
    model: "pool",
    policy: "cancel-on-complete",
    servers: 2,
    load,
    jobs: servers.map((own, j) => ({ name: `job ${j}`, rate: 1, servers: own })),
    simulate: { jobs: 16_000, replications: 8, ...more },
  });
  const verify = (load, more) => {
    const design = placed(
      [
        ["1", "2"],
        ["1", "2"],
      ],
      load,
      more,
    );
    return verifyDesign(
      design,
      design,
      { name: "apart", scenario: placed([["1"], ["2"]], load, more) },
      new ScenarioRun(),
    );
  };

  test("confirms the gain of redundancy in light traffic", async () => {
    const { gainSurvives, laws } = await verify(0.1);
    expect(gainSurvives).toBe(true);
    expectAgreement(laws[1], "gain", 0.5);
  });

  test("finds that it turns into a loss in heavy traffic with sizes of low variance", async () => {
    const { gainSurvives, laws } = await verify(0.65);
    expect(gainSurvives).toBe(false);
    expect(laws.map(({ outcome }) => outcome)).toEqual(["worse", "better", "better"]);
  });

  test("finds that identical copies overload the design", async () => {
    const { laws } = await verify(0.6, { copies: "identical" });
    expect(laws.map(({ outcome }) => outcome)).toEqual(["unstable", "unstable", "unstable"]);
  });

  test("says when variable sizes break a tuned strategy's limit", async () => {
    const scenario = {
      ...PULLING,
      strategy: { kind: "bimodal" },
      optimize: { objective: "throughput", maxBalance: 2 },
    };
    const result = await optimize(scenario, { verify: true, curves: false });
    expect(result.verification.laws.map(({ breaks }) => breaks)).toEqual([undefined, undefined, "maxBalance"]);
    expect(await reportOf(result)).toMatch(/the design breaks its maxBalance/);
  });
});
