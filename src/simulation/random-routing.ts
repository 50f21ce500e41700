import { range } from "../numeric/arrays.js";
import { forEachReach, type PoolPlan } from "./pool-plan.js";
import { offeredLoads } from "./pool-stability.js";

interface Delay {
  readonly meanJobs: number;
  readonly meanResponseTime: number | null;
  readonly meanWaitingTime: number | null;
}

/**
 * The exact delay of a stable pool under random routing, which makes each server an M/G/1 queue: its mean wait is
 * λE[S²]/2(1 − ρ), by Pollaczek and Khinchine. It stands beside the simulated figures and plays no part in them.
 */
export function randomRoutingDelay(plan: PoolPlan): Delay & { jobs: Delay[]; servers: { utilization: number }[] } {
  const { groupStart, rates, work, rows } = plan;
  const loads = offeredLoads(plan, true);
  /** Visits each stream of one source's jobs to one group, with its rate at one server and its mean service time. */
  const forEachStream = (visit: (source: number, group: number, rate: number, time: number) => void): void => {
    for (const source of range(work.length)) {
      const rate = (plan.arrivalRate * plan.share[source]) / plan.degree[source];
      forEachReach(plan, source, (g, chance) => visit(source, g, rate * chance, work[source] / rates[groupStart[g]]));
    }
  };
  const wait = new Float64Array(loads.length);
  forEachStream((_, g, rate, time) => {
    wait[g] += (rate * time * time * (1 + plan.law.cv ** 2)) / 2 / (1 - loads[g]);
  });

  const sums = range(rows + 1).map(() => ({ arrivals: 0, waiting: 0, present: 0 }));
  forEachStream((source, g, rate, time) => {
    const flow = rate * (groupStart[g + 1] - groupStart[g]);
    for (const row of [sums[plan.row[source]], sums[rows]]) {
      row.arrivals += flow;
      row.waiting += flow * wait[g];
      row.present += flow * (wait[g] + time);
    }
  });
  const delays = sums.map(({ arrivals, waiting, present }) => ({
    meanJobs: present,
    meanResponseTime: arrivals > 0 ? present / arrivals : null,
    meanWaitingTime: arrivals > 0 ? waiting / arrivals : null,
  }));
  return {
    ...delays[rows],
    jobs: delays.slice(0, rows),
    servers: Array.from(loads, (utilization) => ({ utilization })),
  };
}
