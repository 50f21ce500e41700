// Proven lower bounds where a request may use all of its copies. docs/models/placement.md derives them.
import { alphaCoefficients } from "../../../src/light-traffic/alpha.js";
import { groupBy, largest, smallest, sum } from "../../../src/numeric/arrays.js";
import { logGamma } from "../../../src/numeric/special.js";
import { evaluatePool } from "../../../src/pools/evaluation/evaluate-pool.js";
import type { RandomPool } from "../../../src/pools/pool.js";
import { unlessTooLarge } from "../../within-limits.js";
import type { Placement } from "../problem.js";
import type { Space } from "../space.js";
import type { Traffic } from "../traffic.js";
import { relaxedAlpha, relaxedLogWeight } from "./relaxation.js";

/** The most copies and the most capacity that each job can have. */
export function reachOf(space: Space): { degrees: number[]; capacities: number[] } {
  const { fewestCopies } = space;
  const spare = smallest(
    space.tallies.map((tally) =>
      tally.scope === "pool" && !tally.countsNew
        ? (tally.most(0) - sum(fewestCopies) * tally.unit) / tally.unit
        : Number.POSITIVE_INFINITY,
    ),
  );
  const totals = new Map<readonly number[], number[]>();
  const degrees = fewestCopies.map((fewest, j) =>
    Math.min(space.fastest(j).length, space.problem.jobs[j].maxReplicas, fewest + spare),
  );
  const capacities = degrees.map((degree, j) => {
    const fastest = space.fastest(j);
    const sums = totals.get(fastest) ?? [0];
    totals.set(fastest, sums);
    while (sums.length <= degree) sums.push(sums[sums.length - 1] + space.rates[fastest[sums.length - 1]]);
    return sums[degree];
  });
  return { degrees, capacities };
}

/** No placement has fewer jobs present. Writes only slow the reads, so these are bounded as if there were none. */
export function leastPooledJobs(space: Space, traffic: Traffic, design: Placement): number {
  const { degrees, capacities } = reachOf(space);
  const [reads, rates] = [sum(traffic.reads), space.open.map((k) => space.rates[k])];
  const fastest = largest(rates);
  const writing = sum(traffic.writes.map((writes, j) => (space.fewestCopies[j] * writes) / (fastest - writes)));
  if (reads === 0) return writing;
  const logWeight = Math.max(symmetricLogWeight(space, traffic, degrees), relaxedLogWeight(space, traffic, design));
  const reading = Math.max(
    sum(traffic.reads.map((each, j) => each / (capacities[j] - each))),
    oneQueueJobs(rates, reads, largest(degrees)),
    jobsForWeight(space, reads, logWeight),
  );
  return Math.max(reading + writing, oneQueueJobs(rates, traffic.total, largest(degrees)));
}

/** The open servers at one rate, with each job's reads spread evenly over all sets of its size. */
export function uniformSampling(
  space: Space,
  { reads }: Traffic,
  degrees: readonly number[],
  rate: number,
): RandomPool {
  const byDegree = groupBy(reads.keys(), (j) => degrees[j]);
  const types = [...byDegree].map(([degree, group]) => ({ degree, traffic: sum(group.map((j) => reads[j])) }));
  return { groups: [{ count: space.open.length, rate }], types };
}

/** The mean count of a queue in which n jobs always get the fastest n·degree of some servers. */
export function oneQueueJobs(rates: readonly number[], traffic: number, degree: number): number {
  const fastest = rates.toSorted((a, b) => b - a);
  let [weight, total, moment, speed, count] = [1, 1, 0, 0, 0];
  for (; count * degree < fastest.length; count++) {
    speed += sum(fastest.slice(count * degree, (count + 1) * degree));
    weight *= traffic / speed;
    // Dividing through keeps the weights in range.
    [weight, moment, total] = [weight / (total + weight), (moment + (count + 1) * weight) / (total + weight), 1];
  }
  const beyond = traffic / (speed - traffic);
  return (moment + weight * beyond * (count + 1 + beyond)) / (total + weight * beyond);
}

/** log Z − Σ log μ_k is convex in the rates and the traffic together, so averaging over relabellings lowers it. */
function symmetricLogWeight(space: Space, traffic: Traffic, degrees: readonly number[]): number {
  const mean = space.capacity / space.open.length;
  const [metrics] = unlessTooLarge(() => [
    evaluatePool(uniformSampling(space, traffic, degrees, mean), { overallOnly: true }),
  ]);
  return sum(space.open.map((k) => Math.log(space.rates[k] / mean))) - (metrics?.logEmptyProbability ?? 0);
}

/** L = E Σ (e^x − 1) over the levels of the backlog, and E Σ x ≥ log Z. The top level is known; even shares cost least. */
function jobsForWeight({ open, capacity, fewestCopies }: Space, traffic: number, logWeight: number): number {
  const top = traffic / (capacity - traffic);
  const levels = open.length - smallest(fewestCopies);
  return top + (levels > 0 ? levels * Math.expm1(Math.max(0, logWeight - Math.log1p(top)) / levels) : 0);
}

export function leastAlpha(space: Space, traffic: Traffic, design: Placement, order: number): number {
  const { degrees, capacities } = reachOf(space);
  const mean = sum(space.rates) / space.rates.length;
  const top = largest(space.open.map((k) => space.rates[k]));
  const first = sum(traffic.reads.map((reads, j) => ((reads / traffic.total) * mean) / capacities[j]));
  const uniform = unlessTooLarge(() => alphaCoefficients(uniformSampling(space, traffic, degrees, top), order))[order];
  return Math.max(
    (mean / space.capacity) ** order,
    Math.exp(order * Math.log(first) - logGamma(order + 1)),
    (uniform ?? 0) * (mean / top) ** order,
    relaxedAlpha(space, traffic, design, order),
  );
}
