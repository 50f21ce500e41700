import { describe, expect, test } from "vitest";
import { compare, renderReport } from "../../index.js";
import { range } from "../../src/numeric/arrays.js";
import { expectClose } from "../support/close.js";
import { splitOracle } from "../systems/oracles.js";
import { evaluated, expectCovered, reportOf, SHOP, singleWorkers, withJobs } from "../systems/support.js";

const job = (name, rate, servers, keys) => ({ name, rate, servers, ...keys });
const TWO = { model: "pool", policy: "random", servers: 2 };

describe("profiles", () => {
  const profiles = [
    { name: "even", rates: { a: 0.4, b: 0.4 } },
    { name: "skewed", rates: { a: 0.7, b: 0 } },
    { name: "shut", rates: { a: 0, b: 0 } },
  ];
  const apart = { name: "apart", jobs: [job("a", 1, ["1"]), job("b", 1, ["2"])] };
  const shared = { name: "shared", jobs: [job("a", 1, ["1", "2"]), job("b", 1, ["1", "2"])] };

  test("judge each candidate by its worst, and so does a target", async () => {
    const result = await compare({ ...TWO, profiles, target: { meanResponseTime: 2.5 }, candidates: [apart, shared] });
    expect(result).toMatchObject({ load: 0.4, exact: true, rankingAtLoad: [["shared"], ["apart"]] });
    const [first, second] = result.candidates;
    expect([first.worstProfile, second.worstProfile]).toEqual(["skewed", "even"]);
    expect(first.profiles.map((row) => row.meanResponseTime)).toEqual(
      [1 / 0.6, 1 / 0.3].map((x) => expect.closeTo(x)).concat(null),
    );
    expectClose(first.maxLoad, 0.4 / 0.7);
    expect(first.target).toMatchObject({ met: false, profile: "skewed", growth: expect.closeTo(6 / 7, 6) });
    expect(second.target).toMatchObject({ met: true, growth: expect.closeTo(1.5, 6) });
    const report = await reportOf(result);
    expect(report).toMatch(/\*\*shared meets the target\*\*: traffic can grow by 50%/);
    expect(report).toMatch(/\| apart +\| \*\*no\*\* +\| traffic must fall by 14.3% +\| profile skewed/);
  });

  test("take the worst at each load, which need not be the same one", async () => {
    const jobs = [job("slow", 0, ["1"], { work: 4 }), job("quick", 0, ["1"])];
    const two = [
      { name: "slow", rates: { slow: 0.01 } },
      { name: "quick", rates: { quick: 0.5 } },
    ];
    const [row] = (await compare({ ...TWO, servers: 1, jobs, profiles: two, loads: [0.5, 0.9, 1] })).candidates;
    expect(row.worstProfile).toBe("slow");
    expect(row.meanResponseTime).toEqual([expect.closeTo(4 / 0.96), expect.closeTo(10), null]);
  });

  test("in their hundreds are all checked for overload, and the result says which were left out", async () => {
    const many = range(300).map((p) => ({ name: `t${p}`, rates: { carts: 0.5 + (p === 170 ? 1 : p / 1000) } }));
    const scenario = { ...SHOP, policy: "join-shortest-queue", profiles: many, loads: [0.4], simulate: { jobs: 800 } };
    const copies = range(10).map((c) => ({ name: `c${c}`, ...(c > 0 && { policy: "random", profiles: [many[170]] }) }));
    const { candidates, notes } = await compare({ ...scenario, candidates: copies });
    const [{ profiles: rows, worstProfile }] = candidates;
    expect([rows.length, worstProfile, rows.every(({ stable }) => stable)]).toEqual([300, "t170", true]);
    expect(rows.filter(({ meanResponseTime }) => meanResponseTime !== null)).toHaveLength(15);
    expect(notes.join()).toMatch(/worst 3 of its 300 profiles.*for only 15, the most loaded/);
  });

  test("keep a user's names as text in the report and its chart", async () => {
    const named = profiles.map((profile, p) => ({ ...profile, name: `<b>|*${p}` }));
    const result = await compare({ ...TWO, ...apart, profiles: named, loads: [0.4], target: { meanResponseTime: 9 } });
    const { markdown, charts } = await renderReport(result);
    expect(charts.map(({ file }) => file)).toContain("delay-by-profile.svg");
    for (const text of [markdown, ...charts.map(({ svg }) => svg)]) expect(text).not.toContain("<b>");
  });
});

