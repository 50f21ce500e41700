// Reads the traces of a round of replications. A test of growth pairs two spans of each replication and takes its
// error from the spread between replications, so it does not depend on how a single run is correlated with itself.
import { largest, range, sum } from "../numeric/arrays.js";
import { meanInterval } from "../numeric/interval.js";
import { TRACE_BINS, type Trace } from "./replication.js";

/** From and to, as shares of the whole run. */
type Span = readonly [number, number];
type Series = "level" | "peak";

const BOTH: readonly Series[] = ["level", "peak"];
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
  if (servicesSpanned(traces, jobs) < 20) return false;
  return BOTH.some((series) => exceeds(traces, series, [3 / 16, 1 / 4], [3 / 4, 1], 2.5, 2));
}

/**
 * Whether growth of any kind has doubled the level since the run's first sixteenth. Null if it has, but over so few
 * services that a stable system would still be filling too.
 */
export function keepsGrowing(traces: readonly Trace[], jobs: number): boolean | null {
  if (!exceeds(traces, "level", [1 / 32, 1 / 16], [1 / 2, 1], 2, 1)) return false;
  return servicesSpanned(traces, jobs) >= 8 || null;
}

/** The length of a run of so many jobs, in units of its longest service. */
function servicesSpanned(traces: readonly Trace[], jobs: number): number {
  return jobs / largest(traces.map(({ longestService }) => longestService));
}

/**
 * Whether the level was still on its way up in the second quarter of the warm-up, which takes the given share of the
 * run. If the shortfall `fadesFast`, it counts only where its trend leaves enough at the warm-up's end to matter.
 */
export function stillRises(traces: readonly Trace[], warmup: number, fadesFast: boolean): boolean {
  const earlier: Span = [warmup / 8, warmup / 4];
  const early: Span = [warmup / 4, warmup / 2];
  const late: Span = [(3 * warmup) / 4, 1];
  return BOTH.some((series) => {
    if (!exceeds(traces, series, early, late, 1, 1.3)) return false;
    const [first, second, last] = [earlier, early, late].map((span) => meanInterval(meansOver(traces, series, span)));
    const shortfall = last.mean - second.mean;
    const fading = shortfall / Math.max(shortfall, last.mean - first.mean);
    // The warm-up ends about three times as long after the second span as that lies after the first.
    return !fadesFast || shortfall * fading ** 3 > last.halfWidth / 3;
  });
}

/**
 * Whether the level swings so slowly that the warm-up is shorter than `spans` correlation times. A trend drowns in
 * such swings, so its absence says nothing. Testing the spread of the replications' means instead would favour rounds
 * whose intervals are narrow by chance.
 */
export function remembersStart(traces: readonly Trace[], warmup: number, spans: number): boolean {
  const lag = Math.ceil((warmup * TRACE_BINS) / spans);
  const means = range(TRACE_BINS).map((bin) => sum(traces.map(({ level }) => level[bin])) / traces.length);
  let variance = 0;
  let covariance = 0;
  for (const { level } of traces) {
    for (let bin = Math.floor((warmup * TRACE_BINS) / 4); bin + lag < TRACE_BINS; bin++) {
      const [now, later] = [level[bin] - means[bin], level[bin + lag] - means[bin + lag]];
      variance += (now * now + later * later) / 2;
      covariance += now * later;
    }
  }
  return covariance > variance / Math.E + ROUNDING;
}
