// Laws of a job count, as the probabilities of 0 up to some most.

/** Below this a probability is dropped, because arithmetic on denormal numbers is very slow. */
export const NEGLIGIBLE = 1e-300;

/** The law of a count that is always `value`. */
export function certainCount(most: number, value = 0): Float64Array {
  const law = new Float64Array(most + 1);
  if (value <= most) law[value] = 1;
  return law;
}

/** Adds, in place, a count that is above 0 with probability `chance` and then goes on with probability `ratio`. */
export function addGeometric(law: Float64Array, ratio: number, chance = ratio): void {
  let earlier = 0;
  for (let q = 0; q < law.length; q++) {
    const here = law[q] < NEGLIGIBLE ? 0 : law[q];
    law[q] = (1 - chance) * here + chance * (1 - ratio) * earlier;
    earlier = here + ratio * earlier;
    if (earlier < NEGLIGIBLE) earlier = 0;
  }
}

/** Adds to `total` the law of the sum of two independent counts, times `weight`. */
export function addConvolution(total: Float64Array, a: Float64Array, b: Float64Array, weight = 1): Float64Array {
  for (let i = 0; i < total.length; i++) {
    const factor = weight * a[i];
    if (factor > NEGLIGIBLE) for (let q = i; q < total.length; q++) total[q] += factor * b[q - i];
  }
  return total;
}

/** The law of `law` plus `copies` independent counts with the law `each`. */
export function addCopies(law: Float64Array, each: Float64Array, copies: number): Float64Array {
  const convolve = (a: Float64Array, b: Float64Array): Float64Array => addConvolution(new Float64Array(a.length), a, b);
  const odd = copies % 2 === 1 ? convolve(law, each) : law;
  return copies < 2 ? odd : addCopies(odd, convolve(each, each), Math.floor(copies / 2));
}
