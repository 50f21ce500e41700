import { largest } from "../../../src/numeric/arrays.js";
import { standingOf } from "../../../src/systems/standing.js";
import { reachOf } from "../bounds/pooled.js";
import { raised } from "../costs/combined-costs.js";
import { type Separable, SplitCost } from "../costs/split-cost.js";
import type { SplitLoads } from "../costs/split-loads.js";
import { tableWork } from "../costs/table-times.js";
import { type Goal, scoreFrom } from "./goal.js";

function busiest(loads: SplitLoads): number {
  let load = 0;
  for (let k = 0; k < loads.workers.length; k++) load = Math.max(load, loads.utilization(k));
  return load;
}

/** The maximum is too flat to search on, so a high power of every server's load stands in for it. */
function powerSum(squarings: number): Separable {
  return {
    term: (loads, k, reference) => (reference > 0 ? raised(loads.utilization(k) / reference, squarings) : 0),
    level: (_, total, reference) => reference * Math.max(total, Number.MIN_VALUE) ** (2 ** -squarings),
    value: busiest,
  };
}

export const bottleneckLoad: Goal = {
  noun: "bottleneck load",
  isTime: false,
  mayOverload: true,
  hasEdges: true,
  read: ({ bottleneck }) => scoreFrom(bottleneck.load),
  direct: (system) => standingOf(system).load,
  bound: (space, traffic) => {
    const { degrees, capacities } = reachOf(space);
    const alone = traffic.reads.map((reads, j) => {
      const onFirst =
        (reads * (space.share?.(0, degrees[j]) ?? 0) + traffic.writes[j]) / space.rates[space.fastest(j)[0]];
      return Math.max(onFirst, reads / capacities[j]);
    });
    return Math.max(traffic.total / space.capacity, largest(alone));
  },
  table: {
    work: (space) => tableWork(space, 1, false),
    on:
      ({ all, traffic, capacity }) =>
      () => {
        let load = 0;
        for (let set = 1; set <= all; set++)
          if (traffic[set] > load * capacity[set]) load = traffic[set] / capacity[set];
        return load;
      },
  },
  split: {
    gauge: (layout, traffic, smooth) => new SplitCost(layout, traffic, powerSum(smooth ? 5 : 8)),
    value: busiest,
  },
};
