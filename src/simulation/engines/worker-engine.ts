import { longRequests } from "./long-requests.js";
import { PoolEngine } from "./pool-engine.js";
import { addTo } from "./pool-tally.js";

/** A pool in which one worker does the whole of a request. Its lines hold only the requests that wait. */
export abstract class WorkerEngine extends PoolEngine {
  /** The requests in service at each server. */
  protected readonly busy = new Int32Array(this.plan.rates.length);
  private readonly owner = new Int32Array(this.plan.workerStart[this.busy.length]);
  private readonly serving = new Int32Array(this.owner.length);
  /** Each server's idle workers form a ring in its own part of this list, the one idle longest first. */
  private readonly idle = this.owner.map((_, worker) => worker);
  private readonly firstIdle = new Int32Array(this.busy.length);

  private readonly unequal = this.plan.rates.some(
    (rate, k, [first]) => this.workers(k) / rate !== this.workers(0) / first,
  );
  private begun = false;

  /** Takes the next request that a worker of this server is to run out of its lines, if one waits. */
  protected abstract next(server: number): number | undefined;

  /** Hears that a worker found nothing to do. */
  protected rest(_worker: number): void {}

  override advance(count: number): number {
    if (!this.begun) {
      this.begun = true;
      for (const { source, left, age } of longRequests(this.plan, this.chance)) {
        const waiting = this.queues.used;
        const job = this.admit(source, left);
        if (this.queues.used === waiting) this.jobs.arrival[job] = -age;
      }
    }
    return super.advance(count);
  }

  protected workers(server: number): number {
    return this.plan.workerStart[server + 1] - this.plan.workerStart[server];
  }

  /** The server must have an idle worker. */
  protected longestIdle(server: number): number {
    return this.idle[this.plan.workerStart[server] + this.firstIdle[server]];
  }

  /** Starts a request on a server that has an idle worker. */
  protected start(server: number, job: number): void {
    const worker = this.longestIdle(server);
    if (++this.firstIdle[server] === this.workers(server)) this.firstIdle[server] = 0;
    this.busy[server]++;
    this.busyTime[server] -= this.now / this.workers(server);
    this.owner[worker] = server;
    this.run(worker, server, job);
  }

  protected expire(worker: number): void {
    const server = this.owner[worker];
    this.depart(this.serving[worker]);
    const job = this.next(server);
    if (job !== undefined) {
      this.run(worker, server, job);
      return;
    }
    const workers = this.workers(server);
    const place = (this.firstIdle[server] + workers - this.busy[server]--) % workers;
    this.idle[this.plan.workerStart[server] + place] = worker;
    this.busyTime[server] += this.now / workers;
    this.timers.clear(worker);
    this.rest(worker);
  }

  private run(worker: number, server: number, job: number): void {
    this.serving[worker] = job;
    this.endWait(job, server);
    const source = this.jobs.source[job];
    if (this.unequal && source < this.plan.firstWrite)
      addTo(this.paces, this.plan.row[source], this.workers(server) / this.plan.rates[server]);
    this.serveFor(worker, (this.jobs.size[job] * this.workers(server)) / this.plan.rates[server]);
  }

  protected override busyShare(server: number): number {
    return this.busy[server] / this.workers(server);
  }
}
