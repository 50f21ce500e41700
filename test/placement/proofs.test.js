import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { optimize } from "../../index.ts";
import { assess } from "../../optimizers/placement/assess.ts";
import { branchAndBound } from "../../optimizers/placement/proofs/branch-and-bound.ts";
import { findConflicts } from "../../optimizers/placement/proofs/conflicts.ts";
import { lowerBound } from "../../optimizers/placement/proofs/lower-bound.ts";
import { decide } from "../../optimizers/placement/proofs/solver-proofs.ts";
import { Rules } from "../../optimizers/placement/space.ts";
import { buildPlacementProblem } from "../../scenarios/placement/problem.ts";
import { serversOf } from "../../scenarios/pool/model.ts";
import { UNCONTROLLED } from "../../src/control.ts";
import { expectClose } from "../support/close.js";
import { keepsRules, leastObjective, smallScenarios, validPlacements } from "./brute-force.js";

const rulesOf = (scenario) => new Rules(buildPlacementProblem(scenario, serversOf(scenario)));
const numRuns = 30;

describe.each([
  { objective: "mean-response-time" },
  { objective: "mean-response-time", rates: [1] },
  { objective: "max-response-time" },
  { objective: "alpha" },
  { objective: "mean-response-time", policy: "cancel-on-start" },
  { objective: "max-response-time", policy: "cancel-on-start", rates: [1] },
])("on small problems with %o", (kind) => {
  it("optimal and infeasible agree with brute force, and the design keeps every rule", async () => {
    const agrees = async (scenario) => {
      const least = leastObjective(scenario);
      const result = await optimize(scenario, { curves: false });
      expect(result.status).toBe(least === Infinity ? "infeasible" : "optimal");
      if (least === Infinity) return;
      expectClose(result.objective.value, least, 1e-9);
      expect(
        keepsRules(
          scenario,
          result.design.placement.map(({ servers }) => servers),
        ),
      ).toBe(true);
    };
    await fc.assert(fc.asyncProperty(smallScenarios(kind), agrees), { numRuns });
  });

  it("branch-and-bound finds the optimum with no design to start from, and the lower bound is below it", () => {
    const agrees = (scenario) => {
      const [rules, least] = [rulesOf(scenario), leastObjective(scenario)];
      fc.pre(rules.open.length > 0);
      const { best, complete } = branchAndBound(rules, undefined, 1e12, UNCONTROLLED);
      expect([complete, best === undefined]).toEqual([true, least === Infinity]);
      if (!best) return;
      expectClose(assess(rules.problem, best, {}).value, least, 1e-9);
      expect(lowerBound(rules, best)).toBeLessThanOrEqual(least * (1 + 1e-9));
    };
    fc.assert(fc.property(smallScenarios(kind), agrees), { numRuns });
  });
});

describe("proofs that no design exists", () => {
  it("by counting are never wrong, and the integer program decides the rest", async () => {
    const agrees = async (scenario) => {
      const [rules, exists] = [rulesOf(scenario), validPlacements(scenario).length > 0];
      if (findConflicts(rules).length > 0) return expect(exists).toBe(false);
      const { design, proof } = await decide(rules, () => ({}));
      expect([design !== undefined, proof === undefined]).toEqual([exists, exists]);
    };
    await fc.assert(
      fc.asyncProperty(smallScenarios(), async (scenario) => void (await agrees(scenario))),
      { numRuns: 3 * numRuns },
    );
  });
});
