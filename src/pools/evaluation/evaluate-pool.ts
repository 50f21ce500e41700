import { sum } from "../../numeric/arrays.js";
import { isStableLoad } from "../../stability.js";
import { checkPool } from "../check-pool.js";
import { type AnyPool, type Bottleneck, groupsOf, trafficOf } from "../pool.js";
import { findBottleneck } from "../stability/bottleneck.js";
import { type MergedPool, mergeTwins } from "../structure/merge-twins.js";
import { PoolFigures } from "./figures.js";
import type { Mixture, PoolMetrics, PoolOptions } from "./metrics.js";
import { type Settings, settingsOf } from "./settings.js";
import { solvePool } from "./solve-pool.js";

/**
 * The steady state of any pool: exact where its size or structure allows, and sampled with 95% intervals elsewhere.
 * An unstable pool is a result, not an error.
 *
 * @param pool `{rates, classes}`, or for random assignment `{groups, types}`. Jobs have unit work.
 * @param options The policy, the percentiles wanted, and limits on the work.
 * @example
 * const classes = [{ traffic: 0.8, servers: [0, 1] }, { traffic: 0.5, servers: [1, 2] }];
 * const metrics = evaluatePool({ rates: [1, 1, 1], classes }, { policy: "cancel-on-complete", percentiles: [99] });
 * console.log(metrics.meanResponseTime, metrics.percentiles);
 */
export function evaluatePool(pool: AnyPool, options: PoolOptions = {}): PoolMetrics {
  checkPool(pool);
  const settings = settingsOf(options, trafficOf(pool).length);
  return evaluateChecked(pool, findBottleneck(pool), settings);
}

/** For a caller that has checked the pool and knows its bottleneck. */
export function evaluateChecked(pool: AnyPool, bottleneck: Bottleneck, settings: Settings): PoolMetrics {
  const rows = settings.overallOnly ? [] : (settings.rows ?? trafficOf(pool).map((_, index) => [{ index, share: 1 }]));
  if (!isStableLoad(bottleneck.load)) return unstable(pool, bottleneck, rows, settings);

  const { waiting } = settings;
  const watched = new Uint8Array(trafficOf(pool).length);
  for (const row of rows) for (const { index, share } of row) if (share > 0) watched[index] = 1;
  const merged = mergeTwins(pool, waiting, (i) => watched[i] === 1);
  const { mixtures, positions, everyJob } = distinctMixtures(
    merged,
    settings.percentiles.length > 0 ? rows : undefined,
  );
  const solution = solvePool(merged.pool, bottleneck.load, mixtures, settings);
  const { percentiles, exact, samples, methods } = solution;
  const figures = new PoolFigures(pool, merged, solution, waiting);
  const { halfWidth, ...overall } = figures.overall(bottleneck.load, percentiles?.[everyJob]);
  const law = figures.distribution();
  const halfWidths = { ...halfWidth, ...(law?.halfWidth && { distribution: law.halfWidth }) };
  // Rounding must not take a probability above 1.
  const logEmpty = exact.logEmpty === null ? null : Math.min(0, exact.logEmpty + 0);
  return {
    stable: true,
    exact: !samples,
    method: methods.join("; ") || "none needed, with no traffic",
    bottleneck,
    ...(samples?.drifting && { unsettled: true }),
    emptyProbability: logEmpty === null ? null : Math.exp(logEmpty),
    logEmptyProbability: logEmpty,
    ...overall,
    ...(law && { distribution: law.distribution }),
    ...(Object.keys(halfWidths).length > 0 && { halfWidth: halfWidths }),
    classes: rows.map((row, r) => figures.row(row, percentiles?.[positions[r]])),
    servers: settings.overallOnly ? [] : figures.servers(),
  };
}

/** The rows as mixtures of merged classes, each once, and last the mixture of all jobs, if there are any. */
function distinctMixtures(
  { pool, classSlots }: MergedPool,
  rows: readonly Mixture[] | undefined,
): { mixtures: Mixture[]; positions: number[]; everyJob: number } {
  const mixtures: Mixture[] = [];
  const singles = new Map<number, number>();
  const positions = (rows ?? []).map((row) => {
    const mixture = row.flatMap(({ index, share }) => (share > 0 ? [{ index: classSlots[index], share }] : []));
    if (mixture.length > 1) return mixtures.push(mixture) - 1;
    const position = singles.get(mixture[0].index) ?? mixtures.push(mixture) - 1;
    singles.set(mixture[0].index, position);
    return position;
  });
  const traffic = trafficOf(pool);
  const total = sum(traffic);
  const everyJob =
    rows && total > 0 ? mixtures.push(traffic.map((each, index) => ({ index, share: each / total }))) - 1 : -1;
  return { mixtures, positions, everyJob };
}

function unstable(pool: AnyPool, bottleneck: Bottleneck, rows: readonly Mixture[], settings: Settings): PoolMetrics {
  const { waiting, percentiles, distribution, overallOnly } = settings;
  const none = {
    meanJobs: null,
    meanResponseTime: null,
    ...(waiting && { meanWaitingTime: null }),
    ...(percentiles.length > 0 && { percentiles: percentiles.map(() => null) }),
  };
  return {
    ...{ stable: false, exact: true, method: "maximum flow", bottleneck },
    ...{ emptyProbability: null, logEmptyProbability: null, ...none },
    ...(distribution !== undefined && { distribution: null }),
    classes: rows.map(() => none),
    servers: overallOnly ? [] : groupsOf(pool).map(() => ({ utilization: null })),
  };
}
