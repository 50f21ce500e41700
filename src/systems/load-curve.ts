import { leastCost, routeOf } from "./effort.js";
import type { Figures, Request } from "./figures.js";
import { measure } from "./measure.js";
import { mergedStreams } from "./split/merged.js";
import { standingOf } from "./standing.js";
import { readRate, type System, scaleSystem, writeRate } from "./system.js";

type Mean = Pick<Figures, "meanResponseTime" | "halfWidth">;

/** The work for a whole curve. */
const BUDGET = 3e9;
const LEAST_POINTS = 3;
const FEW_CHAINS = 3;

/**
 * The mean response time with all traffic multiplied by each factor, as cheaply as a chart allows. A very large pool gets
 * only some of the factors, evenly spread. `bottleneckLoad` saves a maximum flow if it is known.
 */
export function loadCurve(
  given: System,
  factors: readonly number[],
  request: Pick<Request, "seed" | "control">,
  bottleneckLoad = standingOf(given).load,
): { position: number; figures: Mean }[] {
  const arrivals = readRate(given) + writeRate(given);
  if (arrivals === 0) return [];
  const system = routeOf(given) === "queues" ? mergedStreams(given) : given;
  const least = leastCost(system);
  const count = Math.min(factors.length, Math.max(LEAST_POINTS, Math.floor(BUDGET / least)));
  const effort = { precision: 0.01, exactBudget: BUDGET / count, samplingBudget: BUDGET / count };
  const shared = { ...request, ...effort, overallOnly: true, chains: count * least > BUDGET ? FEW_CHAINS : undefined };
  const points: { position: number; figures: Mean }[] = [];
  for (let point = 0; point < count && !request.control?.stopped(); point++) {
    const position = count === 1 ? 0 : Math.round((point * (factors.length - 1)) / (count - 1));
    const bottleneck = { load: bottleneckLoad * factors[position], servers: [], rows: [] };
    const figures = measure(scaleSystem(system, factors[position]), { ...shared, bottleneck });
    const byLittle = figures.meanJobs === null ? null : figures.meanJobs / (arrivals * factors[position]);
    points.push({ position, figures: system === given ? figures : { meanResponseTime: byLittle } });
  }
  return points;
}
