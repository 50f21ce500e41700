import { evaluate } from "../../index.js";
import { range, smallest } from "../../src/numeric/arrays.js";

export const QUIET = { curves: false };
export const named = (...rates) => rates.map((rate, k) => ({ name: "abcdefgh"[k], rate }));
export const sets = (...words) => words.map((word) => [...word]);
export const pool = (keys) => ({ model: "pool", ...keys });
export const weightsOf = ({ design }) => design.weights.map(({ weight }) => weight);

/** The scenario with other weights on its last job's options. */
export function reweighted(scenario, weights) {
  const last = scenario.jobs.at(-1);
  const options = last.options.map((option, o) => ({ servers: option.servers ?? option, weight: weights[o] }));
  return { ...scenario, jobs: scenario.jobs.with(-1, { ...last, options }) };
}

/** The least that `evaluate` finds around some weights of the last job, and on a coarse grid of all three. */
export async function leastNearby(scenario, weights, measure) {
  const grid = range(5).flatMap((a) => range(5 - a).map((b) => [a, b, 4 - a - b]));
  const pairs = range(3).flatMap((to) => [1, 2].map((step) => [to, (to + step) % 3]));
  const nudged = pairs.map(([to, from]) =>
    weights.map((weight, o) => Math.max(0, weight + 0.002 * (Number(o === to) - Number(o === from)))),
  );
  const results = await Promise.all([...grid, ...nudged].map((one) => evaluate(reweighted(scenario, one), QUIET)));
  return smallest(results.map((result) => measure(result) ?? Number.POSITIVE_INFINITY));
}
