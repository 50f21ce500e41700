import { largest, sum } from "../../../src/numeric/arrays.js";
import { runsOnOneWorker } from "../../../src/policies/index.js";
import { leastMeanTime } from "../bounds/mean.js";
import { reachOf } from "../bounds/pooled.js";
import { smoothMaximum } from "../costs/combined-costs.js";
import { isWaiting, tableWork, timesOf, writeTime } from "../costs/table-times.js";
import { WorstJobCost } from "../costs/worst-job-cost.js";
import { type Goal, scoreFrom } from "./goal.js";

export const maxResponseTime: Goal = {
  noun: "worst job's mean response time",
  isTime: true,
  byJob: true,
  hasEdges: true,
  read: ({ rows }) => {
    const worst = rows.reduce((most, row) => ((row.meanResponseTime ?? 0) > (most.meanResponseTime ?? 0) ? row : most));
    return scoreFrom(worst.meanResponseTime, worst.halfWidth?.meanResponseTime);
  },
  bound: (space, traffic, design) => {
    const { jobs, servers, policy } = space.problem;
    const mean = leastMeanTime(space, traffic, design);
    const leastWork = jobs.map(({ work, writeWork }, j) => (traffic.writes[j] > 0 ? Math.min(work, writeWork) : work));
    if (runsOnOneWorker(policy))
      return Math.max(mean, largest(leastWork) / largest(space.open.map((k) => servers[k].rate / servers[k].workers)));
    if (mean === 0) return 0;
    const [{ capacities }, free] = [reachOf(space), space.capacity - traffic.total];
    return Math.max(mean, largest(leastWork.map((work, j) => work / Math.min(free, capacities[j] - traffic.reads[j]))));
  },
  table: {
    work: (space) => tableWork(space, isWaiting(space) ? 2.5 : 1.5, true),
    on: (table, smooth) => {
      const [{ masks, all, of, space }, timed] = [table, timesOf(table)];
      const each = new Float64Array(masks.length);
      return () => {
        const { times, service } = timed();
        for (let job = 0; job < masks.length; job++) {
          const { work, writeWork } = space.problem.jobs[job];
          const writes = of.demand.writes[job];
          each[job] = work * (times[masks[job] || all] + service);
          if (writes > 0)
            each[job] +=
              ((writeWork * writeTime(times, service, masks[job]) - each[job]) * writes) /
              (writes + of.demand.reads[job]);
        }
        return smooth ? smoothMaximum(each, 6) : largest(each);
      };
    },
  },
  cavity: { worstJob: true },
  split: {
    gauge: (layout, traffic, smooth) => new WorstJobCost(layout, traffic, smooth ? 5 : 9),
    value: (loads, sets) => {
      const waits = loads.space.rates.map((_, k) => loads.wait(k));
      return largest(sets.map((set, job) => loads.timeOf(job, set, waits)));
    },
    stepWork: ({ fewestCopies, open }) => 2 + sum(fewestCopies) / open.length / 2,
  },
};
