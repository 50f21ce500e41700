import { largest, sum } from "../../../src/numeric/arrays.js";
import { runsOnOneWorker } from "../../../src/policies/index.js";
import { chanceToWait, responseTail } from "../../../src/systems/split/queue.js";
import { timeAtLevel } from "../../../src/systems/split/tails.js";
import type { GoalSpec } from "../../result.js";
import { reachOf } from "../bounds/pooled.js";
import { leastPercentile } from "../bounds/tail.js";
import { kindsOf } from "../bounds/water-filling.js";
import { type Separable, SplitCost } from "../costs/split-cost.js";
import { FIELDS, READ_TRAFFIC, READS, type SplitLoads, TRAFFIC } from "../costs/split-loads.js";
import { sizesOf } from "../sizes.js";
import { type Goal, scoreFrom } from "./goal.js";

/** The reads per unit of time that take longer than `time` at a server. It is exact for exponential sizes of one mean. */
function lateAt(
  loads: SplitLoads,
  k: number,
  time: number,
  chance = chanceToWait(loads.workers[k], loads.utilization(k)),
): number {
  const { sums, space, workers } = loads;
  const [reads, traffic] = [sums[k * FIELDS + READS], sums[k * FIELDS + READ_TRAFFIC]];
  if (loads.isIdle(k) || !(reads > 0 && traffic > 1e-13 * space.rates[k])) return 0;
  const drain = (space.rates[k] - sums[k * FIELDS + TRAFFIC]) / loads.residual(k);
  return reads * responseTail(chance, (space.rates[k] * reads) / workers[k] / traffic, drain, time);
}

export function percentile({ percentile: level = 99 }: GoalSpec): Goal {
  const late = 1 - level / 100;
  const value = (loads: SplitLoads): number => {
    const { space, traffic, workers } = loads;
    if (traffic.readRate === 0) return 0;
    const chances = space.rates.map((_, k) => chanceToWait(workers[k], loads.utilization(k)));
    const tail = (time: number): number => {
      let total = 0;
      for (let k = 0; k < chances.length; k++) total += lateAt(loads, k, time, chances[k]);
      return total / traffic.readRate;
    };
    const service = ((traffic.total / traffic.arrivals) * workers[space.open[0]]) / space.rates[space.open[0]];
    return timeAtLevel(tail, level, -2 * Math.log(late) * service);
  };
  // At a fixed time the pool's tail is a sum over servers. Read as an exponential tail, it gives the percentile.
  const separable: Separable = {
    term: (loads, k, time) => lateAt(loads, k, time),
    level: ({ traffic }, total, time) =>
      time === 0 ? 0 : (time * Math.log(late)) / Math.log(Math.min(1 - 1e-12, Math.max(0, total) / traffic.readRate)),
    value,
  };
  return {
    noun: `p${level}`,
    isTime: true,
    percentiles: [level],
    read: ({ percentiles, halfWidth }) => scoreFrom(percentiles?.[level], halfWidth?.percentiles?.[level]),
    bound: (space, traffic) => {
      const [{ servers, policy }, { exponential, oneMean, work }] = [space.problem, sizesOf(space)];
      const reads = sum(traffic.reads);
      if (!exponential || reads === 0) return 0;
      if (space.share && oneMean)
        return work * leastPercentile(kindsOf(space, true), level, reads, traffic.total - reads);
      // No request is quicker than its service at the greatest speed that it can have.
      const speeds = runsOnOneWorker(policy)
        ? space.open.map((k) => servers[k].rate / servers[k].workers)
        : reachOf(space).capacities;
      return (-Math.log(late) * work) / largest(speeds);
    },
    cavity: {},
    split: {
      gauge: (layout, traffic) => new SplitCost(layout, traffic, separable),
      value,
      mayBeat: (space, traffic) => (loads, toBeat) =>
        !Number.isFinite(toBeat) ||
        space.open.reduce((total, k) => total + lateAt(loads, k, toBeat), 0) <= late * traffic.readRate,
      stepWork: () => 1.5,
    },
  };
}
