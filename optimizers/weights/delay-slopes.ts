import { mergeTwins } from "../../src/light-traffic/choose-chain.js";
import { CancelOnStartCosts } from "../../src/pools/cancel-on-start-costs.js";
import { MarginalCosts } from "../../src/pools/marginal-costs.js";
import { maskOf } from "../../src/pools/subset-passes.js";
import type { WeightsProblem } from "./problem.js";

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

/** The cheapest exact method for a problem's policy and server sets. */
export function planDelay({ rates, jobs, policy }: WeightsProblem): DelayPlan {
  const sets = jobs.flatMap(({ options }) => options.map(({ servers }) => servers));
  if (policy === "cancel-on-start") {
    const used = [...new Set(sets.flat())];
    const cost = 25 * used.length * 2 ** used.length;
    const masks = (): number[] => sets.map((servers) => maskOf(servers.map((k) => used.indexOf(k))));
    return { cost, build: () => overSubsets(new CancelOnStartCosts(used.map((k) => rates[k])), masks(), cost) };
  }
  const merged = mergeTwins(rates, sets);
  const cost = 14 * merged.rates.length * 2 ** merged.rates.length + 200 * sets.length;
  return { cost, build: () => overSubsets(new MarginalCosts(merged.rates), merged.sets.map(maskOf), cost) };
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
