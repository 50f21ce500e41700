import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { optimize } from "../../index.ts";
import { assess } from "../../optimizers/placement/assess.ts";
import { lowerBound } from "../../optimizers/placement/find-design.ts";
import { branchAndBound } from "../../optimizers/placement/proofs/branch-and-bound.ts";
import { findConflicts } from "../../optimizers/placement/proofs/conflicts.ts";
import { Space } from "../../optimizers/placement/space.ts";
import { UNCONTROLLED } from "../../src/control.ts";
import { expectClose } from "../support/close.js";
import { keepsRules, leastObjective } from "./brute-force.js";
import { problemOf, smallScenarios } from "./small-problems.js";
import { QUICK } from "./support.js";

const numRuns = Number(process.env.RUNS ?? 14);

describe.each([
  { unequalWork: true },
  { rates: [1] },
  { writes: true, profiles: 2 },
  { objective: "max-response-time", unequalWork: true, writes: true },
  { objective: "alpha" },
  { objective: "bottleneck-load", writes: true },
  { objective: "percentile", policy: "cancel-on-complete", servers: 3, jobs: 2 },
  { policy: "cancel-on-start" },
  { objective: "max-response-time", policy: "cancel-on-start", rates: [1] },
  { policy: "random", workers: true, writes: true },
  { policy: "random", unequalWork: true, rates: [1] },
  { policy: "random", objective: "percentile", workers: true, writes: true },
  { policy: "random", objective: "bottleneck-load", profiles: 3 },
  { policy: "random", objective: "max-response-time", workers: true, writes: true },
  { policy: "random", profiles: 10, servers: 3 },
  { policy: "primary", workers: true, writes: true },
  { policy: "primary", rates: [1], objective: "percentile" },
  { policy: "primary", objective: "max-response-time", unequalWork: true, profiles: 2, servers: 3 },
  { policy: "primary", objective: "bottleneck-load", writes: true, servers: 3 },
])("on small problems with %j", (kind) => {
  it("optimal and infeasible agree with brute force, whether or not branch-and-bound has a design to start from", async () => {
    let feasible = 0;
    const agrees = async (scenario) => {
      const least = leastObjective(scenario);
      const result = await optimize(scenario, QUICK);
      expect(result.status).toBe(least === Infinity ? "infeasible" : "optimal");
      if (least === Infinity) return;
      feasible++;
      expectClose(result.objective.value, least, 1e-6);
      expect(
        keepsRules(
          scenario,
          result.design.placement.map(({ servers }) => servers),
        ),
      ).toBe(true);

      const space = new Space(problemOf(scenario));
      expect(findConflicts(space)).toEqual([]);
      const { best } = branchAndBound(space, undefined, 1e14, UNCONTROLLED);
      expectClose(assess(space.problem, best, {}).value, least, 1e-6);
      expect(lowerBound(space, best)).toBeLessThanOrEqual(result.objective.value * (1 + 1e-9));
    };
    await fc.assert(fc.asyncProperty(smallScenarios(kind), agrees), { numRuns });
    expect(feasible).toBeGreaterThan(numRuns / 2);
  });
});

it("the rules of most small problems rule out what would else be best", () => {
  const outcomes = fc.sample(smallScenarios({ policy: "random", jobs: 3 }), 40).flatMap((scenario) => {
    const least = leastObjective(scenario);
    const free = {
      policy: "random",
      servers: scenario.servers.map(({ name, rate }) => ({ name, rate })),
      jobs: scenario.jobs.map(({ name, rate, servers, replicas = servers.length }) => ({ name, rate, replicas })),
      optimize: {},
    };
    return least === Infinity ? [] : [least > leastObjective(free) * (1 + 1e-9)];
  });
  expect(outcomes.filter(Boolean).length).toBeGreaterThan(outcomes.length / 2);
});
