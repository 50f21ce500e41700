import { largest } from "../../numeric/arrays.js";
import type { PoolPlan } from "../pool-plan.js";
import { NONE } from "./queues.js";
import { WorkerEngine } from "./worker-engine.js";

/** How a server that holds so many requests looks to a request that has it in `slot`. The least wins. */
export type Rank = (held: number, workers: number, rate: number, slot: number) => number;

/** Ranks that differ only by rounding are a tie. */
const TIE = 1e-12;

/** Each request joins one server's line on arrival, and stays there. */
export class Dispatch extends WorkerEngine {
  private readonly tied = new Int32Array(largest(this.plan.degree));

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
    const chosen = to - from > 1 ? this.choose(servers, from, to) : servers[from];
    if (busy[chosen] < this.workers(chosen)) this.start(chosen, job);
    else this.jobs.copy[job] = queues.append(chosen, job, NONE);
  }

  protected choose(servers: Int32Array, from: number, to: number): number {
    const { busy, tied, rank } = this;
    const { length } = this.queues;
    const { rates, workerStart } = this.plan;
    let least = Number.POSITIVE_INFINITY;
    let ties = 0;
    for (let i = from; i < to; i++) {
      const k = servers[i];
      const seen = rank(busy[k] + length[k], workerStart[k + 1] - workerStart[k], rates[k], i - from);
      if (seen > least * (1 + TIE)) continue;
      if (seen < least * (1 - TIE)) ties = 0;
      least = seen;
      tied[ties++] = k;
    }
    return tied[ties === 1 ? 0 : ties - 1 - Math.floor(this.chance.uniform() * ties)];
  }

  protected next(server: number): number | undefined {
    const job = this.queues.head(server);
    if (job === NONE) return undefined;
    this.queues.remove(this.jobs.copy[job]);
    return job;
  }
}
