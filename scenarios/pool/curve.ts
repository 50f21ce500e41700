import { unlessTooLarge } from "../../optimizers/within-limits.js";
import { loadCurve } from "../../src/systems/load-curve.js";
import type { PoolModel } from "./model.js";
import type { LoadPoint } from "./result.js";

/** Shares of the greatest stable load, closer together where the delay climbs. */
const CHART_SHARES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.925, 0.95];

/** Round loads for a chart of a pool that is full at `maxLoad`, leaving room for a point at its present load. */
export function chartLoads(load: number, maxLoad: number): number[] {
  const loads = CHART_SHARES.map((share) => Number((share * maxLoad).toPrecision(2)));
  return [...new Set(loads)].filter((each) => each < 0.98 * maxLoad && Math.abs(each - load) > 0.01 * maxLoad);
}

/**
 * The mean response time of a model at some loads, as cheaply as a chart allows. A very large pool gets only a few of
 * them, and one that cannot be evaluated cheaply gets none.
 */
export function delayCurve(
  model: PoolModel,
  loads: readonly number[],
  seed: number,
  bottleneckLoad?: number,
): LoadPoint[] {
  const factors = loads.map((load) => load / model.load);
  const points = unlessTooLarge(() => loadCurve(model.system, factors, { seed }, bottleneckLoad));
  return points.map(({ position, figures: { meanResponseTime, halfWidth } }) => ({
    load: loads[position],
    meanResponseTime,
    ...(typeof halfWidth?.meanResponseTime === "number" && {
      halfWidth: { meanResponseTime: halfWidth.meanResponseTime },
    }),
  }));
}
