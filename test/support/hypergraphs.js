import fc from "fast-check";
import { range } from "../../src/numeric/arrays.js";
import { scaleTraffic } from "../../src/pools/pool.js";
import { findBottleneck } from "../../src/pools/stability/bottleneck.js";

const tenths = (min, max) => fc.integer({ min, max }).map((value) => value / 10);

/** Hypergraphs on two to six unequal servers, with a bottleneck load from 0.2 to 0.9. */
export const stablePools = fc.integer({ min: 2, max: 6 }).chain((count) => {
  const jobClass = fc.record({ traffic: tenths(1, 20), servers: fc.subarray(range(count), { minLength: 1 }) });
  const pool = fc.record({
    rates: fc.array(tenths(5, 30), { minLength: count, maxLength: count }),
    classes: fc.array(jobClass, { minLength: 1, maxLength: 5 }),
  });
  return fc.tuple(pool, tenths(2, 9)).map(([given, load]) => scaleTraffic(given, load / findBottleneck(given).load));
});

/** The slope of `f` at 0, by a central difference. */
export function slopeOf(f, step = 1e-6) {
  return (f(step) - f(-step)) / (2 * step);
}

export function completeEdges(count) {
  return range(count).flatMap((a) => range(a).map((b) => [b, a]));
}
