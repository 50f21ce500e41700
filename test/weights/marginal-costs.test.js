import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluatePool } from "../../src/pools/evaluation/evaluate-pool.js";
import { MarginalCosts } from "../../src/pools/subsets/marginal-costs.js";
import { maskOf } from "../../src/pools/subsets/subset-passes.js";
import { expectClose } from "../support/close.js";
import { slopeOf, stablePools } from "../support/hypergraphs.js";

test("marginal costs match finite differences on every set, used or not", () =>
  fc.assert(
    fc.property(stablePools, (pool) => {
      const masks = pool.classes.map(({ servers }) => maskOf(servers));
      const traffic = pool.classes.map((row) => row.traffic);
      const [costs, probe] = [new MarginalCosts(pool.rates), new MarginalCosts(pool.rates)];
      expectClose(costs.solve(masks, traffic), evaluatePool(pool).meanJobs);
      const marginals = costs.slopes(masks, traffic).map((slope, set) => slope + costs.times[set]);
      for (let set = 1; set < marginals.length; set++) {
        const slope = slopeOf((step) => probe.solve([...masks, set], [...traffic, step]));
        expectClose(marginals[set], slope, 1e-6);
      }
    }),
    { numRuns: 40 },
  ));

test("an overloaded pool holds infinitely many jobs", () => {
  expect(new MarginalCosts([1, 1]).solve([1], [1])).toBe(Number.POSITIVE_INFINITY);
});
