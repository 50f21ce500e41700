import { type Measured, subtract } from "../../src/simulation/estimate.js";
import type { PoolTrial } from "./pool-trial.js";
import type { SimulatedDifference } from "./result.js";

/** A finished trial's figures less those of the reference, whose name is `from`. */
export function differenceOf(trial: PoolTrial, reference: PoolTrial, from: string): SimulatedDifference {
  const time = subtract(trial.experiment.responseTime(), reference.experiment.responseTime());
  const [own, other] = [trial, reference].map(countLaw);
  const law = own.slice(0, other.length).map((share, q) => subtract(share, other[q]));
  const side = (key: "value" | "halfWidth"): SimulatedDifference["halfWidth"] => ({
    meanResponseTime: time[key],
    ...(law.length > 0 && { cumulativeDistribution: law.map((share) => share[key]) }),
  });
  return { from, ...side("value"), halfWidth: side("halfWidth") };
}

function countLaw({ scenario, experiment }: PoolTrial): Measured[] {
  return scenario.include?.distribution === undefined ? [] : experiment.cumulativeDistribution();
}
