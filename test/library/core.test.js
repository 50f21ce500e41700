import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { rolldown } from "rolldown";
import { describe, expect, it } from "vitest";
import * as core from "../../core.ts";
import { evaluate } from "../../index.ts";
import { linkedProject } from "../support/command.js";

const { evaluateRouting, InputError } = core;

/** A call into each family. It is also sent to the bundle as text. */
function useEach(api) {
  const pool = { rates: [1, 1], classes: [{ traffic: 1, servers: [0, 1] }] };
  const routed = { policy: "join-shortest-queue", servers: [{}, {}], jobs: [{ rate: 1, servers: [0, 1] }] };
  return JSON.stringify([
    Object.keys(api).sort(),
    api.evaluatePool(pool),
    api.evaluatePool(pool, { method: "sampled", precision: 0.1 }),
    api.evaluateRouting(routed, { samplingBudget: 1e7 }),
    api.alphaPolynomial(pool, 2),
    api.evaluateNetwork({ links: [{ capacity: 6 }], classes: [{ count: 3, link: 0, access: 4, traffic: 1 }] }),
    api.evaluatePulling({ servers: 3, speeds: [1, 1.1, 1], strategy: { kind: "bimodal", slow: 0.5, fast: 1 } }),
    api.simulatePulling({ servers: 3, strategy: { kind: "window", rate: 1, size: 2 } }, { jobs: 5000 }),
  ]);
}

it("poolwright/core bundles for a browser, and runs with none of Node's globals", async () => {
  const cwd = linkedProject({ "page.js": 'export * from "poolwright/core";' });
  const logs = [];
  const onLog = (_, { message }) => logs.push(message);
  const bundle = await rolldown({ input: join(cwd, "page.js"), platform: "browser", onLog });
  const [{ code, imports }] = (await bundle.generate({ format: "iife", name: "api" })).output;
  expect([logs, imports]).toEqual([[], []]);
  expect(runInNewContext(`${code}; (${useEach})(api)`, {})).toBe(useEach(core));
});

describe("evaluateRouting", () => {
  const POOL = {
    policy: "primary",
    servers: [{ workers: 2 }, { rate: 3 }],
    jobs: [
      { rate: 1, work: 0.5, writeRate: 0.4, writeWork: 0.8, servers: [1, 0] },
      { rate: 0.7, servers: [0, 1] },
    ],
    service: { kind: "deterministic" },
  };

  it("gives the textbook queue under a random split", () => {
    const pool = { policy: "random", servers: [{}, {}], jobs: [{ rate: 1.2, servers: [0, 1] }] };
    const { exact, meanResponseTime, percentiles } = evaluateRouting(pool, { percentiles: [99] });
    expect([exact, meanResponseTime, percentiles[99]]).toEqual([
      true,
      expect.closeTo(1 / 0.4, 9),
      expect.closeTo(Math.log(100) / 0.4, 6),
    ]);
  });

  it.each(["primary", "weighted-shortest-queue"])(
    "agrees with evaluate on workers and writes under %s",
    async (policy) => {
      const own = evaluateRouting({ ...POOL, policy }, { samplingBudget: 5e8 });
      const named = await evaluate(
        {
          ...{ ...POOL, model: "pool", policy, precision: 0.01 },
          servers: POOL.servers.map((server, k) => ({ ...server, name: `${k}` })),
          jobs: POOL.jobs.map((job, j) => ({ ...job, name: `${j}`, servers: job.servers.map(String) })),
        },
        { curves: false },
      );
      expect(own.bottleneck.load).toBeCloseTo(named.bottleneck.load, 12);
      for (const key of ["meanReadTime", "meanWriteTime"]) {
        const slack = 2 * ((own.jobs[0].halfWidth?.[key] ?? 0) + (named.jobs[0].halfWidth?.[key] ?? 0)) + 1e-9;
        expect(slack).toBeLessThan(0.05);
        expect(Math.abs(own.jobs[0][key] - named.jobs[0][key])).toBeLessThan(slack);
      }
    },
  );

  it("names the jobs at an overloaded server", () => {
    const jobs = [0.5, 2].map((rate, k) => ({ rate, servers: [k] }));
    expect(evaluateRouting({ policy: "random", servers: [{}, {}], jobs })).toMatchObject({
      stable: false,
      bottleneck: { load: 2, servers: [1], jobs: [1] },
    });
  });

  it.each([
    [{ policy: "nearest" }, {}, ["policy"]],
    [{ servers: [] }, {}, ["servers"]],
    [{ servers: [1, 1] }, {}, ["servers", 0]],
    [{ servers: [{}, { workers: 0.5 }] }, {}, ["servers", 1, "workers"]],
    [{ jobs: [{ rate: 1, servers: [2] }] }, {}, ["jobs", 0, "servers"]],
    [{ jobs: [{ rate: 1, work: 0, servers: [0] }] }, {}, ["jobs", 0, "work"]],
    [{ policy: "balanced-fairness" }, {}, ["workers"]],
    [{ policy: "cancel-on-complete", servers: [{}, {}] }, {}, ["jobs"]],
    [{ policy: "balanced-fairness", servers: [{}, {}] }, { percentiles: [99] }, ["percentiles"]],
    [{}, { seed: -1 }, ["seed"]],
  ])("refuses %j with %j", (change, options, path) => {
    const attempt = () => evaluateRouting({ ...POOL, ...change }, options);
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(expect.objectContaining({ path }));
  });
});
