// Reads the traces of a round of replications. Every test pairs two spans of each replication and takes its error
// from the spread between replications, so none depends on how a single run is correlated with itself.
import { largest, sum } from "../numeric/arrays.js";
import { meanInterval, studentQuantile } from "../numeric/interval.js";
import { TRACE_BINS, type Trace } from "./replication.js";

/** From and to, as shares of the whole run. */
type Span = readonly [number, number];
type Series = "level" | "peak";

const BOTH: readonly Series[] = ["level", "peak"];

function meansOver(traces: readonly Trace[], series: Series, [from, to]: Span): number[] {
  const first = Math.min(TRACE_BINS - 1, Math.floor(from * TRACE_BINS));
  const last = Math.max(first + 1, Math.floor(to * TRACE_BINS));
  return traces.map((trace) => sum(trace[series].subarray(first, last)) / (last - first));
}

/** Whether the late mean is above `factor` times the early one by `margin` 95% half-widths. */
function exceeds(traces: readonly Trace[], series: Series, early: Span, late: Span, factor: number, margin: number) {
  const before = meansOver(traces, series, early);
  const { mean, halfWidth } = meanInterval(meansOver(traces, series, late).map((y, r) => y - factor * before[r]));
  // The floor keeps rounding from counting as a rise where a run has no noise at all.
  return mean > margin * halfWidth + 1e-9 * largest(before);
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

/** Whether the level was still on its way up early in the warm-up, which takes the given share of the run. */
export function risesEarly(traces: readonly Trace[], warmup: number): boolean {
  return BOTH.some((series) => exceeds(traces, series, [warmup / 4, warmup / 2], [(3 * warmup) / 4, 1], 1, 1.3));
}

/** Whether it was still on its way up when counting began. */
export function risesLate(traces: readonly Trace[], warmup: number): boolean {
  return exceeds(traces, "level", [warmup / 2, warmup], [warmup, 1], 1, 1.5);
}

/**
 * Whether the replications' own means lie far apart, which shows that each has seen only a few of the system's slow
 * swings. A trend drowns in such noise, so its absence says nothing. Levels under 1 are too short-lived to matter.
 */
export function swingsSlowly(traces: readonly Trace[], warmup: number): boolean {
  const { mean, halfWidth } = meanInterval(meansOver(traces, "level", [warmup / 2, 1]));
  const deviation = (halfWidth / studentQuantile(traces.length - 1)) * Math.sqrt(traces.length);
  return mean > 1 && deviation > 0.4 * mean;
}
