import { alphaRatios, LEAST_ALPHA } from "../../src/light-traffic/alpha.js";
import { ALPHA_BUDGET } from "../../src/light-traffic/choose-chain.js";
import { meanRateOf } from "../../src/light-traffic/choose-series.js";
import { groupBy, sum } from "../../src/numeric/arrays.js";
import { type AnyPool, groupsOf, isRandomPool, type RandomPool, trafficOf } from "../../src/pools/pool.js";

export interface LightTraffic {
  /** α_0 and up, while they stay in the range of a double. */
  readonly alpha: readonly number[];
  /** α_q over that of uniform sampling, from q = 0. */
  readonly relativeAlpha: readonly number[];
  /** P(Q = q)/P(Q = q − 1) at unit total traffic, from q = 1. */
  readonly ratios: readonly number[];
}

/** Theorem 2 is checked up to this order, or as far as a modest budget reaches. */
const USUAL_ORDER = 30;
const USUAL_BUDGET = 5e8;

/** An `order` that was asked for gets the full limit on work. */
export function lightTrafficOf(pool: AnyPool, order: number | undefined): LightTraffic {
  // A pool of writes alone has no reads to describe.
  if (sum(trafficOf(pool)) === 0) return { alpha: [], relativeAlpha: [], ratios: [] };
  const ratiosOf = (given: AnyPool, most: number): number[] => {
    const usual = alphaRatios(given, most, USUAL_BUDGET);
    return usual.length < Math.min(most, order ?? 0) ? alphaRatios(given, order ?? 0, ALPHA_BUDGET) : usual;
  };
  const own = ratiosOf(pool, Math.max(USUAL_ORDER, order ?? 0));
  const shown = own.slice(0, order);
  const uniform = ratiosOf(uniformSampling(pool), shown.length).slice(0, shown.length);
  const meanRate = meanRateOf(pool);
  return {
    alpha: runningProducts(shown),
    relativeAlpha: runningProducts(uniform.map((ratio, i) => own[i] / ratio)),
    ratios: own.map((ratio) => ratio / meanRate),
  };
}

/** The same servers and the same number of them for each job, drawn uniformly from the whole pool. */
function uniformSampling(pool: AnyPool): RandomPool {
  const rows = isRandomPool(pool)
    ? pool.types.map(({ traffic, degree }) => ({ traffic, degree: sum([degree].flat()) }))
    : pool.classes.map(({ traffic, servers }) => ({ traffic, degree: servers.length }));
  const types = [...groupBy(rows, ({ degree }) => degree)].map(([degree, alike]) => ({
    degree,
    traffic: sum(alike.map(({ traffic }) => traffic)),
  }));
  return { groups: groupsOf(pool), types };
}

function runningProducts(factors: readonly number[]): number[] {
  const products = [1];
  for (const factor of factors) {
    const next = products[products.length - 1] * factor;
    if (!(next > LEAST_ALPHA && next < 1 / LEAST_ALPHA)) break;
    products.push(next);
  }
  return products;
}
