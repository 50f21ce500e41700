// Reads the traces of a round of replications. A test of growth pairs two spans of each replication and takes its
// error from the spread between replications, so it does not depend on how a single run is correlated with itself.
import { largest, sum } from "../numeric/arrays.js";
import { meanInterval } from "../numeric/interval.js";
import { TRACE_BINS, type Trace } from "./replication.js";

/** From and to, as shares of the whole run. */
type Span = readonly [number, number];
type Series = "level" | "peak";

const BOTH: readonly Series[] = ["level", "peak"];
const MEMORY_SPANS = 8;
/** Keeps rounding from counting as a signal where a run has no noise at all. */
const ROUNDING = 1e-9;

function meansOver(traces: readonly Trace[], series: Series, [from, to]: Span): number[] {
  const first = Math.min(TRACE_BINS - 1, Math.floor(from * TRACE_BINS));
  const last = Math.max(first + 1, Math.floor(to * TRACE_BINS));
  return traces.map((trace) => sum(trace[series].subarray(first, last)) / (last - first));
}

/** Whether the late mean is above `factor` times the early one by `margin` 95% half-widths. */
function exceeds(
  traces: readonly Trace[],
  series: Series,
  early: Span,
  late: Span,
  factor: number,
  margin: number,
): boolean {
  const before = meansOver(traces, series, early);
  const { mean, halfWidth } = meanInterval(meansOver(traces, series, late).map((y, r) => y - factor * before[r]));
  return mean > margin * halfWidth + ROUNDING * largest(before);
}

/**
 * Growth in proportion to time. Over a fourfold span an overloaded queue grows fourfold, while a stable one, however
 * near to full, at most doubles, as a random walk does. That holds only over spans much longer than any one service.
 */
export function growsLinearly(traces: readonly Trace[], jobs: number): boolean {
  if (jobs < 20 * largest(traces.map(({ longestService }) => longestService))) return false;
  return BOTH.some((series) => exceeds(traces, series, [3 / 16, 1 / 4], [3 / 4, 1], 2.5, 2));
}

/** Growth of any kind that has doubled the level since the run's first sixteenth. */
export function keepsGrowing(traces: readonly Trace[]): boolean {
  return exceeds(traces, "level", [1 / 32, 1 / 16], [1 / 2, 1], 2, 1);
}

/** Whether the level was still on its way up in the second quarter of the warm-up, which takes the given share. */
export function stillRises(traces: readonly Trace[], warmup: number): boolean {
  return BOTH.some((series) => exceeds(traces, series, [warmup / 4, warmup / 2], [(3 * warmup) / 4, 1], 1, 1.3));
}

/**
 * Whether the level swings so slowly that the warm-up spans fewer than `MEMORY_SPANS` correlation times. A trend
 * drowns in such swings, so its absence says nothing. The test is the share of the level's variance that lies between
 * replications, which is 2(x − 1 + e⁻ˣ)/x² over x correlation times if correlation fades exponentially.
 */
export function remembersStart(traces: readonly Trace[], warmup: number): boolean {
  const first = Math.floor((warmup / 2) * TRACE_BINS);
  const levels = traces.map(({ level }) => level.subarray(first));
  const between = variance(levels.map((level) => sum(level) / level.length));
  const within = sum(levels.map(variance)) / levels.length;
  const x = (MEMORY_SPANS * (1 - warmup / 2)) / warmup;
  // Even bins with no correlation leave the replications this share, so a short warm-up is not blamed for it.
  const floor = 3 / levels[0].length;
  const share = Math.max(floor, (2 * (x - 1 + Math.exp(-x))) / (x * x));
  return between > share * (between + within) + ROUNDING ** 2;
}

function variance(values: ArrayLike<number>): number {
  const mean = sum(values) / values.length;
  return sum(Array.from(values, (value) => (value - mean) ** 2)) / (values.length - 1);
}
