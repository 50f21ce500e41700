import { normalize, sum } from "../numeric/arrays.js";

/**
 * α_q on fixed server sets, as a product of linear steps x_q = A_q(c)·x_{q−1}, where A_q is linear in coefficients c
 * that are linear in the shares. The series and its derivatives are written once, for any method of that form.
 */
export interface AlphaChain {
  coefficients(shares: ArrayLike<number>): Float64Array;
  /** The transpose of `coefficients`. It may overwrite its argument. */
  shareSlopes(slopes: Float64Array): Float64Array;
  start(): Float64Array;
  /** A_q(c)·x, as a new array. */
  advance(q: number, c: Float64Array, x: Float64Array): Float64Array;
  /** Returns yᵀ·A_q(c), and adds the derivative of yᵀ·A_q(c)·x in c to `slopes`. It may overwrite y. */
  retreat(q: number, c: Float64Array, y: Float64Array, x: Float64Array, slopes: Float64Array): Float64Array;
  /** The y for which α = yᵀ·x at the chain's full order. */
  end(): Float64Array;
  /** α_q from x_q. */
  total(x: Float64Array): number;
}

/** α_q/α_{q−1} for q from 1 to `order`. Unlike α_q itself, these stay in the range of a double. */
export function chainRatios(chain: AlphaChain, shares: ArrayLike<number>, order: number): number[] {
  const c = chain.coefficients(shares);
  const ratios: number[] = [];
  for (let q = 1, x = chain.start(); q <= order; q++) {
    x = chain.advance(q, c, x);
    ratios.push(normalize(x, chain.total(x)));
  }
  return ratios;
}

/** α_order and its gradient in the shares, by one pass forward and one back. */
export function chainGradient(
  chain: AlphaChain,
  shares: ArrayLike<number>,
  order: number,
): { value: number; gradient: Float64Array } {
  const c = chain.coefficients(shares);
  const layers = [chain.start()];
  for (let q = 1; q < order; q++) layers.push(chain.advance(q, c, layers[q - 1]));
  const slopes = new Float64Array(c.length);
  for (let q = order, y = chain.end(); q > 0; q--) y = chain.retreat(q, c, y, layers[q - 1], slopes);
  const gradient = chain.shareSlopes(slopes);
  // α_q is homogeneous of degree q, so Euler's identity gives its value and saves the last step forward.
  return { value: order === 0 ? 1 : sum(gradient.map((slope, e) => slope * shares[e])) / order, gradient };
}

/** The Hessian of α_order times `direction`: both passes of the gradient, differentiated along it. */
export function chainCurvature(
  chain: AlphaChain,
  shares: ArrayLike<number>,
  direction: ArrayLike<number>,
  order: number,
): Float64Array {
  const [c, along] = [chain.coefficients(shares), chain.coefficients(direction)];
  const layers = [chain.start()];
  const tangents: Float64Array[] = [new Float64Array(layers[0].length)];
  for (let q = 1; q < order; q++) {
    layers.push(chain.advance(q, c, layers[q - 1]));
    tangents.push(add(chain.advance(q, c, tangents[q - 1]), chain.advance(q, along, layers[q - 1])));
  }
  const [slopes, unused] = [new Float64Array(c.length), new Float64Array(c.length)];
  let y = chain.end();
  let change: Float64Array = new Float64Array(y.length);
  for (let q = order; q > 0; q--) {
    const direct = chain.retreat(q, along, y.slice(), layers[q - 1], unused);
    change = add(chain.retreat(q, c, change, layers[q - 1], slopes), direct);
    y = chain.retreat(q, c, y, tangents[q - 1], slopes);
  }
  return chain.shareSlopes(slopes);
}

function add(target: Float64Array, other: Float64Array): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] += other[i];
  return target;
}
