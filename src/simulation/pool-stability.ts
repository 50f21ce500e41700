// No finite run tells load 0.999 from 1.001, so traffic and capacity decide stability wherever they can.
import { largest, range } from "../numeric/arrays.js";
import type { Bottleneck } from "../pools/pool.js";
import { isStableLoad } from "../stability.js";
import { forEachReach, type PoolPlan } from "./pool-plan.js";

/** Why a pool must be unstable. */
export interface Overload {
  readonly cause: "capacity" | "random-split" | "identical-copies";
  /** The overloaded servers, or groups of a random pool. */
  readonly groups: readonly number[];
  /** The work that they get, over the work that they can do. */
  readonly load: number;
}

/**
 * Each group's load from the jobs that name it: if every job used all of its servers in full, or, with `split`,
 * one of them at random.
 */
export function offeredLoads(plan: PoolPlan, split: boolean): Float64Array {
  const loads = new Float64Array(plan.groupStart.length - 1);
  for (const source of range(plan.share.length)) {
    const traffic = trafficOf(plan, source) / (split ? plan.degree[source] : 1);
    forEachReach(plan, source, (group, chance) => {
      loads[group] += (traffic * chance) / plan.rates[plan.groupStart[group]];
    });
  }
  return loads;
}

/** An overload that the rates alone prove. */
export function findOverload(plan: PoolPlan, bottleneck: Bottleneck): Overload | undefined {
  const { policy, law } = plan;
  const identical = plan.identical || law.cv === 0;
  // Independent copies whose sizes can be far apart may finish a job for less than its mean work.
  const savesWork = races(plan) && !identical && law.kind !== "exponential" && law.kind !== "erlang";
  if (!isStableLoad(bottleneck.load) && !savesWork) {
    return { cause: "capacity", groups: bottleneck.servers, load: bottleneck.load };
  }
  if (policy === "random") {
    const loads = offeredLoads(plan, true);
    const groups = range(loads.length).filter((g) => !isStableLoad(loads[g]));
    return groups.length > 0 ? { cause: "random-split", groups, load: largest(loads) } : undefined;
  }
  return races(plan) && identical ? singleFileOverload(plan) : undefined;
}

/** Jobs with the same servers are served one at a time, and identical copies go no faster than the fastest server. */
function singleFileOverload(plan: PoolPlan): Overload | undefined {
  let worst: Overload | undefined;
  for (const source of range(plan.share.length)) {
    const groups: number[] = [];
    let fixed = true;
    forEachReach(plan, source, (group, chance) => {
      if (chance > 0) groups.push(group);
      fixed &&= chance === 0 || chance === 1;
    });
    const load = trafficOf(plan, source) / largest(groups.map((g) => plan.rates[plan.groupStart[g]]));
    if (fixed && !isStableLoad(load) && load > (worst?.load ?? 0)) worst = { cause: "identical-copies", groups, load };
  }
  return worst;
}

/** Whether a known result makes the pool stable. False leaves the question to the run. */
export function isSurelyStable(plan: PoolPlan, bottleneck: Bottleneck): boolean {
  const { policy, law, identical, equalWork } = plan;
  const fits = (split: boolean): boolean => offeredLoads(plan, split).every(isStableLoad);
  if (!isStableLoad(bottleneck.load)) return false;
  if (fits(false)) return true;
  // Under join-idle-queue a busy server gets a job only if all of the job's servers are busy, and then at random.
  if (policy === "random" || policy === "join-idle-queue") return fits(true);
  if (policy === "cancel-on-start" || policy === "join-shortest-queue") return equalWork;
  // With interruptions, the condition of ideal sharing is taken to hold.
  if (policy === "balanced-fairness" && plan.interruptions > 0) return true;
  return equalWork && law.kind === "exponential" && !(races(plan) && identical);
}

/** Whether several servers ever work on copies of one job. */
export function races({ policy, degree }: PoolPlan): boolean {
  return policy === "cancel-on-complete" && degree.some((servers) => servers > 1);
}

function trafficOf(plan: PoolPlan, source: number): number {
  return plan.arrivalRate * plan.share[source] * plan.work[source];
}
