import { largest } from "../../src/numeric/arrays.js";
import { findRoot } from "../../src/numeric/root.js";
import { measure } from "../../src/systems/measure.js";
import { type System, scaleSystem } from "../../src/systems/system.js";

/** The factor on the traffic, between two, at which two exact delays cross. Each is the worst of some systems. */
export function crossingFactor(pair: readonly (readonly System[])[], low: number, high: number): number {
  const difference = (factor: number): number => {
    const delayOf = (system: System): number =>
      measure(scaleSystem(system, factor), { overallOnly: true }).meanResponseTime ?? Number.POSITIVE_INFINITY;
    // Inverse delays stay finite as a candidate becomes unstable.
    const [first, second] = pair.map((systems) => 1 / largest(systems.map(delayOf)));
    return first - second;
  };
  return findRoot(difference, low, high, 1e-6);
}
