import { describe, expect, test } from "vitest";
import { expectClose } from "../support/close.js";
import { poolwright, scratch } from "../support/command.js";
import { splitOracle } from "./oracles.js";
import { evaluated, SHOP, singleWorkers, withJobs } from "./support.js";

const without = (scenario, lost) => ({
  ...withJobs(scenario, ({ servers }) => ({ servers: servers.filter((name) => !lost.includes(name)) })),
  servers: scenario.servers.filter(({ name }) => !lost.includes(name)),
});
const scaled = (scenario, factor) =>
  withJobs(scenario, ({ rate, writeRate = 0 }) => ({ rate: rate * factor, writeRate: writeRate * factor }));
const down = (scenario, ...names) => ({
  ...scenario,
  servers: scenario.servers.map((server) => ({ ...server, down: names.includes(server.name) })),
});
const ONE = { model: "pool", policy: "random", servers: 1, jobs: [{ name: "j", rate: 0.5, servers: ["1"] }] };

describe.each(["random", "primary"])("under %s", (policy) => {
  const shop = { ...SHOP, policy };

  test("after a loss the next copy takes over, and the lost server's writes go with it", async () => {
    const { failures } = await evaluated({ ...shop, include: { failures: "server" } });
    expect(failures.map(({ lost }) => lost)).toEqual(["a", "b", "c"]);
    for (const { lost, meanResponseTime, bottleneckLoad } of failures) {
      const expected = splitOracle(without(shop, [lost]));
      expectClose(bottleneckLoad, expected.load);
      if (expected.load < 1) expectClose(meanResponseTime, expected.mean);
      else expect(meanResponseTime).toBeNull();
    }
  });

  test("a server that is down is as one that is lost, and cannot be lost again", async () => {
    const result = await evaluated({ ...down(shop, "a"), include: { failures: "server" } });
    expectClose(result.meanResponseTime, splitOracle(without(shop, ["a"])).mean);
    expect(result.failures).toMatchObject([
      { lost: "b", stranded: ["carts"] },
      { lost: "c", stranded: ["users"] },
    ]);
  });
});

test("a job whose servers are all down has no delay, and is no part of the load", async () => {
  const { jobs, load, notes } = await evaluated({ ...down(SHOP, "a", "b"), load: 0.6 });
  expect(jobs[0]).toEqual({ name: "carts", rate: 0, meanJobs: 0, meanResponseTime: null });
  expectClose(load, (jobs[1].rate + jobs[2].rate + jobs[2].writeRate) / 4);
  expect(notes.join()).toMatch(/Every server of carts is down/);
});

describe("load", () => {
  test("scales reads and writes alike, and counts a write at each copy", async () => {
    const { jobs } = await evaluated({ ...SHOP, load: 0.5 });
    expectClose(jobs[0].rate, (0.9 * 4.5) / 3.1);
    expectClose(jobs[0].writeRate, (0.2 * 4.5) / 3.1);
  });

  test("is that of the heaviest profile, which need not be the worst", async () => {
    const jobs = [1, 2].map((k) => ({ name: `j${k}`, rate: 4, servers: [`${k}`] }));
    const profiles = [{ name: "even" }, { name: "skewed", rates: { j1: 6, j2: 0 } }];
    const result = await evaluated({ ...ONE, servers: 2, jobs, profiles, load: 0.4 });
    expect(result.profiles.map(({ load }) => load)).toEqual([0.4, 0.3].map((load) => expect.closeTo(load)));
    expect(result).toMatchObject({ worstProfile: "skewed", meanResponseTime: expect.closeTo(2.5) });
  });

  test("applies to each layer", async () => {
    const jobs = [1, 7].map((rate) => ({ name: `j${rate}`, rate, layer: `l${rate}`, servers: ["1"] }));
    const { layers } = await evaluated({ ...ONE, jobs, load: 0.75 });
    expect(layers.map(({ value }) => value)).toEqual([expect.closeTo(4), expect.closeTo(4)]);
  });
});

test("with layers, each loss and each profile is shown in the layer that it harms most", async () => {
  const jobs = [
    { name: "heavy", layer: "x", rate: 0.9, servers: ["1", "2"] },
    { name: "alone", layer: "y", rate: 0.1, servers: ["2"] },
  ];
  const profiles = [{ name: "day" }, { name: "night", rates: { heavy: 0.1, alone: 0.3 } }];
  const result = await evaluated({ ...ONE, servers: 2, jobs, profiles, include: { failures: "server" } });
  expect(result.worstLayer).toBe("x");
  expect(result.failures).toMatchObject([{ meanResponseTime: expect.closeTo(10) }, { stranded: ["alone"] }]);
  expectClose(result.profiles[1].meanResponseTime, 1 / 0.7);
});

