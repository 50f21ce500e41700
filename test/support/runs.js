import fc from "fast-check";

/** Checks a property on so many seeds. `RUNS` multiplies their number and `SEED` draws others, for a longer hunt. */
export function forSeeds(count, property) {
  const { RUNS = 1, SEED = 1 } = process.env;
  return fc.assert(fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), property), {
    numRuns: Math.ceil(count * Number(RUNS)),
    seed: Number(SEED),
  });
}