test("layers do not compete, and keep their own traffic unless a load is given", async () => {
  const jobs = [job("x", 0.6, ["1"], { layer: "0" }), job("y", 0.75, ["1"], { layer: "1" })];
  const scenario = { ...TWO, servers: 1, jobs, target: { meanResponseTime: 5 } };
  const [row] = (await compare(scenario)).candidates;
  expect(row).toMatchObject({
    worstLayer: "1",
    layers: [{ value: expect.closeTo(2.5) }, { value: expect.closeTo(4) }],
  });
  expect(row.target).toMatchObject({ met: true, layer: "1", growth: expect.closeTo(0.8 / 0.75, 6) });
  const [loaded] = (await compare({ ...scenario, load: 0.5 })).candidates;
  expect(loaded.layers.map(({ value }) => value)).toEqual([expect.closeTo(2), expect.closeTo(2)]);
  const faulty = { ...scenario, jobs: [jobs[0], { ...jobs[1], servers: ["9"] }] };
  await expect(compare(faulty)).rejects.toThrow(/^jobs\[1\]\.servers/);
});

test("candidates get the same requests, however many copies their writes visit", async () => {
  const wide = withJobs(SHOP, () => ({ servers: ["a", "b", "c"] }));
  const result = await compare({ ...SHOP, candidates: [{ name: "few" }, { name: "many", jobs: wide.jobs }] });
  const { atLoad } = result.candidates[1];
  expectClose(atLoad.meanResponseTime, splitOracle(wide).mean);
  expectClose(atLoad.meanWriteTime, (await evaluated(wide)).meanWriteTime);
  expect(await reportOf(result)).toMatch(/the same requests make different loads[\s\S]*\| +Read \| +Write \|/);
});

test("a simulated candidate has percentiles, a target, and a delay after its worst loss", async () => {
  const servers = [1, 2].map((rate) => ({ name: `s${rate}`, rate }));
  const shared = { model: "pool", servers, jobs: [job("j", 0.4, ["s1", "s2"])], loads: [0.2], load: 0.4 / 3 };
  const result = await compare({
    ...{ ...shared, target: { percentiles: { 90: 5 }, afterLoss: "server" }, simulate: { jobs: 30_000 } },
    candidates: ["join-shortest-queue", "balanced-fairness"].map((policy) => ({ name: policy, policy })),
  });
  const [queued, pooled] = result.candidates;
  expect(queued.worstLoss).toMatchObject({ lost: "s2", stable: true });
  expectCovered(queued.worstLoss, (of) => of.meanResponseTime, 1 / 0.6);
  expect(queued.atLoad.halfWidth.percentiles).toEqual({
    50: expect.any(Number),
    90: expect.any(Number),
    99: expect.any(Number),
  });
  expect(queued.target).toMatchObject({ met: true, exact: false, lost: "s2" });
  // An estimate counts its whole interval, so it leaves a little less room than there is.
  const share = queued.target.growth / ((1 - Math.log(10) / 5) / 0.4);
  expect([share > 0.85, share < 1]).toEqual([true, true]);
  expect([pooled.target, queued.alphaApplies, pooled.alphaApplies]).toEqual([undefined, false, true]);
  const report = await reportOf(result);
  expect(report).toMatch(/balanced-fairness is not held to the target/);
  expect(report).toMatch(/\| join-shortest-queue +\| +1 \| +2 \| n\/a/);
});

test("a pool of writes alone can be compared", async () => {
  const writes = withJobs(SHOP, () => ({ rate: 0 }));
  const result = await compare(writes);
  expectClose(
    result.candidates[0].atLoad.meanResponseTime,
    splitOracle(writes).writes[0] * (2 / 3) + splitOracle(writes).writes[2] / 3,
  );
  await reportOf(result);
});

test("the light-traffic columns are left out where they describe no candidate", async () => {
  expect(await reportOf(await compare(SHOP))).not.toMatch(/α|Spectral/);
});

test("a comparison says which law it used, and which keys it did not", async () => {
  const reads = withJobs(singleWorkers(SHOP), () => ({ writeRate: 0 }));
  const laws = { service: { kind: "deterministic" }, simulate: { service: { kind: "erlang", stages: 2 } } };
  const result = await compare({ ...reads, ...laws, loads: [0.2], include: { failures: "zone" } });
  const expected = await evaluated({ ...reads, service: laws.simulate.service });
  expectClose(result.candidates[0].atLoad.meanResponseTime, expected.meanResponseTime);
  expect(await reportOf(result)).toMatch(/include\.failures[\s\S]*overrides service[\s\S]*sizes are erlang/i);
  const bad = { ...reads, simulate: { service: { kind: "hyperexponential", cv: 0.5 } } };
  await expect(compare(bad)).rejects.toThrow(/^simulate\.service\.cv: /);
});
