import { range } from "../numeric/arrays.js";
import { isStableLoad } from "../stability.js";
import { forEachReach, type PoolPlan } from "./pool-plan.js";

/**
 * Each group's load from the jobs that name it: if every job used all of its servers in full, or, with `split`,
 * one of them at random.
 */
export function offeredLoads(plan: PoolPlan, split: boolean): Float64Array {
  const loads = new Float64Array(plan.groupStart.length - 1);
  for (const source of range(plan.share.length)) {
    const traffic = (plan.arrivalRate * plan.share[source] * plan.work[source]) / (split ? plan.degree[source] : 1);
    forEachReach(plan, source, (group, chance) => {
      loads[group] += (traffic * chance) / plan.rates[plan.groupStart[group]];
    });
  }
  return loads;
}

/**
 * Whether the pool is stable, where a capacity argument settles it; else null. No finite run tells load 0.999 from
 * 1.001, so a proof is used wherever there is one.
 */
export function provenStability(plan: PoolPlan, bottleneckLoad: number): boolean | null {
  const { policy, law, identical, equalWork } = plan;
  const fits = (split: boolean): boolean => offeredLoads(plan, split).every(isStableLoad);
  if (policy === "random") return fits(true);

  const racing = policy === "cancel-on-complete" && plan.degree.some((degree) => degree > 1);
  // Independent copies whose sizes can be far apart may finish a job for less than its mean work.
  const savesWork = racing && !identical && !["exponential", "erlang", "deterministic"].includes(law.kind);
  if (!isStableLoad(bottleneckLoad)) return savesWork ? null : false;
  if (fits(false)) return true;
  // A busy server gets a job only if all of that job's servers are busy, and then with the chance of a random split.
  if (policy === "join-idle-queue") return fits(true) || null;
  if (policy === "balanced-fairness" && plan.interruptions > 0) return true;
  if (policy === "cancel-on-start" || policy === "join-shortest-queue") return equalWork || null;
  return (equalWork && law.kind === "exponential" && !(racing && identical)) || null;
}
