import { InputError, LimitError } from "../errors.js";
import { isRandomPool, type Pool } from "../pools/pool.js";
import { checkAlphaInput, LEAST_ALPHA } from "./alpha.js";
import { type AlphaChain, chainCurvature, chainGradient } from "./chain.js";
import { type ChainPlan, inMeanUnits, planChain, requireAffordable } from "./choose-chain.js";
import { sharesOf } from "./choose-series.js";

/** A gradient's passes, with a margin that keeps its stored layers within memory. */
const GRADIENT_PASSES = 3;

/**
 * ∂α_order/∂p_i for each class, where p_i is its share of the traffic and the other shares are held fixed.
 *
 * @param pool Servers' rates and classes. Only the shares of the traffic matter.
 * @param order The q of α_q.
 * @example
 * const classes = [{ traffic: 3, servers: [0, 1] }, { traffic: 1, servers: [1, 2] }];
 * console.log(alphaGradient({ rates: [1, 1, 1], classes }, 2));
 */
export function alphaGradient(pool: Pool, order: number): number[] {
  const { chain, shares } = prepare(pool, order, 1);
  return [...checkedGradient(chain, shares, order)];
}

/**
 * ∂²α_order/∂p_i∂p_j. It is positive semidefinite, because α_q is convex in the shares.
 *
 * @param pool Servers' rates and classes. Only the shares of the traffic matter.
 * @param order The q of α_q.
 * @example
 * const classes = [{ traffic: 3, servers: [0, 1] }, { traffic: 1, servers: [1, 2] }];
 * console.log(alphaHessian({ rates: [1, 1, 1], classes }, 2));
 */
export function alphaHessian(pool: Pool, order: number): number[][] {
  const { chain, shares } = prepare(pool, order, 2 * pool?.classes?.length);
  checkedGradient(chain, shares, order);
  return shares.map((_, i) => [
    ...chainCurvature(chain, shares, new Float64Array(shares.length).fill(1, i, i + 1), order),
  ]);
}

/** The method for α_order on a pool's server sets, whatever their traffic, if that many gradients are within the limit. */
export function planGradients({ rates, classes }: Pool, order: number, gradients: number): ChainPlan {
  const sets = classes.map(({ servers }) => servers);
  const { cost, build } = planChain(inMeanUnits(rates), sets);
  requireAffordable((q) => GRADIENT_PASSES * gradients * cost(q), order);
  return { cost: (q) => GRADIENT_PASSES * cost(q), build };
}

function prepare(pool: Pool, order: number, gradients: number): { chain: AlphaChain; shares: number[] } {
  checkAlphaInput(pool, order);
  if (isRandomPool(pool)) throw new InputError("A random pool has no shares to vary.", "Give {rates, classes}.");
  return {
    chain: planGradients(pool, order, gradients).build(order),
    shares: [...sharesOf(pool)],
  };
}

function checkedGradient(chain: AlphaChain, shares: readonly number[], order: number): Float64Array {
  const { value, gradient } = chainGradient(chain, shares, order);
  if (value > LEAST_ALPHA && value < 1 / LEAST_ALPHA) return gradient;
  throw new LimitError(`The coefficient of order ${order} leaves the range of a double.`, "Ask for a lower order.");
}
