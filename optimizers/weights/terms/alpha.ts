import { alphaCoefficients } from "../../../src/light-traffic/alpha.js";
import { chainGradient } from "../../../src/light-traffic/chain.js";
import { planGradients } from "../../../src/light-traffic/derivatives.js";
import { normalize } from "../../../src/numeric/arrays.js";
import type { Pool } from "../../../src/pools/pool.js";
import { fullestSystem, totalTraffic, type WeightsProblem } from "../problem.js";
import { Classes } from "./classes.js";
import { type Guide, single, type Terms } from "./terms.js";

/** The q-th root of α_q. It is convex too, since α_q is homogeneous, and far better conditioned at a high order. */
export function alphaGuide(problem: WeightsProblem, order: number): Guide {
  const pool = fullestSystem(problem).pool as Pool;
  const plan = planGradients(pool, order, 1);
  const build = (): Terms => {
    // This refuses an order at which α_q leaves the range of a double.
    if (order > 20) alphaCoefficients(pool, order);
    const [chain, classes] = [plan.build(order), new Classes(problem)];
    return (demand, shares) => {
      const total = totalTraffic(problem, demand);
      const [parts, whole] = [shares, shares.map(() => 1)].map((given) => classes.traffic(demand, given));
      normalize(parts, total);
      const { value, gradient } = chainGradient(chain, parts, order);
      const root = value ** (1 / order);
      return single(root, () => gradient.map((slope, e) => (slope / value) * (root / order) * (whole[e] / total)));
    };
  };
  return { cost: plan.cost(order), exact: true, unimodal: true, build };
}
