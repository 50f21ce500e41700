import { findRoot } from "../../src/numeric/root.js";
import { measure } from "../../src/systems/measure.js";
import { type System, scaleSystem } from "../../src/systems/system.js";

/** The factor on the traffic, between two, at which the exact delays of two systems cross. */
export function crossingFactor(pair: readonly System[], low: number, high: number): number {
  const difference = (factor: number): number => {
    // Inverse delays stay finite as a candidate becomes unstable.
    const [first, second] = pair.map(
      (system) =>
        1 / (measure(scaleSystem(system, factor), { overallOnly: true }).meanResponseTime ?? Number.POSITIVE_INFINITY),
    );
    return first - second;
  };
  return findRoot(difference, low, high, 1e-6);
}
