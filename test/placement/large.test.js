import { expect, it } from "vitest";
import { evaluate, optimizeDesign } from "../../index.ts";
import { range } from "../../src/numeric/arrays.ts";
import { expectClose } from "../support/close.js";

// Past 20,000 jobs the search checks and scores by shorter ways, which the evaluator does not share.
it("a large drain moves only what it must, and its figures are the evaluator's", async () => {
  const options = { curves: false, threads: 0 };
  const servers = range(40).map((k) => ({ name: `s${k}`, workers: 2, drain: k === 0 }));
  const jobs = range(20_040).map((j) => ({
    ...{ name: `j${j}`, rate: 0.001 + 0.0002 * (j % 7), writeRate: 0.0001 },
    servers: [`s${j < 200 ? 1 : j % 40}`, `s${((j < 200 ? 1 : j) + 1 + (Math.floor(j / 40) % 39)) % 40}`],
  }));
  const today = { model: "pool", policy: "primary", servers, jobs };
  const { result, scenario } = await optimizeDesign({ ...today, optimize: { effort: 0.05 } }, options);
  const [before, after] = [await evaluate(today, options), await evaluate(scenario, options)];
  expectClose(result.baselines.find(({ name }) => name === "current").value, before.meanResponseTime);
  expectClose(result.objective.value, after.meanResponseTime);
  expect(result.design.moves.length).toBe(jobs.filter((job) => job.servers.includes("s0")).length);

  const cap = { effort: 0.01, maxBottleneckLoad: 0.99 * before.bottleneck.load };
  const capped = await optimizeDesign(
    { ...today, servers: servers.map(({ drain: _, ...one }) => one), optimize: cap },
    options,
  );
  expect(capped.result.baselines.find(({ name }) => name === "current").breaks).toEqual(["maxBottleneckLoad"]);
});
