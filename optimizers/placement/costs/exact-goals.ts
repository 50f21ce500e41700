// The goals as functions of a set table, on arrays that are allocated once. Each needs a stable table.
import { AlphaRecursion } from "../../../src/light-traffic/subset-recursion.js";
import { sum } from "../../../src/numeric/arrays.js";
import { passDown, passUp, sumSupersets } from "../../../src/pools/subsets/subset-passes.js";
import type { Rules } from "../space.js";
import type { SetTable } from "./set-table.js";

/** The goal for what the table holds, up to a constant factor. */
export type ExactGoal = () => number;

/** With `smooth`, the worst response time gives way to a high power mean, which rewards help to the next worst too. */
export function exactGoal(table: SetTable, smooth = false): ExactGoal {
  const { goal, policy } = table.rules.problem;
  if (goal.name === "alpha") return alpha(table, goal.order);
  if (goal.name === "bottleneck-load") return bottleneckLoad(table);
  if (goal.name === "mean-response-time" && policy !== "cancel-on-start") return meanJobs(table);
  const timesOf = policy === "cancel-on-start" ? startTimes(table) : responseTimes(table);
  return goal.name === "mean-response-time" ? meanOf(table, timesOf) : worstOf(table, timesOf, smooth);
}

/** The work of one call of the goal, in inner-loop steps. */
export function exactGoalWork({ problem: { goal, policy, jobs }, open }: Rules): number {
  const perJob = goal.name === "alpha" || goal.name === "max-response-time" || policy === "cancel-on-start" ? 10 : 0;
  const passes = goal.name === "alpha" ? 2 * goal.order + 1 : policy === "cancel-on-start" ? 4 : perJob > 0 ? 1.5 : 1;
  return 100 + passes * open.length * 2 ** (open.length - 1) + perJob * jobs.length;
}

function meanJobs(table: SetTable): ExactGoal {
  const { rates, traffic, all } = table;
  const [up, down] = arraysFor(table, 2);
  return () => {
    passUp(rates, table.gaps(down), up);
    passDown(rates, down, down);
    let total = 0;
    for (let set = 1; set <= all; set++) total += traffic[set] * up[set] * down[set];
    return total / up[all];
  };
}

function bottleneckLoad({ all, traffic, capacity }: SetTable): ExactGoal {
  return () => {
    let load = 0;
    for (let set = 1; set <= all; set++) if (traffic[set] > load * capacity[set]) load = traffic[set] / capacity[set];
    return load;
  };
}

/** Jobs not yet placed go to the set of all servers, where they add least. */
function alpha(table: SetTable, order: number): ExactGoal {
  const { rules, masks, rates, all } = table;
  const mean = sum(rules.rates) / rules.rates.length;
  const recursion = new AlphaRecursion(rates.map((rate) => rate / mean));
  const shares = Float64Array.from(rules.problem.jobs, ({ traffic }) => traffic / rules.traffic);
  const sets = masks.slice();
  return () => {
    for (let job = 0; job < sets.length; job++) sets[job] = masks[job] || all;
    return recursion.value(sets, shares, order);
  };
}

/** A unit job on a set takes `times[set]` and then `service` more. */
type Times = () => { readonly times: Float64Array; readonly service: number };

function arraysFor({ all }: SetTable, count: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(all + 1));
}

/** Writes T(e) for every set e, and returns Z. The table's traffic must be stable. */
export function fillTimes(table: SetTable, up: Float64Array, times: Float64Array): number {
  const { rates, all } = table;
  passUp(rates, table.gaps(times), up);
  passDown(rates, times, times);
  const empty = 1 / up[all];
  for (let set = 1; set <= all; set++) times[set] *= up[set] * empty;
  sumSupersets(times);
  return up[all];
}

function responseTimes(table: SetTable): Times {
  const [up, times] = arraysFor(table, 2);
  return () => {
    fillTimes(table, up, times);
    return { times, service: 0 };
  };
}

/** Cancel-on-start: the busy set B has weight W(all − B)·Z(B), and the jobs that wait form a pool on B. */
function startTimes(table: SetTable): Times {
  const { rates, traffic, all, masks, rules } = table;
  const [gaps, up, idle, times] = arraysFor(table, 4);
  return () => {
    let used = 0;
    for (let job = 0; job < masks.length; job++) if (rules.problem.jobs[job].traffic > 0) used |= masks[job];
    passUp(rates, table.gaps(gaps), up);
    let [total, busy] = [0, 0];
    times.fill(0);
    for (let set = used; ; set = (set - 1) & used) {
      let [below, above, size] = [0, 0, 0];
      for (let rest = used ^ set; rest !== 0; rest &= rest - 1, size++) {
        const bit = rest & -rest;
        below += rates[31 - Math.clz32(bit)] * idle[set | bit];
        above += rates[31 - Math.clz32(bit)] * times[set | bit];
      }
      idle[set] = set === used ? 1 : below / Math.max(traffic[all] - traffic[set], 1e-15 * traffic[all]);
      total += idle[set] * up[set];
      busy += idle[set] * up[set] * size;
      if (set === 0) break;
      times[set] = (idle[set] + above) / gaps[set];
    }
    for (let set = 1; set <= all; set++) times[set] *= up[set] / total;
    sumSupersets(times);
    let servers = 0;
    for (let rest = used; rest !== 0; rest &= rest - 1) servers++;
    return { times, service: (servers - busy / total) / traffic[all] };
  };
}

function meanOf({ rules, masks }: SetTable, timesOf: Times): ExactGoal {
  const { jobs } = rules.problem;
  return () => {
    const { times, service } = timesOf();
    let total = 0;
    for (let job = 0; job < jobs.length; job++) total += jobs[job].traffic * (times[masks[job]] + service);
    return total;
  };
}

function worstOf({ rules, masks, all }: SetTable, timesOf: Times, smooth: boolean): ExactGoal {
  const { jobs } = rules.problem;
  return () => {
    const { times, service } = timesOf();
    const timeOf = (job: number): number => jobs[job].work * (times[masks[job] || all] + service);
    let [worst, powers] = [0, 0];
    for (let job = 0; job < jobs.length; job++) worst = Math.max(worst, timeOf(job));
    if (!smooth) return worst;
    for (let job = 0; job < jobs.length; job++) {
      let power = timeOf(job) / worst;
      for (let squarings = 0; squarings < 6; squarings++) power *= power;
      powers += power;
    }
    return worst * powers ** (1 / 64);
  };
}
