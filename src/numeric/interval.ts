import { sum } from "./arrays.js";

export interface Estimate {
  readonly mean: number;
  /** Half the width of the 95% confidence interval. */
  readonly halfWidth: number;
}

const FEW_DEGREES = [12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469];

/** The 97.5% point of Student's t: tabled for few degrees of freedom, else its Cornish–Fisher series (to 1e-4). */
export function studentQuantile(degrees: number): number {
  if (degrees <= FEW_DEGREES.length) return FEW_DEGREES[degrees - 1];
  return 1.959964 + 2.372271 / degrees + 2.822499 / degrees ** 2 + 2.55585 / degrees ** 3 + 1.589534 / degrees ** 4;
}

/** The mean of two or more independent samples, with its Student interval. */
export function meanInterval(samples: ArrayLike<number>): Estimate {
  const count = samples.length;
  const mean = sum(samples) / count;
  let squares = 0;
  for (let i = 0; i < count; i++) squares += (samples[i] - mean) ** 2;
  return { mean, halfWidth: studentQuantile(count - 1) * Math.sqrt(squares / (count - 1) / count) };
}
