import { NONE } from "./queues.js";
import { WorkerEngine } from "./worker-engine.js";

/** A request takes the worker that has been idle longest, or waits in all of its lines until one reaches it. */
export class CancelOnStart extends WorkerEngine {
  /** The order in which workers fell idle. */
  private readonly idleRank = new Float64Array(this.plan.workerStart[this.plan.rates.length]);
  private ranks = 0;

  protected arrive(job: number, servers: Int32Array, from: number, to: number): void {
    const { jobs, queues } = this;
    let chosen = NONE;
    let earliest = Number.POSITIVE_INFINITY;
    for (let i = from; i < to; i++) {
      const k = servers[i];
      if (this.busy[k] === this.workers(k) || this.idleRank[this.longestIdle(k)] >= earliest) continue;
      chosen = k;
      earliest = this.idleRank[this.longestIdle(k)];
    }
    if (chosen !== NONE) this.start(chosen, job);
    else for (let i = from; i < to; i++) jobs.copy[job] = queues.append(servers[i], job, jobs.copy[job]);
  }

  protected next(server: number): number | undefined {
    const { jobs, queues } = this;
    const job = queues.head(server);
    if (job === NONE) return undefined;
    for (let copy = jobs.copy[job], sibling = NONE; copy !== NONE; copy = sibling) {
      sibling = queues.sibling[copy];
      queues.remove(copy);
    }
    return job;
  }

  protected override rest(worker: number): void {
    this.idleRank[worker] = ++this.ranks;
  }
}
