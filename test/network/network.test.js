import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compare, evaluate, evaluateNetwork, optimize, optimizeDesign, renderReport } from "../../index.js";
import { sizeLink, withCapacity } from "../../optimizers/network/size-link.js";
import { UNCONTROLLED } from "../../src/control.js";
import { networks } from "../polymatroids/oracles.js";
import { expectClose } from "../support/close.js";
import { poolwright, scratch } from "../support/command.js";

const LINKS = [
  { name: "up", capacity: 20 },
  { name: "east", capacity: 12, parent: "up" },
  { name: "west", capacity: 14, parent: "up" },
];
const CLASSES = [
  { name: "dsl", count: 4, link: "east", access: 4, traffic: 1.5 },
  { name: "cable", count: 3, link: "west", access: 10, traffic: 2 },
  { name: "office", count: 2, link: "up", access: 25, traffic: 1.2 },
];
const NETWORK = { model: "network", links: LINKS, classes: CLASSES };
const TABLE = {
  model: "polymatroid",
  classes: [
    { name: "a", count: 2, traffic: 0.6 },
    { name: "b", traffic: 1.1 },
  ],
};
const ranked = (values) => ({ ...TABLE, rank: { kind: "table", values } });
const VALUES = JSON.parse("[[0, 3], [2, 3], [3, 3]]");
const withLink = (i, keys) => ({ ...NETWORK, links: LINKS.with(i, { ...LINKS[i], ...keys }) });
const size = (link, minThroughput, base = NETWORK) => optimize({ ...base, optimize: { link, minThroughput } });

describe("evaluate", () => {
  test("two cabinets under one uplink give the known figures", async () => {
    const result = await evaluate(NETWORK);
    expectClose(result.emptyProbability, 0.0472374525516657);
    expectClose(result.classes[2].throughput, 6.8);
    expect(result.bottleneck).toMatchObject({ link: "up", classes: ["dsl", "cable", "office"] });
  });

  test("one row a user gives the same figures and states as counts", async () => {
    const classes = CLASSES.flatMap(({ count, ...row }) =>
      Array.from({ length: count }, (_, i) => ({ ...row, name: `${row.name} ${i}` })),
    );
    const [rows, counts] = await Promise.all([evaluate({ ...NETWORK, classes }), evaluate(NETWORK)]);
    expectClose(rows.meanJobs, counts.meanJobs, 1e-14);
    expect(rows.method).toBe(counts.method);
    expect((await renderReport(rows, { charts: false })).markdown).toContain("dsl 0 and 3 others");
  });

  test("load scales traffic to the most loaded link or access line", async () => {
    const classes = CLASSES.with(0, { ...CLASSES[0], access: 1 });
    const scaled = await evaluate({ ...NETWORK, classes, load: 0.75 });
    expect(scaled.bottleneck).toEqual({ load: 0.75, link: null, classes: ["dsl"] });
    const halved = await evaluate({
      ...NETWORK,
      classes: classes.map((row) => ({ ...row, traffic: row.traffic / 2 })),
    });
    for (const key of ["traffic", "meanJobs", "throughput", "serviceRate"])
      expectClose(scaled.classes[1][key], halved.classes[1][key]);
  });

  test("Figure 8's bounds match the published values, and the report says how far they hold", async () => {
    const classes = [1, 2].map((traffic) => ({ name: `part ${traffic}`, count: 1000, traffic }));
    const rank = { kind: "random-assignment", servers: 10_000, degrees: [20, 40] };
    const result = await evaluate(
      { model: "polymatroid", load: 0.5, tolerance: 1e-5, classes, rank },
      { curves: false },
    );
    const found = result.classes.flatMap(({ bounds }) => bounds.serviceRate);
    for (const [i, value] of [13.99972, 14.14136, 24.91917, 25.17137].entries()) expectClose(found[i], value, 1e-4);
    expect((await renderReport(result)).markdown).toContain("only with high probability");
  });

  test.each([
    [withLink(0, { parent: "west" }), /cycle: up → west → up/],
    [withLink(1, { parent: "east" }), /cycle: east → east/],
    [withLink(1, { parent: "Up" }), /links\[1\].parent: Unknown parent link "Up". Did you mean "up"/],
    [withLink(1, { name: "up" }), /"up" is repeated/],
    [{ ...NETWORK, classes: [{ name: "a", traffic: 1 }] }, /"link" is missing/],
    [{ ...NETWORK, load: 0.5, classes: [{ name: "a", link: "up", traffic: 0 }] }, /no traffic/],
    [ranked(VALUES.slice(1)), /rank.values: Got 2 entries. Give a list of 3/],
    [ranked(VALUES.with(1, [2, "x"])), /rank.values\[1\]\[1\]: Got "x"/],
    [ranked(VALUES.with(2, [3, 5])), /not submodular.*values\[2\]\[1\] = 5/],
    [{ ...TABLE, rank: { kind: "random-assignment", servers: 5, degrees: [2] } }, /1 degree for 2 classes/],
    [{ ...TABLE, rank: { kind: "random-assignment", servers: 5, degrees: [2, 6] } }, /degrees\[1\]: Got 6/],
  ])("bad input names its place: %#", (scenario, message) => expect(evaluate(scenario)).rejects.toThrow(message));

  test("an overloaded link gets exit status 3 and is named", () => {
    const { status, stdout } = poolwright(scratch({ "s.json": withLink(1, { capacity: 5 }) }), "evaluate", "s.json");
    expect(status).toBe(3);
    expect(stdout).toMatch(/the link east is overloaded.*fall by more than 16.7%/);
  });
});

