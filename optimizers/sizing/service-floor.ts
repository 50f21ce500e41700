// The delay of an empty pool, which no number of servers gets below.
import { largest, sum } from "../../src/numeric/arrays.js";
import { findBoundary } from "../../src/numeric/boundary.js";
import { runsOnOneWorker, traitsOf } from "../../src/policies/index.js";
import { compileLaw } from "../../src/simulation/service-law.js";
import { sizeTail } from "../../src/simulation/size-tail.js";
import type { Limit } from "../../src/systems/target.js";
import { reachOf } from "../placement/bounds/pooled.js";
import type { Space } from "../placement/space.js";

/** For the largest fleet's space: the least value of a limit's figure, or 0 if service alone says nothing of it. */
export function serviceFloor(space: Space, { figure, level = 0 }: Limit): number {
  const { jobs, servers, policy, service, demands } = space.problem;
  const law = compileLaw(service);
  // Where copies race under another law, a request may take less than its mean work.
  if (traitsOf(policy).races && law.kind !== "exponential") return 0;
  if (figure !== "meanResponseTime" && figure !== "percentiles") return 0;
  const known = new Map<readonly number[], number>();
  const worker = jobs.map((_, j) => {
    const choices = space.choices(j);
    known.set(choices, known.get(choices) ?? largest(choices.map((k) => servers[k].rate / servers[k].workers)));
    return known.get(choices) as number;
  });
  const speeds = runsOnOneWorker(policy) ? worker : reachOf(space).capacities;
  const reading = jobs.map(({ work }, j) => work / speeds[j]);
  const floors = space.traffics.map(({ readRate, arrivals }, p) => {
    const { reads, writes } = demands[p];
    if (figure === "meanResponseTime") {
      const writing = jobs.map(({ writeWork, minReplicas }, j) => (writes[j] * writeWork * minReplicas) / worker[j]);
      return (sum(reads.map((rate, j) => rate * reading[j])) + sum(writing)) / arrivals || 0;
    }
    if (readRate === 0 || space.traffics[p] !== space.peak) return 0;
    const byTime = new Map<number, number>();
    for (const [j, time] of reading.entries()) byTime.set(time, (byTime.get(time) ?? 0) + reads[j] / readRate);
    const isTooSoon = (time: number): boolean =>
      sum([...byTime].map(([mean, share]) => share * sizeTail(law, time / mean))) > 1 - level / 100;
    return isTooSoon(1e-300) ? findBoundary(isTooSoon, 1e-300, 1e300, { tolerance: 1e-7 }) : 0;
  });
  return largest(floors);
}
