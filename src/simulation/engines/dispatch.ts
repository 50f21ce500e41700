import type { PoolPlan } from "../pool-plan.js";
import { NONE } from "./queues.js";
import { WorkerEngine } from "./worker-engine.js";

/** How a server that holds so many requests looks to a request that has it in `slot`. The least wins. */
export type Rank = (held: number, workers: number, rate: number, slot: number) => number;

/** Ranks that differ only by rounding are a tie. */
const TIE = 1e-12;

/** Each request joins one server's line on arrival, and stays there. */
export class Dispatch extends WorkerEngine {
  constructor(
    private readonly rank: Rank,
    plan: PoolPlan,
    seed: number,
    replication: number,
  ) {
    super(plan, seed, replication);
  }

  protected arrive(job: number, servers: Int32Array, from: number, to: number): void {
    const { busy, queues } = this;
    let chosen = servers[from];
    let least = Number.POSITIVE_INFINITY;
    for (let i = from, ties = 0; i < to && to - from > 1; i++) {
      const k = servers[i];
      const seen = this.rank(busy[k] + queues.length[k], this.workers(k), this.plan.rates[k], i - from);
      if (seen > least * (1 + TIE)) continue;
      ties = seen < least * (1 - TIE) ? 1 : ties + 1;
      least = seen;
      if (ties === 1 || this.chance.uniform() * ties < 1) chosen = k;
    }
    if (busy[chosen] < this.workers(chosen)) this.start(chosen, job);
    else this.jobs.copy[job] = queues.append(chosen, job, NONE);
  }

  protected next(server: number): number | undefined {
    const job = this.queues.head(server);
    if (job === NONE) return undefined;
    this.queues.remove(this.jobs.copy[job]);
    return job;
  }
}
