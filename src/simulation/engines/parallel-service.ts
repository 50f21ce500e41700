import { PoolEngine } from "./pool-engine.js";
import { NONE } from "./queues.js";

/**
 * Balanced fairness, as in §2.3 of Bonald, Comte and Mathieu: the servers that have a job at the head of their lines
 * work on it together. After an exponential amount of work it is interrupted, and goes to the back of every line.
 * A job's `size` is its work beyond the present turn.
 */
export class ParallelService extends PoolEngine {
  /** The total rate at work on the job whose timer a server holds, or 0 if it holds none. */
  private readonly speed = new Float64Array(this.plan.rates.length);
  private readonly freed = new Int32Array(this.plan.rates.length);
  /**
   * Interruptions per unit of work. Small jobs get fewer, so that a turn, ended by either cause, has one mean in all
   * classes. With exponential sizes that makes the means exactly those of balanced fairness.
   */
  private readonly hazard = this.plan.work.map((work) =>
    this.plan.interruptions > 0 ? Math.max(0, (1 + this.plan.interruptions) / this.plan.meanWork - 1 / work) : 0,
  );

  protected arrive(job: number, servers: Int32Array, from: number, to: number): void {
    let idle = 0;
    for (let i = from; i < to; i++) if (this.enqueue(job, servers[i])) this.freed[idle++] = servers[i];
    this.assign(idle);
  }

  protected expire(holder: number): void {
    const { jobs, queues } = this;
    const job = queues.head(holder);
    const finished = jobs.size[job] === 0;
    let count = 0;
    for (let copy = jobs.copy[job], sibling = NONE; copy !== NONE; copy = sibling) {
      sibling = queues.sibling[copy];
      if (queues.head(queues.server[copy]) === job) this.freed[count++] = queues.server[copy];
      if (finished) this.dequeue(copy);
      else queues.sendToBack(copy);
    }
    jobs.timer[job] = NONE;
    if (finished) this.depart(job);
    this.speed[holder] = 0;
    this.assign(count);
    if (this.speed[holder] === 0) this.timers.clear(holder);
  }

  /** The first `count` servers in `freed` turn to the heads of their lines. */
  private assign(count: number): void {
    const { jobs, speed, timers, now } = this;
    for (let i = 0; i < count; i++) {
      const server = this.freed[i];
      const job = this.queues.head(server);
      if (job === NONE) continue;
      const rate = this.plan.rates[server];
      const holder = jobs.timer[job];
      if (holder === NONE) {
        const hazard = this.hazard[jobs.source[job]];
        const turn = hazard > 0 ? Math.min(jobs.size[job], this.chance.exponential() / hazard) : jobs.size[job];
        jobs.size[job] -= turn;
        jobs.timer[job] = server;
        speed[server] = rate;
        this.serve(server, turn);
      } else {
        const work = (timers.due[holder] - now) * speed[holder];
        speed[holder] += rate;
        timers.set(holder, now + work / speed[holder]);
      }
    }
  }
}
