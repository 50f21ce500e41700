// What it costs to measure a system, in inner-loop steps: about 1e9 a second.
import { sum } from "../numeric/arrays.js";
import { familyOf, traitsOf } from "../policies/index.js";
import { chainsOf } from "../pools/evaluation/solve-pool.js";
import { planParts } from "../pools/exact/solve.js";
import { groupsOf, isRandomPool, withWrites } from "../pools/pool.js";
import { leastSamplingCost } from "../pools/sampled/backlog-sampler.js";
import { mergeTwins } from "../pools/structure/merge-twins.js";
import { compileLaw } from "../simulation/service-law.js";
import { idleWorkerCost } from "./idle-workers.js";
import { hasSplitFormula } from "./split/figures.js";
import { hasEqualWork, type System, sizeOf } from "./system.js";

/** The inner-loop steps that one simulated request counts for, its share of the warm-up included. */
export const STEPS_A_REQUEST = 1000;

/** Where a system's means come from: the papers' formulas or their sampler, counts of workers, one formula a server, or none. */
export function routeOf(system: System): "pools" | "workers" | "queues" | "simulation" {
  const { pool, policy, workers, writes } = system;
  const [family, law] = [familyOf(policy), compileLaw(system.service)];
  const oneMean = (): boolean => law.kind === "exponential" && hasEqualWork(system);
  if (family === "pooled") return traitsOf(policy).insensitive || oneMean() ? "pools" : "simulation";
  if (family === "waiting") {
    if (writes.length > 0 || !oneMean()) return "simulation";
    if (workers.every((count) => count === 1)) return "pools";
    return Number.isFinite(idleWorkerCost(system)) ? "workers" : "simulation";
  }
  // With one copy a job, a dispatcher has nothing to choose.
  const fixed =
    family === "split" || (!isRandomPool(pool) && pool.classes.every(({ servers }) => servers.length === 1));
  return fixed && hasSplitFormula(system, law) ? "queues" : "simulation";
}

/** The least work for figures that mean anything, exact or not. */
export function leastCost(system: System): number {
  const route = routeOf(system);
  if (route === "queues") return 300 * sizeOf(system);
  if (route !== "pools") {
    const workers = sum(groupsOf(system.pool).map(({ count }, g) => count * system.workers[g]));
    return Math.min(exactCost(system), STEPS_A_REQUEST * Math.max(100_000, 300 * workers));
  }
  const waiting = familyOf(system.policy) === "waiting";
  return leastSamplingCost(
    chainsOf(mergeTwins(withWrites(system.pool, system.writes), waiting, () => false).pool, waiting).sweep,
  );
}

/** The work for the exact means. Infinite if there is no exact method. */
export function exactCost(system: System): number {
  const route = routeOf(system);
  if (route === "workers") return idleWorkerCost(system);
  if (route !== "pools") return route === "queues" ? leastCost(system) : Number.POSITIVE_INFINITY;
  const waiting = familyOf(system.policy) === "waiting";
  const { pool } = mergeTwins(withWrites(system.pool, system.writes), waiting, () => false);
  return sum(
    planParts(pool, waiting, Number.MAX_VALUE / 2).map(({ chosen }) => chosen?.means.cost ?? Number.POSITIVE_INFINITY),
  );
}
