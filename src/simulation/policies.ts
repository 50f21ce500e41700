import { PoolEngine } from "./pool-engine.js";
import type { PoolPlan } from "./pool-plan.js";
import { NONE } from "./queues.js";

export function poolEngine(plan: PoolPlan, seed: number, replication: number): PoolEngine {
  if (plan.policy === "balanced-fairness") return new ParallelService(plan, seed, replication);
  if (plan.policy === "cancel-on-complete") return new CancelOnComplete(plan, seed, replication);
  if (plan.policy === "cancel-on-start") return new CancelOnStart(plan, seed, replication);
  return new Dispatch(plan, seed, replication);
}

/** Each job joins one of its servers on arrival: the one with the fewest jobs, an idle one, or any. */
class Dispatch extends PoolEngine {
  /** The three rules differ only in the queue length up to which they can tell servers apart. */
  private readonly sight =
    this.plan.policy === "join-shortest-queue" ? 2 ** 30 : this.plan.policy === "join-idle-queue" ? 1 : 0;

  protected arrive(job: number, servers: Int32Array, from: number, to: number): void {
    const { length } = this.queues;
    let chosen = servers[from];
    let least = Math.min(length[chosen], this.sight);
    let ties = 1;
    for (let i = from + 1; i < to; i++) {
      const seen = Math.min(length[servers[i]], this.sight);
      if (seen > least) continue;
      ties = seen < least ? 1 : ties + 1;
      least = seen;
      if (ties === 1 || this.chance.uniform() * ties < 1) chosen = servers[i];
    }
    if (this.enqueue(job, chosen)) this.serveAlone(chosen, job);
  }

  protected expire(server: number): void {
    const job = this.queues.head(server);
    this.dequeue(this.jobs.copy[job]);
    this.depart(job);
    const next = this.queues.head(server);
    if (next === NONE) this.timers.clear(server);
    else this.serveAlone(server, next);
  }
}

/** A job takes the server that has been idle longest, or waits in all of its lines until one reaches it. */
class CancelOnStart extends PoolEngine {
  /** The order in which servers fell idle. */
  private readonly idleRank = new Float64Array(this.plan.rates.length);
  private ranks = 0;

  protected arrive(job: number, servers: Int32Array, from: number, to: number): void {
    const { idleRank } = this;
    let chosen = NONE;
    for (let i = from; i < to; i++) {
      const server = servers[i];
      if (this.queues.length[server] === 0 && (chosen === NONE || idleRank[server] < idleRank[chosen])) chosen = server;
    }
    if (chosen === NONE) {
      for (let i = from; i < to; i++) this.enqueue(job, servers[i]);
      return;
    }
    this.enqueue(job, chosen);
    this.serveAlone(chosen, job);
  }

  protected expire(server: number): void {
    const { jobs, queues } = this;
    const done = queues.head(server);
    this.dequeue(jobs.copy[done]);
    this.depart(done);
    const job = queues.head(server);
    if (job === NONE) {
      this.idleRank[server] = ++this.ranks;
      this.timers.clear(server);
      return;
    }
    for (let copy = jobs.copy[job], next = NONE; copy !== NONE; copy = next) {
      next = queues.sibling[copy];
      if (queues.server[copy] === server) jobs.copy[job] = copy;
      else this.dequeue(copy);
    }
    this.serveAlone(server, job);
  }
}

/** Every server works on its own copy, and the first to finish cancels the others. */
class CancelOnComplete extends PoolEngine {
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

/**
 * Balanced fairness, as in §2.3 of Bonald, Comte and Mathieu: the servers that have a job at the head of their lines
 * work on it together. After an exponential amount of work it is interrupted, and goes to the back of every line.
 * A job's `size` is its work beyond the present turn.
 */
class ParallelService extends PoolEngine {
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
