import { requireInteger } from "../checks.js";
import { InputError, LimitError } from "../errors.js";
import { groupBy, range, sum } from "../numeric/arrays.js";
import { logAdd } from "../numeric/special.js";
import { checkPool } from "../pools/check-pool.js";
import { findSet } from "../pools/incidence.js";
import { type AnyPool, isRandomPool, type JobClass, type Pool } from "../pools/pool.js";
import { chainRatios } from "./chain.js";
import { affordableOrder, inMeanUnits, planChain, requireAffordable } from "./choose-chain.js";
import { randomCoverCost, randomCoverRatios } from "./random-cover.js";

const MOST_ORDER = 100_000;
/** Below this a double loses digits. */
export const LEAST_ALPHA = 1e-300;

interface SeriesPlan {
  cost(order: number): number;
  /** α_q/α_{q−1} for q from 1 to `order`. */
  ratios(order: number): number[];
}

/**
 * The light-traffic coefficients α_0 to α_order, for which P(Q = q) = ψ·α_q·(Λ/μ̄)^q, with Λ the total traffic and
 * μ̄ the mean server rate (Cardinaels, Borst and van Leeuwen, equation 8). Only the traffic's shares matter.
 */
export function alphaCoefficients(pool: AnyPool, order: number): number[] {
  const alpha = [1];
  for (const [q, ratio] of alphaRatios(pool, order).entries()) alpha.push(alpha[q] * ratio);
  const lost = alpha.findIndex((value) => !(value > LEAST_ALPHA && value < 1 / LEAST_ALPHA));
  if (lost < 0) return alpha;
  throw new LimitError(
    `From order ${lost}, this pool's light-traffic coefficients leave the range of a double.`,
    `Ask for order ${lost - 1} or less.`,
  );
}

/** ln α_0 to ln α_order, which stay in range at any order. */
export function logAlphaCoefficients(pool: AnyPool, order: number): number[] {
  return logsOf(alphaRatios(pool, order));
}

/** α_q/α_{q−1} for q from 1 to `order`. With a `budget`, it stops at the order that this work reaches. */
export function alphaRatios(pool: AnyPool, order: number, budget?: number): number[] {
  checkAlphaInput(pool, order);
  const plan = isRandomPool(pool)
    ? { cost: (q: number) => randomCoverCost(pool, q), ratios: (q: number) => randomCoverRatios(pool, q) }
    : planListed(pool);
  if (budget !== undefined) return plan.ratios(affordableOrder(plan.cost, order, budget));
  requireAffordable(plan.cost, order);
  return plan.ratios(order);
}

export function checkAlphaInput(pool: AnyPool, order: number): void {
  checkPool(pool);
  requireInteger(order, 0, MOST_ORDER, ["order"]);
  if ((isRandomPool(pool) ? pool.types : pool.classes).some(({ traffic }) => traffic > 0)) return;
  throw new InputError(
    "With no traffic there are no shares, and so no light-traffic coefficients.",
    "Give some job a rate.",
  );
}

/** The series of independent parts multiply. */
function planListed(pool: Pool): SeriesPlan {
  const rates = inMeanUnits(pool.rates);
  const traffic = sum(pool.classes.map((row) => row.traffic));
  const parts = connectedClasses(pool).map((classes) => {
    const servers = [...new Set(classes.flatMap((row) => row.servers))];
    const position = new Map(servers.map((k, i) => [k, i]));
    const sets = classes.map((row) => row.servers.map((k) => position.get(k) ?? 0));
    const speeds = servers.map((k) => rates[k]);
    return { ...planChain(speeds, sets), shares: classes.map((row) => row.traffic / traffic) };
  });
  return {
    cost: (order) => sum(parts.map((part) => part.cost(order))) + 25 * (parts.length - 1) * order ** 2,
    ratios: (order) => {
      if (order === 0) return [];
      const each = parts.map(({ build, shares }) => chainRatios(build(order), shares, order));
      if (each.length === 1) return each[0];
      const logs = each.map(logsOf).reduce(convolveLogs);
      return range(order).map((q) => Math.exp(logs[q + 1] - logs[q]));
    },
  };
}

function connectedClasses({ rates, classes }: Pool): JobClass[][] {
  const busy = classes.filter(({ traffic }) => traffic > 0);
  const parents = Int32Array.from(rates.keys());
  for (const { servers } of busy) for (const k of servers) parents[findSet(parents, k)] = findSet(parents, servers[0]);
  return [...groupBy(busy, ({ servers }) => findSet(parents, servers[0])).values()];
}

function logsOf(ratios: readonly number[]): number[] {
  const logs = [0];
  for (const [q, ratio] of ratios.entries()) logs.push(logs[q] + Math.log(ratio));
  return logs;
}

function convolveLogs(a: readonly number[], b: readonly number[]): number[] {
  return a.map((_, q) => {
    let total = Number.NEGATIVE_INFINITY;
    for (let j = 0; j <= q; j++) total = logAdd(total, a[j] + b[q - j]);
    return total;
  });
}
