import { passDown, passUp } from "../../../src/pools/subsets/subset-passes.js";
import { leastMeanTime } from "../bounds/mean.js";
import { dualAt, kindsOf, trafficAt, waterLevel } from "../bounds/water-filling.js";
import type { SetTable } from "../costs/set-table.js";
import { type Separable, SplitCost } from "../costs/split-cost.js";
import { ARRIVALS, FIELDS, type SplitLoads, TRAFFIC } from "../costs/split-loads.js";
import { arraysFor, isWaiting, type TableGoal, tableWork, timesOf, writeTime } from "../costs/table-times.js";
import { type Goal, type SplitGoal, scoreFrom } from "./goal.js";

/** The mean number of requests at a server. */
function present(loads: SplitLoads, k: number): number {
  return loads.isIdle(k)
    ? 0
    : loads.workers[k] * loads.utilization(k) + loads.sums[k * FIELDS + ARRIVALS] * loads.wait(k);
}

const separable: Separable = { term: present, level: ({ traffic }, total) => total / (traffic.arrivals || 1) };

const split: SplitGoal = {
  gauge: (layout, traffic) => new SplitCost(layout, traffic, separable),
  // Until it is emptied, a drained server has requests too.
  value: (loads) =>
    separable.level(
      loads,
      loads.space.rates.reduce((total, _, k) => total + present(loads, k), 0),
      0,
    ),
  // Water-filling, in which a server that is past its ideal share already can only go further.
  mayBeat: (space, traffic) => {
    const kinds = kindsOf(space, true);
    const slope = waterLevel(kinds, traffic.total);
    const servers = kinds.flatMap((kind) =>
      kind.servers.map((k) => ({ k, ideal: trafficAt(kind, slope), dual: dualAt(kind, slope) })),
    );
    const { jobs } = space.problem;
    // With unequal work a later job may add less to a long queue than the slope says, but it still adds.
    const convex = jobs.every(({ work, writeWork }) => work === jobs[0].work && writeWork === work);
    return (loads, toBeat) => {
      let [total, bound] = [0, slope * traffic.total];
      for (const { k, ideal, dual } of servers) {
        const [count, load] = [present(loads, k), loads.sums[k * FIELDS + TRAFFIC]];
        total += count;
        bound += convex && load > ideal ? count - slope * load : dual;
      }
      return Math.max(total, bound * (1 - 1e-12)) < toBeat * (traffic.arrivals || 1);
    };
  },
};

function byPasses(table: SetTable): TableGoal {
  const { rates, traffic, all, of } = table;
  const [up, down] = arraysFor(table, 2);
  return () => {
    passUp(rates, table.gaps(down), up);
    passDown(rates, down, down);
    let total = 0;
    for (let set = 1; set <= all; set++) total += traffic[set] * up[set] * down[set];
    return total / up[all] / (of.arrivals || 1);
  };
}

function byJobs(table: SetTable): TableGoal {
  const [{ masks, of }, timed] = [table, timesOf(table)];
  return () => {
    if (of.arrivals === 0) return 0;
    const { times, service } = timed();
    let total = 0;
    for (let job = 0; job < masks.length; job++) {
      total += of.reads[job] * (times[masks[job]] + service);
      if (of.writes[job] > 0) total += of.writes[job] * writeTime(times, service, masks[job]);
    }
    return total / of.arrivals;
  };
}

export const meanResponseTime = {
  noun: "mean response time",
  isTime: true,
  read: ({ meanResponseTime: time, halfWidth }) => scoreFrom(time, halfWidth?.meanResponseTime),
  bound: leastMeanTime,
  table: {
    isMean: true,
    on: (table) => (isWaiting(table.space) ? byJobs(table) : byPasses(table)),
    work: (space) => tableWork(space, isWaiting(space) ? 2.5 : 1, isWaiting(space)),
  },
  cavity: {},
  split,
} satisfies Goal;
