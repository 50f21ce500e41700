// Bounds for servers that are queues of their own. If traffic could be cut at will, the best split would give every
// server's cost one slope. By duality, any slope at all gives a lower bound.
import { groupBy, smallest, sum } from "../../../src/numeric/arrays.js";
import { findRoot } from "../../../src/numeric/root.js";
import { compileLaw } from "../../../src/simulation/service-law.js";
import { chanceToWait } from "../../../src/systems/split/queue.js";
import { sizesOf } from "../sizes.js";
import type { Space } from "../space.js";
import type { Traffic } from "../traffic.js";

/** Alike servers. A `variability` of 0 leaves out the wait, which is all that holds where no formula does. */
export interface Kind {
  readonly count: number;
  readonly rate: number;
  readonly workers: number;
  readonly variability: number;
  /** The most utilization, which is below 1. */
  readonly cap: number;
}

/** With `proven`, a kind's wait counts only where a formula bounds it. */
export function kindsOf(space: Space, proven: boolean): (Kind & { readonly servers: readonly number[] })[] {
  const { servers, service } = space.problem;
  const [{ oneMean, chained }, variability] = [sizesOf(space), (1 + compileLaw(service).cv ** 2) / 2];
  return [...groupBy(space.open, (k) => `${servers[k].rate} ${servers[k].workers}`).values()].map((members) => {
    const { rate, workers } = servers[members[0]];
    // By Cauchy–Schwarz, unequal work only adds to a single worker's queue.
    const holds = space.share !== undefined && (oneMean || (workers === 1 && !chained));
    const cap = Math.min(space.loadCap, 1 - 1e-13);
    return {
      count: members.length,
      servers: members,
      rate,
      workers,
      cap,
      variability: holds || !proven ? variability : 0,
    };
  });
}

/** The mean number of requests at a server with so much traffic. */
export function jobsAt({ rate, workers, variability, cap }: Kind, traffic: number): number {
  const load = traffic / rate;
  if (load > cap * (1 + 1e-15)) return Number.POSITIVE_INFINITY;
  return workers * load + (variability * chanceToWait(workers, load) * load) / (1 - load);
}

function slopeAt({ rate, workers, variability }: Kind, load: number): number {
  const chance = chanceToWait(workers, load);
  return (
    (workers + (variability * chance * (workers * (1 - load) + (1 + (1 - chance) * load) / (1 - load))) / (1 - load)) /
    rate
  );
}

/** The traffic at which a server's count of requests rises at this slope, which is where count − slope × traffic is least. */
export function trafficAt(kind: Kind, slope: number): number {
  if (slopeAt(kind, 0) >= slope) return 0;
  if (slopeAt(kind, kind.cap) <= slope) return kind.cap * kind.rate;
  return kind.rate * findRoot((load) => Math.log(slopeAt(kind, load) / slope), 0, kind.cap, 1e-12);
}

/** The slope at which the servers take just so much traffic. */
export function waterLevel(kinds: readonly Kind[], total: number): number {
  const surplus = (slope: number): number => sum(kinds.map((kind) => kind.count * trafficAt(kind, slope))) - total;
  let low = smallest(kinds.map((kind) => slopeAt(kind, 0)));
  for (let steps = 0; surplus(2 * low) < 0; steps++) {
    low *= 2;
    if (steps > 300) return low;
  }
  return findRoot(surplus, low, 2 * low, 1e-12);
}

/** The least of count − slope × traffic. */
export function dualAt(kind: Kind, slope: number): number {
  const traffic = trafficAt(kind, slope);
  return jobsAt(kind, traffic) - slope * traffic;
}

/** Each server's share of the traffic if that could be cut at will. */
export function idealLoads(space: Space): Float64Array {
  const kinds = kindsOf(space, false);
  const slope = waterLevel(kinds, Math.min(space.typical.total, 0.999 * kinds[0].cap * space.capacity));
  const loads = new Float64Array(space.rates.length);
  for (const kind of kinds) {
    const load = Math.max(trafficAt(kind, slope), 1e-6 * kind.rate * (space.typical.total / space.capacity));
    for (const k of kind.servers) loads[k] = load;
  }
  return loads;
}

const MOST_HEAVY_JOBS = 200;

/** No placement has fewer requests present, on average. A job too heavy for any server's ideal share adds to it. */
export function leastJobs(space: Space, traffic: Traffic): number {
  const kinds = kindsOf(space, true);
  const slope = waterLevel(kinds, traffic.total);
  const [ideal, duals] = [kinds.map((kind) => trafficAt(kind, slope)), kinds.map((kind) => dualAt(kind, slope))];
  // This is convex and 0 at 0, so the excesses of pieces that share a server add up.
  const excess = (piece: number): number =>
    smallest(kinds.map((kind, i) => (piece <= ideal[i] ? 0 : jobsAt(kind, piece) - slope * piece - duals[i])));
  const heavy = space.heaviestFirst.slice(0, space.share ? MOST_HEAVY_JOBS : 0).map((j) => {
    const [copies, share] = [space.mostCopies(j), space.share as NonNullable<Space["share"]>];
    const writes = copies === space.problem.jobs[j].minReplicas ? traffic.writes[j] : 0;
    const carriers = Math.round(1 / share(0, copies));
    return carriers * excess(traffic.reads[j] / carriers + writes);
  });
  return sum([
    ...kinds.map(({ count }, i) => count * duals[i]),
    slope * traffic.total,
    ...heavy.filter(Number.isFinite),
  ]);
}
