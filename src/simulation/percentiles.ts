import { sum } from "../numeric/arrays.js";
import { type Measured, ratioOf, UNMEASURED } from "./estimate.js";
import type { PooledHistogram } from "./histogram.js";

/** A percentile needs this many jobs beyond it. */
const LEAST_TAIL = 10;

/**
 * Woodruff's intervals: the replications' spread gives an interval for the share of jobs below the pooled percentile,
 * and the pooled histogram turns its ends back into times.
 */
export function percentilesOf(
  pooled: PooledHistogram | undefined,
  row: number,
  departures: readonly number[],
  levels: readonly number[],
): Measured[] {
  const samples = sum(departures);
  const known = levels.map((level) => (samples * Math.min(level, 100 - level)) / 100 >= LEAST_TAIL);
  if (!pooled || !known.includes(true)) return levels.map(() => UNMEASURED);
  const ranks = levels.map((level) => (samples * level) / 100);
  const middles = pooled.quantiles(row, ranks);
  const shares = middles.map(({ below }) => ratioOf(below, departures));
  const slacks = shares.map(({ halfWidth }) => halfWidth);
  const ends = pooled.quantiles(
    row,
    ranks.flatMap((rank, i) => [-1, 1].map((side) => rank + side * samples * (slacks[i] ?? 0))),
  );
  return middles.map(({ time, bucketWidth }, i) => {
    // The floor covers many jobs with one and the same time, which interpolation spreads over their bucket.
    const halfWidth = Math.max(time - ends[2 * i].time, ends[2 * i + 1].time - time, bucketWidth);
    // A replication with more than its share below the percentile pulls it down.
    const errors = shares[i].errors.map((error) => (-error * halfWidth) / (slacks[i] || 1));
    return known[i] ? { value: time, halfWidth: slacks[i] === null ? null : halfWidth, errors } : UNMEASURED;
  });
}
