import { sum } from "../../numeric/arrays.js";
import type { Random } from "../../numeric/random.js";
import { forEachReach, type PoolPlan } from "../pool-plan.js";
import { drawSize } from "../service-law.js";

/** A request is long if, while it runs, so many others arrive: in all, and for each worker. */
const [LONG, LONG_A_WORKER] = [2000, 10];
const CANDIDATES = 64;

/**
 * The long reads that would be in service at a typical moment, with the work that each has left and the time that it has
 * run. From an empty start they would take longer to build up than a warm-up lasts, and leave the servers too idle.
 */
export function longRequests(plan: PoolPlan, random: Random): { source: number; left: number; age: number }[] {
  if (plan.equalWork) return [];
  const { workerStart, groupStart, rates } = plan;
  const workers = workerStart[rates.length];
  const found = [];
  for (let source = 0; source < plan.firstWrite; source++) {
    let [count, rate] = [0, 0];
    forEachReach(plan, source, (group) => {
      const k = groupStart[group];
      [count, rate] = [count + workerStart[k + 1] - workerStart[k], rate + rates[k]];
    });
    const duration = (plan.work[source] * count) / rate;
    const arrivals = duration * plan.arrivalRate;
    if (!(arrivals > Math.max(LONG, LONG_A_WORKER * workers))) continue;
    // Their number is Poisson, and a longer one is the likelier to be met.
    const mean = Math.min(workers, arrivals * plan.share[source]);
    for (let drawn = random.exponential(); drawn < mean && found.length < workers; drawn += random.exponential()) {
      const sizes = Array.from({ length: CANDIDATES }, () => drawSize(plan.law, random));
      let [at, point] = [0, random.uniform() * sum(sizes)];
      while (at < CANDIDATES - 1 && point >= sizes[at]) point -= sizes[at++];
      found.push({ source, left: plan.work[source] * Math.max(0, sizes[at] - point), age: duration * point });
    }
  }
  return found;
}
