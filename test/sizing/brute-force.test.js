import { describe, expect, it } from "vitest";
import { evaluate, optimizeDesign } from "../../index.ts";
import { expectClose } from "../support/close.js";
import { forSeeds } from "../support/runs.js";
import { leastCost, sizingScenario, solves } from "./fleets.js";

const QUICK = { curves: false, threads: 0 };

/** The status, once all that the result claims has been checked. */
async function agrees(scenario) {
  const least = leastCost(scenario);
  const { result, scenario: design } = await optimizeDesign(scenario, QUICK);
  if (result.status === "infeasible") expect(least).toBe(Infinity);
  else expect(result.objective.bound).toBeLessThanOrEqual(least * (1 + 1e-9));
  if (!design) return result.status;
  const { cost, ...verdict } = solves(scenario, design);
  expect(verdict).toEqual({ valid: true, met: true });
  expectClose(result.objective.value, cost);
  if (result.status === "optimal") expectClose(cost, least);
  const { load, meanResponseTime, percentiles, target } = await evaluate(design, QUICK);
  expect(result.evaluation).toMatchObject({ load, meanResponseTime, target, ...(percentiles && { percentiles }) });
  return result.status;
}

describe("the cheapest fleet agrees with brute force", () => {
  it.each([
    {},
    { workers: true, writes: true },
    { unequalWork: true, profiles: 2 },
    { figures: ["percentiles"], workers: true, writes: true },
    { figures: ["bottleneckLoad"], profiles: 10 },
    { figures: ["waitPercentiles"], workers: true },
    { figures: ["percentiles", "meanResponseTime", "bottleneckLoad"] },
    { afterLoss: "server", writes: true },
    { afterLoss: "zone", figures: ["bottleneckLoad"] },
    { moving: true },
    { all: true, writes: true, afterLoss: "server" },
    { policy: "primary", writes: true, workers: true },
    { policy: "primary", moving: true, afterLoss: "server" },
    { policy: "balanced-fairness", writes: true },
    { policy: "balanced-fairness", moving: true, afterLoss: "zone" },
    { policy: "balanced-fairness", all: true },
    { policy: "cancel-on-start" },
    { policy: "cancel-on-complete", figures: ["percentiles"], jobs: 2 },
  ])("with %j", async (kind) => {
    const own = [];
    await forSeeds(3, async (seed) => void own.push(await agrees(sizingScenario(seed, kind))));
    expect(own.filter((status) => status === "optimal").length).toBeGreaterThan(0);
    expect(own.filter((status) => status === "optimal" || status === "infeasible").length).toBeGreaterThan(
      0.9 * own.length,
    );
  });

  it.each([
    ["a retired server has a floor on its copies", 9, { moving: true }],
    ["the largest fleet fails by its floors", 135, { workers: true, writes: true }],
    ["only other servers of a kind will do", 4, { moving: true }],
    ["the best placement misses the target after a loss", 5, { policy: "primary", moving: true, afterLoss: "server" }],
    ["the placement with the least mean waits too long", 22, { figures: ["waitPercentiles"], workers: true }],
  ])("where %s", async (_, seed, kind) => {
    expect(await agrees(sizingScenario(seed, kind))).toBe("optimal");
  });
});