describe("a target", () => {
  test.each([
    [{ meanResponseTime: 4 }, 1.5],
    [{ meanResponseTime: 1.25 }, 0.4],
    [{ meanResponseTime: 0.9 }, 0],
    [{ percentiles: { 99: 10 * Math.log(100) } }, 1.8],
    [{ waitPercentiles: { 90: Math.log(8) / 0.2 } }, 1.6],
    [{ bottleneckLoad: 0.6, meanResponseTime: 4 }, 1.2],
  ])("%j leaves an M/M/1 queue a growth of %d", async (target, growth) => {
    const result = await evaluated({ ...ONE, target });
    expect(result.target).toMatchObject({ met: growth >= 1, exact: true, growth: expect.closeTo(growth, 6) });
  });

  test("after a loss names the loss and the profile that leave least room", async () => {
    const profiles = [{ name: "usual" }, { name: "sale", rates: { carts: 1.2 } }];
    const { target } = await evaluated({ ...SHOP, profiles, target: { percentiles: { 99: 12 }, afterLoss: "server" } });
    const sale = withJobs(SHOP, ({ name }) => name === "carts" && { rate: 1.2 });
    const tails = ["a", "b", "c"].map((lost) =>
      splitOracle(scaled(without(sale, [lost]), target.growth)).percentile(99),
    );
    expect(target).toMatchObject({ met: false, profile: "sale", lost: "b" });
    expectClose(tails[1], 12, 1e-6);
    expect(Math.max(...tails)).toBe(tails[1]);
  });

  test("is not missed by a profile with no traffic, or with no reads", async () => {
    const profiles = [
      { name: "day" },
      { name: "shut", rates: { j: 0 } },
      { name: "import", rates: { j: 0 }, writeRates: { j: 0.4 } },
    ];
    const { target } = await evaluated({ ...ONE, profiles, target: { meanResponseTime: 4, percentiles: { 50: 9 } } });
    expect(target).toMatchObject({ met: true, profile: "day", growth: expect.closeTo(1.5, 6) });
  });

  test("is met by an estimate only if its whole interval is", async () => {
    const scenario = { ...SHOP, policy: "join-shortest-queue", precision: 0.1 };
    const { meanResponseTime: mean, halfWidth } = await evaluated(scenario);
    const judged = async (widths) =>
      (await evaluated({ ...scenario, target: { meanResponseTime: mean + widths * halfWidth.meanResponseTime } }))
        .target;
    expect(await judged(0.9)).toMatchObject({ met: false, exact: false });
    expect(await judged(1.1)).toMatchObject({ met: true, exact: false });
  });

  test("of surviving a loss is missed where the routing, and not the capacity, fails", async () => {
    // Without the fast server, half of what finds both others busy goes to the slow one.
    const servers = [0.1, 3, 30].map((rate, k) => ({ name: `s${k}`, rate }));
    const jobs = [{ name: "j", rate: 2, servers: ["s0", "s1", "s2"] }];
    const scenario = { model: "pool", servers, jobs, precision: 0.1, target: { afterLoss: "server" } };
    expect((await evaluated({ ...scenario, policy: "join-shortest-queue" })).target.met).toBe(true);
    expect((await evaluated({ ...scenario, policy: "join-idle-queue" })).target).toMatchObject({
      met: false,
      lost: "s2",
    });
  });

  test("sets the exit status", () => {
    const folder = scratch({ "s.json": { ...ONE, target: { meanResponseTime: 3 } } });
    const status = (load) => poolwright(folder, "evaluate", "s.json", "--json", "--set", `load=${load}`).status;
    expect([status(0.6), status(0.7)]).toEqual([0, 3]);
  });
});

describe("refusals", () => {
  const pooled = { ...singleWorkers(SHOP), policy: "balanced-fairness" };
  const sampled = { model: "pool", servers: 4, load: 0.5, topology: { shape: "random", degree: 2 } };
  const uneven = { ...ONE, service: { kind: "lognormal", cv: 2 }, method: "exact" };

  test.each([
    [{ ...SHOP, policy: "balanced-fairness" }, /^servers\[0\]\.workers: .*join-shortest-queue/],
    [{ ...SHOP, policy: "cancel-on-complete" }, /^servers\[0\]\.workers: /],
    [{ ...sampled, policy: "primary" }, /^policy: .*no first server/],
    [{ ...pooled, include: { percentiles: [99] } }, /^include\.percentiles: .*only the means/],
    [{ ...pooled, target: { percentiles: { 99: 1 } } }, /^target\.percentiles\.99: /],
    [{ ...pooled, target: { waitPercentiles: { 99: 1 } } }, /^target\.waitPercentiles\.99: .*no wait/],
    [{ ...ONE, target: { percentiles: { 100: 1 } } }, /"100" is no percentile/],
    [{ ...ONE, target: {} }, /^target: The target is empty/],
    [{ ...SHOP, policy: "join-shortest-queue", method: "exact" }, /^method: No formula gives the delay/],
    [{ ...uneven, include: { distribution: 3 } }, /^method: No formula gives the distribution/],
    [{ ...SHOP, include: { alpha: 2 } }, /^include\.alpha: /],
  ])("%#", async (scenario, message) => {
    await expect(evaluated(scenario)).rejects.toThrow(message);
  });

  test.each([
    [2.4, /a would get 1\.2 times its capacity\. Better routing would carry/],
    [6, /Better routing would not carry it/],
  ])("an overload of the split at rate %d says whether routing can cure it", async (rate, note) => {
    const result = await evaluated({ ...SHOP, policy: "primary", jobs: [{ name: "j", rate, servers: ["a", "b"] }] });
    expect(result).toMatchObject({ stable: false, bottleneck: { servers: ["a"] } });
    expect(result.notes.join()).toMatch(note);
  });

  test("racing copies of very uneven sizes are not proven overloaded by their load", async () => {
    const result = await evaluated({ ...sampled, policy: "cancel-on-complete", load: 1.1, service: uneven.service });
    expect(result).toMatchObject({ stable: false, exact: false, notes: [expect.stringMatching(/may carry more/)] });
  });
});
