import { LimitError } from "../errors.js";
import { sum } from "../numeric/arrays.js";
import type { Pool } from "../pools/pool.js";
import { mergeTwins } from "../pools/structure/merge-twins.js";
import { maskOf } from "../pools/subsets/subset-passes.js";
import type { AlphaChain } from "./chain.js";
import { CoveredSets, coveredSetsCost } from "./covered-sets.js";
import { AlphaRecursion } from "./subset-recursion.js";

type Sets = readonly (readonly number[])[];

/** The most work for one α_q request, in inner-loop steps: about 1e9 a second. */
export const ALPHA_BUDGET = 1.2e10;

export interface ChainPlan {
  /** The work of one pass up to an order. */
  cost(order: number): number;
  build(order: number): AlphaChain;
}

/** The cheaper of the two methods on these server sets. `rates` are in units of the pool's mean rate. */
export function planChain(givenRates: readonly number[], givenSets: Sets): ChainPlan {
  const { rates, sets } = mergeServers(givenRates, givenSets);
  const bySubsets = (order: number): number => (1.5 * order + 1) * rates.length * 2 ** rates.length;
  const byCovering = coveredSetsCost(rates, sets);
  return {
    cost: (order) => Math.min(bySubsets(order), byCovering(order)),
    build: (order) =>
      bySubsets(order) <= byCovering(order)
        ? new AlphaRecursion(rates).chain(sets.map(maskOf))
        : new CoveredSets(rates, sets, order),
  };
}

/** Servers of the same sets are always busy together, so they act as one. Each set keeps its own place. */
export function mergeServers(rates: readonly number[], sets: Sets): { rates: readonly number[]; sets: Sets } {
  const { pool, classSlots } = mergeTwins(
    { rates, classes: sets.map((servers) => ({ traffic: 1, servers })) },
    false,
    () => true,
  );
  const merged = pool as Pool;
  const used = [...new Set(merged.classes.flatMap(({ servers }) => servers))];
  const position = new Map(used.map((k, i) => [k, i]));
  return {
    rates: used.map((k) => merged.rates[k]),
    sets: sets.map((_, e) => merged.classes[classSlots[e]].servers.map((k) => position.get(k) ?? 0)),
  };
}

/** The greatest order up to `order` whose cost fits the budget. */
export function affordableOrder(cost: (order: number) => number, order: number, budget: number): number {
  if (cost(order) <= budget) return order;
  let [low, high] = [0, order];
  while (high - low > 1) {
    const middle = Math.min(2 * low + 1, Math.floor((low + high) / 2));
    if (cost(middle) <= budget) low = middle;
    else high = middle;
  }
  return low;
}

export function requireAffordable(cost: (order: number) => number, order: number): void {
  const most = affordableOrder(cost, order, ALPHA_BUDGET);
  if (most === order) return;
  throw new LimitError(
    `On a pool of this size and shape, the light-traffic coefficient of order ${order} is past the limit on work.`,
    `Ask for order ${most} or less.`,
  );
}

export function inMeanUnits(rates: readonly number[]): number[] {
  const mean = sum(rates) / rates.length;
  return rates.map((rate) => rate / mean);
}
