import { requireInteger } from "../checks.js";
import { InputError, LimitError } from "../errors.js";
import { range, sum } from "../numeric/arrays.js";
import { logAdd } from "../numeric/special.js";
import { checkPool } from "../pools/check-pool.js";
import { type AnyPool, trafficOf } from "../pools/pool.js";
import { mergeTwins } from "../pools/structure/merge-twins.js";
import { splitParts } from "../pools/structure/parts.js";
import { affordableOrder, requireAffordable } from "./choose-chain.js";
import { meanRateOf, planPart, quickRatios, type SeriesPlan } from "./choose-series.js";

const MOST_ORDER = 100_000;
/** Below this a double loses digits. */
export const LEAST_ALPHA = 1e-300;

/**
 * The light-traffic coefficients α_0 to α_order, for which P(Q = q) = ψ·α_q·(Λ/μ̄)^q, with Λ the total traffic and
 * μ̄ the mean server rate (Cardinaels, Borst and van Leeuwaarden, equation 8). Only the traffic's shares matter.
 *
 * @param pool A listed or random pool.
 * @param order The last q.
 * @example
 * const classes = [{ traffic: 3, servers: [0, 1] }, { traffic: 1, servers: [1, 2] }];
 * console.log(alphaCoefficients({ rates: [1, 1, 1], classes }, 2)); // [1, 0.5, 0.21875]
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

/**
 * ln α_0 to ln α_order, which stay in range at any order.
 *
 * @param pool A listed or random pool.
 * @param order The last q, up to 100,000.
 * @example
 * const pool = { groups: [{ count: 10, rate: 1 }], types: [{ traffic: 1, degree: 2 }] };
 * console.log(logAlphaCoefficients(pool, 1000)[1000]);
 */
export function logAlphaCoefficients(pool: AnyPool, order: number): number[] {
  return logsOf(alphaRatios(pool, order));
}

/** α_q/α_{q−1} for q from 1 to `order`. With a `budget`, it stops at the order that this work reaches. */
export function alphaRatios(pool: AnyPool, order: number, budget?: number): number[] {
  checkAlphaInput(pool, order);
  const quick = quickRatios(pool, order);
  if (quick) return quick;
  const plan = planSeries(mergeTwins(pool, false, () => false).pool, meanRateOf(pool), order);
  if (budget === undefined) requireAffordable(plan.cost, order);
  const reached = affordableOrder(plan.cost, order, budget ?? Number.POSITIVE_INFINITY);
  return reached === 0 ? [] : plan.ratios(reached);
}

/** The work that `alphaRatios` takes to reach an order, for a checked pool with some traffic. */
export function alphaCost(pool: AnyPool, order: number): number {
  return planSeries(mergeTwins(pool, false, () => false).pool, meanRateOf(pool), order).cost(order);
}

export function checkAlphaInput(pool: AnyPool, order: number): void {
  checkPool(pool);
  requireInteger(order, 0, MOST_ORDER, ["order"]);
  if (trafficOf(pool).some((traffic) => traffic > 0)) return;
  throw new InputError(
    "With no traffic there are no shares, and so no light-traffic coefficients.",
    "Give some job a rate.",
  );
}

/** The series of independent parts multiply. */
function planSeries(pool: AnyPool, meanRate: number, order: number): SeriesPlan {
  const traffic = trafficOf(pool);
  const parts = splitParts(
    pool,
    range(traffic.length).filter((i) => traffic[i] > 0),
  ).map(({ pool: part, places }) => ({
    ...planPart(part, order),
    copies: places.length,
    // A part's series is in its own shares and its own mean rate.
    scale: (sum(trafficOf(part)) / sum(traffic)) * (meanRate / meanRateOf(part)),
  }));
  const products = sum(parts.map(({ copies }) => 1 + 2 * Math.log2(copies))) - 1;
  return {
    cost: (q) => sum(parts.map((part) => part.cost(q))) + 25 * products * q ** 2,
    ratios: (q) => {
      const each = parts.map(({ ratios, scale }) => ratios(q).map((ratio) => ratio * scale));
      if (products === 0) return each[0];
      const logs = each.map((ratios, p) => powerOfLogs(logsOf(ratios), parts[p].copies)).reduce(convolveLogs);
      return range(q).map((i) => Math.exp(logs[i + 1] - logs[i]));
    },
  };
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

function powerOfLogs(logs: number[], power: number): number[] {
  if (power === 1) return logs;
  const even = powerOfLogs(convolveLogs(logs, logs), Math.floor(power / 2));
  return power % 2 === 1 ? convolveLogs(even, logs) : even;
}