describe("sizing a link", () => {
  test("no capacity on a fine grid contradicts what the search has proven", () => {
    const seen = new Set();
    const property = fc.property(
      networks(0.8),
      fc.nat(),
      fc.constantFrom(0.6, 0.95, 1, 1.03, 1.2),
      (network, pick, share) => {
        const { link } = network.classes[pick % network.classes.length];
        const least = (capacity) => {
          const { classes = [{ throughput: 0 }] } = evaluateNetwork(withCapacity(network, link, capacity));
          return Math.min(...classes.map(({ throughput }) => throughput));
        };
        const target = share * least(network.links[link].capacity) * (1 - 1e-6);
        const { status, capacity } = sizeLink({ network, link, target }, UNCONTROLLED);
        seen.add(status);
        if (capacity !== null) expect(least(capacity)).toBeGreaterThanOrEqual(target * (1 - 1e-12));
        for (let i = 1; i <= 40; i++) expect(least(((capacity ?? 12) * i * (1 - 2e-6)) / 40)).toBeLessThan(target);
      },
    );
    fc.assert(property, { numRuns: 150 });
    expect([...seen].sort()).toEqual(["infeasible", "optimal"]);
  });

  test("users with no access limit need the target plus the others' traffic", async () => {
    const base = {
      model: "network",
      links: [{ name: "up", capacity: 1 }],
      classes: [{ name: "a", count: 10, traffic: 2 }],
    };
    const { status, objective, baselines } = await size("up", 7, base);
    expect(status).toBe("optimal");
    expectClose(objective.value, 7 + 9 * 2);
    expect(baselines[0]).toMatchObject({ name: "current", value: null });
    expect((await size("up", 1, base)).notes[0]).toMatch(/all but full/);
  });

  test("a narrow cabinet is found where a wide one would starve its neighbours", async () => {
    const links = [
      { name: "up", capacity: 10 },
      { name: "cabinet", capacity: 10, parent: "up" },
    ];
    const classes = [
      { name: "heavy", link: "cabinet", traffic: 4 },
      { name: "light", link: "up", access: 5, traffic: 1 },
    ];
    const base = { model: "network", links, classes };
    expect((await evaluate(base)).classes[1].throughput).toBeLessThan(4.5);
    const { status, objective } = await size("cabinet", 4.5, base);
    expect(status).toBe("optimal");
    expectClose(objective.value, 4.5);
  });

  test.each([
    ["up", 4.5, NETWORK, { class: "dsl", link: null, ceiling: 4 }, /at most 4, because of its access line/],
    ["up", 3.99, NETWORK, { class: "dsl", link: "east" }, /held back by the link "east"/],
    ["east", 3.9, NETWORK, { class: "dsl", link: "up" }, /held back by the link "up"/],
    ["east", 1, withLink(2, { capacity: 6 }), { class: "cable", link: "west" }, /"west" is overloaded/],
  ])("sizing %s for %d names what forbids it", async (link, target, base, obstacle, reason) => {
    expect(await size(link, target, base)).toMatchObject({
      status: "infeasible",
      design: null,
      obstacle,
      reason: expect.stringMatching(reason),
    });
  });

  test("the design keeps the scaled traffic and evaluates to the reported figures", async () => {
    const { result, scenario } = await optimizeDesign({
      ...NETWORK,
      load: 0.5,
      optimize: { link: "up", minThroughput: 3.5 },
    });
    expect((await evaluate(scenario)).classes).toEqual(result.evaluation.classes);
    expectClose(result.evaluation.classes[0].throughput, 3.5);
    expect(result.design.links.map(({ name }) => name)).toEqual(["up", "east", "west"]);
  });

  test("an interrupted search claims no proof", async () => {
    const result = await optimize(
      { ...NETWORK, optimize: { link: "up", minThroughput: 3.5 } },
      { signal: AbortSignal.abort() },
    );
    expect(result).toMatchObject({ status: "none-found", stoppedEarly: "interrupted" });
  });
});

test("a comparison gives every candidate the first one's traffic", async () => {
  const candidates = [{ name: "now" }, { name: "narrow", links: withLink(0, { capacity: 16 }).links }];
  const result = await compare({ ...NETWORK, loads: [0.72, 0.9], candidates });
  const narrow = await evaluate(withLink(0, { capacity: 16 }));
  expectClose(result.candidates[1].serviceRate[0], 14.4 / narrow.meanJobs);
  expectClose(result.candidates[1].maxLoad, 0.8);
  expect(result.candidates[1].serviceRate[1]).toBeNull();
});

test("every kind of result has a report with no missing figure", async () => {
  const cases = [
    [evaluate({ ...NETWORK, tolerance: 0.001 }), "bounds are proven"],
    [evaluate({ ...NETWORK, tolerance: 0.1 }), "too wide"],
    [evaluate({ ...NETWORK, tolerance: 0.5 }), "No bounds"],
    [evaluate({ ...NETWORK, classes: [{ name: "a", link: "up", traffic: 0 }] }), "no traffic"],
    [evaluate({ ...ranked(VALUES), load: 1.5 }), "Unstable"],
    [size("up", 3), "Give the link up"],
    [size("up", 3.99), "No capacity"],
    [compare([NETWORK, ranked(VALUES)]), "scaled to the same total"],
  ];
  for (const [result, words] of cases) {
    const { markdown, charts } = await renderReport(await result);
    expect(markdown + charts.map(({ svg }) => svg)).not.toMatch(/NaN|undefined|Infinity/);
    expect(markdown).toContain(words);
  }
});
