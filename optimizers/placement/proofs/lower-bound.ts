// Proven lower bounds at any size. docs/models/placement.md derives them.

import { alphaCoefficients } from "../../../src/light-traffic/alpha.js";
import { groupBy, largest, smallest, sum } from "../../../src/numeric/arrays.js";
import { logGamma } from "../../../src/numeric/special.js";
import { evaluatePool } from "../../../src/pools/evaluation/evaluate-pool.js";
import type { RandomPool } from "../../../src/pools/pool.js";
import { unlessTooLarge } from "../../within-limits.js";
import { arrivalsOf, type Placement } from "../problem.js";
import type { Rules } from "../space.js";
import { relaxedAlpha, relaxedLogWeight } from "./relaxation.js";

/** The most copies and the most capacity that each job can have. */
interface Reach {
  readonly degrees: readonly number[];
  readonly capacities: readonly number[];
}

/** No placement has a lower objective than this. `design` is any valid one, from which a relaxation starts. */
export function lowerBound(rules: Rules, design: Placement): number {
  const { jobs, goal, policy, totalReplicas } = rules.problem;
  const fewest = jobs.map((_, j) => rules.fewestCopies(j));
  const spare = totalReplicas - sum(fewest);
  const best = jobs.map(({ maxReplicas }, j) => rules.fastest(j).slice(0, Math.min(maxReplicas, fewest[j] + spare)));
  const reach = {
    degrees: best.map((set) => set.length),
    capacities: best.map((set) => sum(set.map((k) => rules.rates[k]))),
  };
  if (goal.name === "alpha") return leastAlpha(rules, reach, goal.order, design);
  const arrivals = arrivalsOf(rules.problem);
  if (policy === "cancel-on-start") return pooledJobs(rules, 1) / arrivals;

  const alone = jobs.map(({ traffic }, j) => 1 / (reach.capacities[j] - traffic));
  const logWeight = Math.max(symmetricLogWeight(rules, reach), relaxedLogWeight(rules, design));
  const meanJobs = Math.max(
    sum(jobs.map(({ traffic }, j) => traffic * alone[j])),
    pooledJobs(rules, largest(reach.degrees)),
    jobsForWeight(rules, logWeight, smallest(fewest)),
  );
  if (goal.name === "mean-response-time") return meanJobs / arrivals;
  const pooled = 1 / (rules.capacity - rules.traffic);
  return Math.max(meanJobs / arrivals, largest(jobs.map(({ work }, j) => work * Math.max(pooled, alone[j]))));
}

/** The open servers at one rate, with each job's traffic spread evenly over all sets of its size. */
export function uniformSampling(rules: Rules, degrees: readonly number[], rate: number): RandomPool {
  const { jobs } = rules.problem;
  const byDegree = groupBy(jobs.keys(), (j) => degrees[j]);
  const types = [...byDegree].map(([degree, group]) => ({ degree, traffic: sum(group.map((j) => jobs[j].traffic)) }));
  return { groups: [{ count: rules.open.length, rate }], types };
}

/** The mean count of a queue in which n jobs always get the fastest n·degree servers. */
function pooledJobs({ rates, open, traffic, capacity }: Rules, degree: number): number {
  const fastest = open.map((k) => rates[k]).sort((a, b) => b - a);
  let [weight, total, moment, speed, count] = [1, 1, 0, 0, 0];
  for (; count * degree < fastest.length; count++) {
    speed += sum(fastest.slice(count * degree, (count + 1) * degree));
    weight *= traffic / speed;
    // Dividing through keeps the weights in range.
    [weight, moment, total] = [weight / (total + weight), (moment + (count + 1) * weight) / (total + weight), 1];
  }
  const beyond = traffic / (capacity - traffic);
  return (moment + weight * beyond * (count + 1 + beyond)) / (total + weight * beyond);
}

/** log Z − Σ log μ_k is convex in the rates and the traffic together, so averaging over relabellings lowers it. */
function symmetricLogWeight(rules: Rules, { degrees }: Reach): number {
  const mean = rules.capacity / rules.open.length;
  const [metrics] = unlessTooLarge(() => [evaluatePool(uniformSampling(rules, degrees, mean), { overallOnly: true })]);
  return sum(rules.open.map((k) => Math.log(rules.rates[k] / mean))) - (metrics?.logEmptyProbability ?? 0);
}

/** L = E Σ (e^x − 1) over the levels of the backlog, and E Σ x ≥ log Z. The top level is known; even shares cost least. */
function jobsForWeight({ open, traffic, capacity }: Rules, logWeight: number, fewestCopies: number): number {
  const top = traffic / (capacity - traffic);
  const levels = open.length - fewestCopies;
  return top + (levels > 0 ? levels * Math.expm1(Math.max(0, logWeight - Math.log1p(top)) / levels) : 0);
}

function leastAlpha(rules: Rules, { degrees, capacities }: Reach, order: number, design: Placement): number {
  const mean = sum(rules.rates) / rules.rates.length;
  const top = largest(rules.open.map((k) => rules.rates[k]));
  const first = sum(rules.problem.jobs.map(({ traffic }, j) => ((traffic / rules.traffic) * mean) / capacities[j]));
  const uniform = unlessTooLarge(() => alphaCoefficients(uniformSampling(rules, degrees, top), order))[order];
  return Math.max(
    (mean / rules.capacity) ** order,
    Math.exp(order * Math.log(first) - logGamma(order + 1)),
    (uniform ?? 0) * (mean / top) ** order,
    relaxedAlpha(rules, design, order),
  );
}
