import { familyOf, traitsOf } from "../../../src/policies/index.js";
import type { Placement } from "../problem.js";
import { sizesOf } from "../sizes.js";
import type { Space } from "../space.js";
import type { Traffic } from "../traffic.js";
import { leastPooledJobs, oneQueueJobs } from "./pooled.js";
import { leastJobs } from "./water-filling.js";

/** No placement has a lower mean response time. `design` is any valid one, from which a relaxation starts. */
export function leastMeanTime(space: Space, traffic: Traffic, design: Placement): number {
  const { policy, servers } = space.problem;
  const { oneMean, hasWrites } = sizesOf(space);
  if (traffic.arrivals === 0) return 0;
  if (familyOf(policy) === "pooled") {
    // Where copies race under another law, a request may take less than its mean work.
    return traitsOf(policy).insensitive || oneMean ? leastPooledJobs(space, traffic, design) / traffic.arrivals : 0;
  }
  const workers = (): number[] =>
    space.open.flatMap((k) => Array(servers[k].workers).fill(servers[k].rate / servers[k].workers));
  const shared = oneMean && !hasWrites && !space.share ? oneQueueJobs(workers(), traffic.total, 1) : 0;
  return Math.max(shared, leastJobs(space, traffic)) / traffic.arrivals;
}
