import { describe, expect, test } from "vitest";
import { simulate } from "../../index.js";
import { ScenarioRun } from "../../scenarios/outcome.js";
import { verifyDesign } from "../../scenarios/simulation/index.js";
import { expectClose } from "../support/close.js";
import { expectCovered, reportOf, SHOP, withJobs } from "../systems/support.js";

const job = (name, rate, servers, keys) => ({ name, rate, servers, ...keys });
const ONE = { model: "pool", policy: "random", servers: 1, simulate: { jobs: 30_000, replications: 8 } };
const mean = (of) => of.meanResponseTime;

describe("simulate", () => {
  const profiles = [0.2, 0, 0.5].map((rate) => ({ name: `at ${rate}`, rates: { j: rate } }));
  const day = { ...ONE, jobs: [job("j", 1, ["1"])], profiles };

  test("gives the worst profile the full run, and judges the target in all", async () => {
    const result = await simulate({ ...day, target: { meanResponseTime: 3, waitPercentiles: { 80: 9 } } });
    expect(result).toMatchObject({ worstProfile: "at 0.5", target: { met: true, exact: false, profile: "at 0.5" } });
    expectCovered(result, mean, 2);
    expectCovered(result.profiles[0], mean, 1.25);
    expectCovered(result, (of) => of.waitPercentiles[80], Math.log(2.5) / 0.5);
    expectClose(result.target.growth, 4 / 3, 0.06);
    expect(await reportOf(result)).toMatch(
      /worst case, profile at 0.5.*\*\*The target is met\*\*.*can grow by .*a cautious estimate/,
    );
  });

  test("finds an overload in any profile", async () => {
    const over = [...profiles, { name: "peak", rates: { j: 1.25 } }];
    const result = await simulate({ ...day, profiles: over, target: { bottleneckLoad: 0.75 } });
    expect(result).toMatchObject({ stable: false, worstProfile: "peak", target: { met: false } });
    expect(await reportOf(result)).toMatch(/Traffic must fall by \*\*40%/);
  });

  test("runs each layer on its own, and lists the jobs of all", async () => {
    const jobs = [0.5, 0, 0.6].map((rate, l) => job(`j${l}`, rate, ["1"], { layer: `l${l}` }));
    const result = await simulate({ ...ONE, jobs });
    expect(result).toMatchObject({ stable: true, worstLayer: "l2", layers: [{ name: "l0" }, { value: null }, {}] });
    expectCovered(result, mean, 2.5);
    expectCovered(result.jobs[0], mean, 2);
    expect(result.analytic.jobs.map(mean)).toEqual([expect.closeTo(2), null, expect.closeTo(2.5)]);
    expect(await reportOf(result)).toMatch(/## Layers, worst first[\s\S]*no traffic/);
  });

  test("holds balanced fairness to a percentile, which no formula can", async () => {
    const scenario = { ...ONE, policy: "balanced-fairness", jobs: [job("j", 0.1, ["1"])] };
    const { target } = await simulate({
      ...scenario,
      simulate: { jobs: 2000, replications: 4, interruptions: 1 },
      target: { percentiles: { 90: 1 } },
    });
    expect(target).toMatchObject({ met: false, growth: 0 });
  });

  test("takes the scenario's law, unless its own overrides it", async () => {
    const scenario = { ...ONE, jobs: [job("j", 0.5, ["1"])], service: { kind: "deterministic" } };
    expectCovered(await simulate(scenario), mean, 1.5);
    const result = await simulate({ ...scenario, simulate: { ...ONE.simulate, service: { kind: "exponential" } } });
    expectCovered(result, mean, 2);
    expect(result.notes.join()).toMatch(/overrides/);
  });

  test("sets candidates with the same requests against each other, with their reads and writes", async () => {
    const { jobs } = withJobs(SHOP, () => ({ servers: ["a", "b", "c"] }));
    const result = await simulate({
      ...SHOP,
      simulate: ONE.simulate,
      candidates: [{ name: "few" }, { name: "many", jobs }],
    });
    expect(result.candidates[1].difference.from).toBe("few");
    expect(await reportOf(result)).toMatch(/\| +Read \| +Write \| +p50 \|/);
  });
});

describe("a verification", () => {
  const servers = [1, 2].map((rate) => ({ name: `s${rate}`, rate }));
  const on = (name, keys) => ({
    ...ONE,
    servers,
    jobs: [job("j", 0.5, [name])],
    simulate: { jobs: 16_000, replications: 8 },
    precision: 0.1,
    ...keys,
  });
  const verify = (keys, design = on("s2", keys), rival = on("s1", keys)) =>
    verifyDesign(design, design, { name: "slow", scenario: rival }, new ScenarioRun());
  const value = (of) => of.value;

  test("judges by the percentile that the search did", async () => {
    const result = await verify({ optimize: { objective: "percentile", percentile: 90 } });
    expect(result).toMatchObject({ figure: "percentile", percentile: 90, gainSurvives: true });
    expectCovered(result.laws[1].design, value, Math.log(10) / 1.5);
    expectCovered(result.laws[1], (of) => of.gain, 2 / 3);
  });

  test("says that it compares means after a search on the bottleneck's load", async () => {
    const { figure, notes } = await verify({ optimize: { objective: "bottleneck-load" } });
    expect([figure, ...notes]).toEqual(["mean-response-time", expect.stringMatching(/by their bottleneck load/)]);
  });

  test("takes the scenario's law as the modelled one, and checks the target under each", async () => {
    const { laws } = await verify({ service: { kind: "deterministic" }, target: { meanResponseTime: 0.7 } });
    expect(laws.map(({ service, modelled, targetMet }) => [service.kind, modelled, targetMet])).toEqual([
      ["erlang", undefined, true],
      ["deterministic", true, true],
      ["hyperexponential", undefined, false],
      ["exponential", undefined, true],
    ]);
    expectCovered(laws[1].baseline, value, 1.5);
  });

  test("takes each layer's worst profile, and the mean over the layers", async () => {
    const jobs = [job("x", 0, ["s2"], { layer: "0" }), job("y", 1, ["s2"], { layer: "1" })];
    const profiles = [0.1, 0.2, 0.5, 0.3].map((x) => ({ name: `${x}`, rates: { x } }));
    const design = on("s2", { jobs, profiles });
    const { laws, notes } = await verifyDesign(design, design, undefined, new ScenarioRun());
    expectCovered(laws[1].design, value, (1 / 1.5 + 1) / 2);
    expect(notes.join()).toMatch(/Of the 4 profiles, only the 2.*mean over the 2 layers/);
  });
});
