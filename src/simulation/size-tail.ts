import { sum } from "../numeric/arrays.js";
import { logGamma } from "../numeric/special.js";
import type { SizeLaw } from "./service-law.js";

/** The chance that a size of this law, whose mean is 1, is above `size`. */
export function sizeTail({ kind, shape, means, chances }: SizeLaw, size: number): number {
  if (size <= 0) return kind === "empirical" ? sum(chances.filter((_, i) => means[i] > 0)) : 1;
  if (kind === "lognormal") return normalTail(Math.log(size) / shape + shape / 2);
  if (kind === "erlang") return fewerThan(shape, shape * size);
  const isPoint = kind === "deterministic" || kind === "empirical";
  return sum(chances.map((chance, i) => chance * (isPoint ? Number(means[i] > size) : Math.exp(-size / means[i]))));
}

/** For a Poisson count. Terms more than twelve deviations from the mean add nothing. */
function fewerThan(count: number, mean: number): number {
  const reach = 12 * Math.sqrt(mean) + 40;
  let total = 0;
  for (let n = Math.max(0, Math.floor(mean - reach)); n < Math.min(count, mean + reach); n++)
    total += Math.exp(n * Math.log(mean) - mean - logGamma(n + 1));
  return Math.min(1, total);
}

/** By its series near the middle, and by Laplace's continued fraction further out. */
function normalTail(z: number): number {
  if (z < 0) return 1 - normalTail(-z);
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  let value = 0;
  if (z > 3) {
    for (let n = 100; n >= 1; n--) value = n / (z + value);
    return density / (z + value);
  }
  for (let [n, term] = [0, z]; n < 60; n++, term *= (z * z) / (2 * n + 1)) value += term;
  return 0.5 - density * value;
}
