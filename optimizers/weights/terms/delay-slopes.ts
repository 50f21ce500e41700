import { mergeServers } from "../../../src/light-traffic/choose-chain.js";
import { largest, sum } from "../../../src/numeric/arrays.js";
import { type AnyPolicy, familyOf } from "../../../src/policies/index.js";
import { evaluatePool } from "../../../src/pools/evaluation/evaluate-pool.js";
import { planParts } from "../../../src/pools/exact/solve.js";
import type { Pool } from "../../../src/pools/pool.js";
import { mergeTwins } from "../../../src/pools/structure/merge-twins.js";
import { CancelOnStartCosts } from "../../../src/pools/subsets/cancel-on-start-costs.js";
import { MarginalCosts } from "../../../src/pools/subsets/marginal-costs.js";
import { maskOf } from "../../../src/pools/subsets/subset-passes.js";
import { isStableLoad } from "../../../src/stability.js";

/** Below this work, enumeration is too quick to look for a pool's structure. */
const CHEAP = 1e7;
/** As a part of the room below instability. It leaves about ten digits of each slope. */
const DIFFERENCE = 1e-5;

/** The exact delay on fixed server sets, and its derivatives in their traffic. */
export interface DelaySlopes {
  /** The work of one `times` and one `slopes`. */
  readonly cost: number;
  /** T(e), each set's mean response time for unit work. Null if the traffic is unstable. */
  times(traffic: Float64Array): Float64Array | null;
  /** After a stable `times`: the derivatives of Σ_e weights[e]·T(e) in each set's traffic. */
  slopes(weights: Float64Array): Float64Array;
}

export interface DelayPlan {
  readonly cost: number;
  build(): DelaySlopes;
}

/** The cheapest exact method for a policy and some server sets. */
export function planDelay(
  rates: readonly number[],
  sets: readonly (readonly number[])[],
  policy: AnyPolicy,
): DelayPlan {
  if (familyOf(policy) === "waiting") {
    const used = [...new Set(sets.flat())];
    const cost = (10 * used.length + 150) * 2 ** used.length + 200 * sets.length;
    const masks = (): number[] => sets.map((servers) => maskOf(servers.map((k) => used.indexOf(k))));
    return { cost, build: () => overSubsets(new CancelOnStartCosts(used.map((k) => rates[k])), masks(), cost) };
  }
  const merged = mergeServers(rates, sets);
  const cost = 6 * merged.rates.length * 2 ** merged.rates.length + 200 * sets.length;
  const bySubsets = { cost, build: () => overSubsets(new MarginalCosts(merged.rates), merged.sets.map(maskOf), cost) };
  const byStructure = cost > CHEAP ? planByDifferences(merged.rates, merged.sets) : bySubsets;
  return byStructure.cost < cost / 4 ? byStructure : bySubsets;
}

/**
 * For lines, rings, nested pools, independent parts and few sets, which `evaluatePool` solves at sizes far past
 * enumeration. ∂T(e)/∂λ_f is symmetric, so all the slopes are the change in T along one direction: two more evaluations.
 */
function planByDifferences(rates: readonly number[], sets: readonly (readonly number[])[]): DelayPlan {
  const poolWith = (traffic: ArrayLike<number>): Pool => ({
    rates,
    classes: sets.map((servers, e) => ({ servers, traffic: traffic[e] })),
  });
  // Unequal traffic, so that no method for uniform pools sets the cost.
  const { pool } = mergeTwins(poolWith(sets.map((_, e) => Math.sqrt(2 + e))), false, () => true);
  const parts = planParts(pool, false, Number.MAX_VALUE / 2);
  const each = parts.map(({ chosen, places }) => places.length * (chosen?.means.cost ?? Number.POSITIVE_INFINITY));
  const cost = 7 * (sum(each) + 3000 * sum(sets.map(({ length }) => length)));
  const build = (): DelaySlopes => {
    let last = { traffic: new Float64Array() as Float64Array, times: new Float64Array(), load: 0 };
    const solve = (traffic: Float64Array): typeof last => {
      const { classes, bottleneck } = evaluatePool(poolWith(traffic), { method: "exact" });
      return {
        traffic,
        times: Float64Array.from(classes, (row) => row.meanResponseTime ?? Number.NaN),
        load: bottleneck.load,
      };
    };
    return {
      cost,
      times: (traffic) => {
        last = solve(traffic);
        return isStableLoad(last.load) ? last.times : null;
      },
      slopes: (weights) => {
        const { traffic, times, load } = last;
        const mean = sum(traffic) / traffic.length;
        const step = (DIFFERENCE * (1 / load - 1)) / largest(weights.map((weight, e) => weight / (traffic[e] + mean)));
        const [near, far] = [1, 2].map(
          (steps) => solve(traffic.map((part, e) => part + steps * step * weights[e])).times,
        );
        return times.map((time, e) => (4 * (near[e] - time) - (far[e] - time)) / (2 * step));
      },
    };
  };
  return { cost, build };
}

function overSubsets(costs: MarginalCosts | CancelOnStartCosts, masks: readonly number[], cost: number): DelaySlopes {
  const sets = Float64Array.from(masks);
  const pick = (values: Float64Array): Float64Array => sets.map((mask) => values[mask]);
  return {
    cost,
    times: (traffic) => (Number.isFinite(costs.solve(masks, traffic)) ? pick(costs.times) : null),
    slopes: (weights) => pick(costs.slopes(masks, weights)),
  };
}
