// No finite run tells load 0.999 from 1.001, so traffic and capacity decide stability wherever they can.
import { largest, range } from "../numeric/arrays.js";
import { type AnyPolicy, traitsOf } from "../policies/index.js";
import type { PolicyTraits } from "../policies/traits.js";
import type { Bottleneck } from "../pools/pool.js";
import { isStableLoad } from "../stability.js";
import { forEachReach, type PoolPlan } from "./pool-plan.js";
import type { SizeLaw } from "./service-law.js";

/** Why a pool must be unstable. */
export interface Overload {
  readonly cause: "capacity" | "fixed-split" | "identical-copies";
  /** The overloaded servers, or groups of a random pool. */
  readonly groups: readonly number[];
  /** The work that they get, over the work that they can do. */
  readonly load: number;
}

function policyOf(plan: PoolPlan): PolicyTraits {
  return traitsOf(plan.policy as AnyPolicy);
}

/** Each group's load if every copy got this share of its job's reads, and all of its writes. */
function offeredLoads(plan: PoolPlan, share: (slot: number, copies: number) => number): Float64Array {
  const loads = new Float64Array(plan.groupStart.length - 1);
  for (const source of range(plan.share.length)) {
    forEachReach(plan, source, (group, chance, slot) => {
      const part = source < plan.firstWrite ? share(slot, plan.degree[source]) : 1;
      loads[group] += (trafficOf(plan, source) * part * chance) / plan.rates[plan.groupStart[group]];
    });
  }
  return loads;
}

/** Independent copies whose sizes can be far apart may finish a job for less than its mean work. */
export function racingMaySave({ kind, cv }: SizeLaw): boolean {
  return cv > 0 && kind !== "exponential" && kind !== "erlang";
}

/** An overload that the rates alone prove. */
export function findOverload(plan: PoolPlan, bottleneck: Bottleneck): Overload | undefined {
  const { law } = plan;
  const { share } = policyOf(plan);
  const identical = plan.identical || law.cv === 0;
  const savesWork = races(plan) && !identical && racingMaySave(law);
  if (!isStableLoad(bottleneck.load) && !savesWork) {
    return { cause: "capacity", groups: bottleneck.servers, load: bottleneck.load };
  }
  if (share) {
    const loads = offeredLoads(plan, share);
    const groups = range(loads.length).filter((g) => !isStableLoad(loads[g]));
    return groups.length > 0 ? { cause: "fixed-split", groups, load: largest(loads) } : undefined;
  }
  return races(plan) && identical ? singleFileOverload(plan) : undefined;
}

/** Jobs with the same servers are served one at a time, and identical copies go no faster than the fastest server. */
function singleFileOverload(plan: PoolPlan): Overload | undefined {
  let worst: Overload | undefined;
  for (const source of range(plan.firstWrite)) {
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
  if (!isStableLoad(bottleneck.load)) return false;
  return (
    offeredLoads(plan, () => 1).every(isStableLoad) ||
    policyOf(plan).surelyStable({
      equalWork: plan.equalWork,
      exponential: plan.law.kind === "exponential",
      identicalCopies: races(plan) && plan.identical,
      interrupted: plan.interruptions > 0,
      evenSplitFits: () => offeredLoads(plan, (_, copies) => 1 / copies).every(isStableLoad),
    })
  );
}

/** Whether several servers ever work on copies of one job. */
export function races(plan: PoolPlan): boolean {
  return policyOf(plan).races === true && plan.degree.subarray(0, plan.firstWrite).some((servers) => servers > 1);
}

function trafficOf(plan: PoolPlan, source: number): number {
  return plan.arrivalRate * plan.share[source] * plan.work[source];
}
