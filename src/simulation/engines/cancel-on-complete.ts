import { PoolEngine } from "./pool-engine.js";
import { NONE } from "./queues.js";

/** Every server works on its own copy, and the first to finish cancels the others. */
export class CancelOnComplete extends PoolEngine {
  protected arrive(job: number, servers: Int32Array, from: number, to: number): void {
    for (let i = from; i < to; i++) if (this.enqueue(job, servers[i])) this.start(servers[i], job);
  }

  protected expire(finisher: number): void {
    const { jobs, queues } = this;
    const job = queues.head(finisher);
    for (let copy = jobs.copy[job], sibling = NONE; copy !== NONE; copy = sibling) {
      sibling = queues.sibling[copy];
      const server = queues.server[copy];
      const inService = queues.head(server) === job;
      this.dequeue(copy);
      if (!inService) continue;
      const next = queues.head(server);
      if (next === NONE) this.timers.clear(server);
      else this.start(server, next);
    }
    this.depart(job);
  }

  /** The size drawn on arrival goes to the first copy that starts, or to all if they are identical. */
  private start(server: number, job: number): void {
    const { jobs } = this;
    const isFirst = jobs.timer[job] === NONE;
    jobs.timer[job] = server;
    this.serve(server, isFirst || this.plan.identical ? jobs.size[job] : this.drawWork(jobs.source[job], this.chance));
  }
}
