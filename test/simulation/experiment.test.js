import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { UNCONTROLLED } from "../../src/control.js";
import { InputError, LimitError } from "../../src/errors.js";
import { evaluatePulling } from "../../src/pulling/index.js";
import { simulatePool, simulatePulling } from "../../src/simulation/index.js";
import { PoolExperiment } from "../../src/simulation/pool-experiment.js";
import { PullingExperiment } from "../../src/simulation/pulling-experiment.js";
import { replicate } from "../../src/simulation/replication.js";
import { expectAgreement, pair, sampled, single } from "./support.js";

const IDENTICAL = { policy: "cancel-on-complete", copies: "identical" };
const SHORT = { jobs: 20_000, replications: 8 };

/** Runs an experiment that may spend little on longer warm-ups. */
function impatient(pool, options) {
  const experiment = new PoolExperiment(pool, { ...SHORT, ...options }, 200_000);
  experiment.runHere();
  return experiment.estimates();
}

describe("an overload gives no mean", () => {
  test.each([
    ["traffic equals capacity", pair(2), { policy: "join-shortest-queue" }],
    ["random routing fills a slow server", pair(1, [3, 0.5]), { policy: "random" }],
    ["identical copies make two servers one", pair(1), IDENTICAL],
    [
      "copies of a fixed size do so too",
      sampled(3, 0.4, 3),
      { policy: "cancel-on-complete", service: { kind: "deterministic" } },
    ],
  ])("and needs no run when %s", (_, pool, options) => {
    expect(simulatePool(pool, options)).toMatchObject({
      stable: false,
      meanResponseTime: null,
      run: { jobs: 0, stabilityBasis: "capacity" },
    });
  });

  test.each([
    ["identical copies waste the spare capacity", sampled(8, 0.9, 3), IDENTICAL],
    ["join-idle-queue swamps a slow server", pair(2.7, [3, 0.3]), { policy: "join-idle-queue" }],
  ])("and is seen in the run when %s", (_, pool, options) => {
    const run = simulatePool(pool, { ...SHORT, ...options, distribution: 2 });
    expect(run).toMatchObject({
      stable: false,
      meanJobs: null,
      distribution: null,
      run: { stabilityBasis: "observation" },
    });
    expect(run.classes[0].meanResponseTime).toBeNull();
  });

  test("even when it lies in one small corner of a busy pool", () => {
    const corner = [
      [0, 1],
      [1, 2],
      [0, 2],
    ].map((servers) => ({ traffic: 0.0095, servers }));
    const pool = { rates: [0.01, 0.01, 0.01, 1], classes: [...corner, { traffic: 0.7, servers: [3] }] };
    expect(simulatePool(pool, { ...SHORT, ...IDENTICAL }).stable).toBe(false);
  });

  test("but variable independent copies can carry more than the nominal capacity", () => {
    const service = { kind: "hyperexponential", cv: 3 };
    expect(impatient(sampled(4, 1.1, 2), { policy: "cancel-on-complete", service }).stable).toBe(true);
  });

  test("and a busy, stable pool is not taken for one", () => {
    for (const seed of [1, 2, 3]) expect(impatient(pair(0.93), { ...IDENTICAL, seed }).stable).toBe(true);
  });

  test("where the rates alone decide a ring's stability, they agree with the evaluator", () => {
    const rates = fc.array(fc.constantFrom(0, 0.5, 1, 2), { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 6 }), fc.integer({ min: -3, max: 2 }), rates, (servers, from, rates) => {
        const system = { servers, strategy: { kind: "table", from, rates } };
        const { stable } = new PullingExperiment(system, {});
        fc.pre(stable !== null);
        expect(stable).toBe(evaluatePulling(system).stable);
      }),
      { numRuns: 300 },
    );
  });

  test("a ring in which a server can pause for good has no steady state", () => {
    const strategy = { kind: "table", from: -2, rates: [0, 1, 1, 0.5] };
    expect(simulatePulling({ servers: 3, strategy }, SHORT)).toMatchObject({ stable: false, throughput: null });
  });
});

