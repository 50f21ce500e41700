// What it costs to measure a system, in inner-loop steps: about 1e9 a second.
import { sum } from "../numeric/arrays.js";
import { familyOf, traitsOf } from "../policies/index.js";
import { chainsOf } from "../pools/evaluation/solve-pool.js";
import { planParts } from "../pools/exact/solve.js";
import { groupsOf, isRandomPool, withWrites } from "../pools/pool.js";
import { leastSamplingCost } from "../pools/sampled/backlog-sampler.js";
import { mergeTwins } from "../pools/structure/merge-twins.js";
import { compileLaw } from "../simulation/service-law.js";
import type { Request } from "./figures.js";
import { idleWorkerCost, isOneQueue } from "./idle-workers.js";
import { hasSplitFormula } from "./split/figures.js";
import { canInvert } from "./split/inverted-tails.js";
import { stationsOf } from "./split/stations.js";
import { isMarkovian } from "./split/tails.js";
import { hasEqualWork, type System, sizeOf } from "./system.js";

/** The inner-loop steps that one simulated request counts for, its share of the warm-up included. */
export const STEPS_A_REQUEST = 1000;
/** How much dearer a request is when it is interrupted, and a pool's exact percentiles are than its means. */
const [INTERRUPTED, POOLED_TAILS] = [5, 500];
/** A request that looks at more copies than this costs in proportion. */
const COPIES_A_STEP = 8;
/** The steps to invert the tail of one size of read at one server. */
const STEPS_A_LEG = 50_000;
const NEVER = Number.POSITIVE_INFINITY;

export function stepsARequest({ policy, pool }: System): number {
  const classes = isRandomPool(pool) || familyOf(policy) === "split" ? [] : pool.classes;
  const copies =
    sum(classes.map(({ traffic, servers }) => traffic * servers.length)) / sum(classes.map(({ traffic }) => traffic));
  return STEPS_A_REQUEST * (traitsOf(policy).interrupts ? INTERRUPTED : 1) * Math.max(1, copies / COPIES_A_STEP || 1);
}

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

/** The least work for figures that mean anything, exact or not: by default the means. */
export function leastCost(system: System, request: Request = {}): number {
  const route = routeOf(system);
  if (route === "pools" && !request.simulation && tailCost(system, request, 1) < NEVER) {
    const waiting = familyOf(system.policy) === "waiting";
    return leastSamplingCost(
      chainsOf(mergeTwins(withWrites(system.pool, system.writes), waiting, () => false).pool, waiting).sweep,
    );
  }
  const exact = exactCost(system, request);
  if (route === "queues" && exact < NEVER) return exact;
  const workers = sum(groupsOf(system.pool).map(({ count }, g) => count * system.workers[g]));
  return Math.min(exact, stepsARequest(system) * Math.max(100_000, 300 * workers));
}

/** The work for exact figures: by default the means. Infinite if there is no exact method. */
export function exactCost(system: System, request: Request = {}): number {
  const route = routeOf(system);
  if (route === "simulation" || request.simulation || request.method === "sampled") return NEVER;
  const means =
    route === "pools" ? pooledCost(system) : route === "workers" ? idleWorkerCost(system) : 300 * sizeOf(system);
  return means + tailCost(system, request, means);
}

function pooledCost({ pool: reads, writes, policy }: System): number {
  const waiting = familyOf(policy) === "waiting";
  const { pool } = mergeTwins(withWrites(reads, writes), waiting, () => false);
  return sum(planParts(pool, waiting, Number.MAX_VALUE / 2).map(({ chosen }) => chosen?.means.cost ?? NEVER));
}

/** What the exact percentiles and laws of a request add to the work for the means. */
function tailCost(system: System, request: Request, means: number): number {
  const tails = Boolean(request.percentiles?.length) && request.percentileEffort !== "incidental";
  const [waits, counts] = [Boolean(request.waitPercentiles?.length), request.distribution !== undefined];
  const family = familyOf(system.policy);
  if (!tails && !waits && !counts) return 0;
  if (family === "pooled") return tails ? POOLED_TAILS * means : 0;
  if (family === "waiting") return isOneQueue(system) ? 0 : NEVER;
  const [law, stations] = [compileLaw(system.service), stationsOf(system)];
  if (law.kind === "exponential" && stations.every((station) => isMarkovian(station, law))) return means;
  const legs = Math.min(sizeOf(system), stations.length * new Set(system.rows.map(({ work }) => work)).size);
  return waits || counts || !canInvert(law, legs) ? NEVER : STEPS_A_LEG * legs;
}
