import { sum } from "../../numeric/arrays.js";
import { type AnyPool, type Bottleneck, scaleTraffic, trafficOf } from "../pool.js";
import { leastSamplingCost } from "../sampled/backlog-sampler.js";
import { findBottleneck } from "../stability/bottleneck.js";
import { mergeTwins } from "../structure/merge-twins.js";
import { evaluateChecked } from "./evaluate-pool.js";
import type { PoolMetrics, PoolOptions } from "./metrics.js";
import { settingsOf } from "./settings.js";
import { chainsOf } from "./solve-pool.js";

/** The work for a whole curve. */
const BUDGET = 3e9;
const LEAST_POINTS = 3;
/** A pool too large for the usual chains averages over so many servers that few will do. */
const FEW_CHAINS = 3;

/**
 * Overall figures with all traffic multiplied by each factor, as cheaply as a chart allows. A very large pool gets
 * only some of the factors, evenly spread. `bottleneckLoad` saves a maximum flow if it is known.
 */
export function loadCurve(
  pool: AnyPool,
  factors: readonly number[],
  options: Pick<PoolOptions, "policy" | "seed" | "control">,
  bottleneckLoad = findBottleneck(pool).load,
): { position: number; metrics: PoolMetrics }[] {
  if (sum(trafficOf(pool)) === 0) return [];
  const waiting = options.policy === "cancel-on-start";
  const merged = mergeTwins(pool, waiting, () => false).pool;
  const least = leastSamplingCost(chainsOf(merged, waiting).sweep);
  const points: { position: number; metrics: PoolMetrics }[] = [];
  const count = Math.min(factors.length, Math.max(LEAST_POINTS, Math.floor(BUDGET / least)));
  const chains = count * least > BUDGET ? FEW_CHAINS : undefined;
  const settings = settingsOf(
    { ...options, overallOnly: true, precision: 0.01, exactBudget: BUDGET / count, samplingBudget: BUDGET / count },
    0,
  );
  for (let point = 0; point < count && !settings.control.stopped(); point++) {
    const position = count === 1 ? 0 : Math.round((point * (factors.length - 1)) / (count - 1));
    const bottleneck: Bottleneck = { load: bottleneckLoad * factors[position], servers: [], classes: [] };
    points.push({
      position,
      metrics: evaluateChecked(scaleTraffic(merged, factors[position]), bottleneck, { ...settings, chains }),
    });
  }
  return points;
}