describe("a run that is too short says so", () => {
  test.each([
    ["with few jobs", single(0.3), { jobs: 200 }, /too few/],
    ["with a wide interval", single(0.9), {}, /would bring it to ±5%/],
    ["near full load", single(0.999), {}, /had not settled/],
    ["with a heavy tail", single(0.1), { service: { kind: "lognormal", cv: 5 } }, /Rare, very large jobs/],
  ])("%s", (_, pool, options, warning) => {
    const { stable, run } = impatient(pool, { policy: "random", ...options });
    expect([stable, run.tooShort]).toEqual([true, true]);
    expect(run.warnings.join(" ")).toMatch(warning);
  });

  test("and gives no verdict while a large pool may only be filling", () => {
    const run = impatient(sampled(1000, 0.95, 2), { ...IDENTICAL, replications: 4 });
    expect(run).toMatchObject({ stable: null, meanResponseTime: null });
    expect(run.run.warnings).toEqual([expect.stringMatching(/too soon to tell/)]);
  });

  test("and one that is long enough does not", () => {
    expect(simulatePool(single(0.5), { ...SHORT, policy: "random" }).run).toMatchObject({
      jobs: 20_000,
      tooShort: false,
    });
  });

  test("a class that is seldom or never met gets no percentile or no figure", () => {
    const classes = [0.5, 0.002, 0].map((traffic) => ({ traffic, servers: [0] }));
    const run = simulatePool({ rates: [1], classes }, { ...SHORT, policy: "random", percentiles: [99] });
    expect(run.classes[0].percentiles[99]).toBeGreaterThan(8);
    expect(run.classes[1]).toMatchObject({ meanResponseTime: expect.any(Number), percentiles: { 99: null } });
    expect(run.classes[2]).toMatchObject({ samples: 0, meanResponseTime: null, halfWidth: { meanResponseTime: null } });
  });
});

describe("the warm-up", () => {
  test("grows until a slow pool has filled", () => {
    const run = simulatePool(sampled(60, 0.8, 1), { jobs: 40_000, replications: 8, policy: "random" });
    expect(run.run.warmupJobs).toBeGreaterThan(5000);
    expectAgreement(run, "meanResponseTime", 5);
  });

  test("is at least as long as asked", () => {
    expect(simulatePool(single(0.2), { jobs: 100, replications: 4, warmup: 7000 }).run.warmupJobs).toBe(7000);
  });
});

test("a long run that is stopped keeps the figures of its last whole round", () => {
  const experiment = new PoolExperiment(single(0.5), { jobs: 1e9, policy: "random" });
  experiment.accept(experiment.pending().map((replication) => replicate(replication, UNCONTROLLED)));
  const stop = { ...UNCONTROLLED, stopped: () => true };
  experiment.accept(experiment.pending().map((replication) => replicate(replication, stop)));
  expect(experiment.pending()).toEqual([]);
  const estimates = experiment.estimates();
  expectAgreement(estimates, "meanResponseTime", 2);
  expect(estimates.run.warnings[0]).toMatch(/stopped with [\d,]+ of 1,000,000,000 jobs/);
});

test.each([
  [{ rates: [-1], classes: [] }, {}, InputError, /rates\[0\]/],
  [single(0), {}, InputError, /No job ever arrives/],
  [single(0.5), { policy: "fastest" }, InputError, /Unknown policy/],
  [single(0.5), { jobs: 1.5 }, InputError, /jobs/],
  [single(0.5), { work: [1, 2] }, InputError, /work/],
  [single(0.5), { percentiles: [100] }, InputError, /percentiles\[0\]/],
  [single(0.5), { policy: "random", interruptions: 3 }, InputError, /interruptions/],
  [single(0.5), { jobs: 1e11 }, LimitError, /jobs/],
  [single(0.5), { interruptions: 1e9 }, LimitError, /steps/],
  [sampled(1e9, 0.5, 2), {}, LimitError, /servers/],
])("bad input is refused: %j with %j", (pool, options, kind, message) => {
  expect(() => simulatePool(pool, options)).toThrow(kind);
  expect(() => simulatePool(pool, options)).toThrow(message);
});
