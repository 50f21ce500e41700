import { largest, sum } from "../../numeric/arrays.js";
import { Random } from "../../numeric/random.js";
import { drawIndex } from "../alias-table.js";
import type { Engine } from "../engine.js";
import { addTime, emptyHistogram, type Histogram } from "../histogram.js";
import type { PoolPlan } from "../pool-plan.js";
import { drawSize } from "../service-law.js";
import { Timers } from "../timers.js";
import { addTo, emptySums, type PoolTally, type Sums } from "./pool-tally.js";
import { Jobs, NONE, Queues } from "./queues.js";

const MOST_COPIES = 4_000_000;
const RUNAWAY_JOBS = 50_000;

/** The event loop and the book-keeping of a pool. A policy says what an arrival and a timer do. */
export abstract class PoolEngine implements Engine<PoolTally> {
  protected readonly jobs = new Jobs();
  protected readonly queues: Queues;
  protected readonly timers: Timers;
  // Separate streams keep two designs on the same arrivals and sizes, which sharpens their comparison.
  private readonly arrivals: Random;
  private readonly sizes: Random;
  private readonly sampling: Random;
  protected readonly chance: Random;
  protected now = 0;
  private nextArrival = 0;
  private longest = 0;
  /** A write that has finished at one copy, and goes on to the next once the policy has dealt with that. */
  private onward = NONE;
  /** Shuffled a little for each job of a random pool: all servers, and all servers group by group. */
  private readonly deck: Int32Array;
  private readonly groupDeck: Int32Array;
  private readonly drawn: Int32Array;

  private readonly occupancy: Float64Array;
  private jobTime = 0;
  private readonly reads: Sums;
  private readonly writes: Sums;
  private readonly waits: Sums;
  private readonly waitsAt: Sums;
  protected readonly paces: Sums;
  /** This is short by the present time, times the share of the server that is busy. */
  protected readonly busyTime: Float64Array;
  private histogram?: Histogram;

  constructor(
    protected readonly plan: PoolPlan,
    seed: number,
    replication: number,
  ) {
    const servers = plan.rates.length;
    this.queues = new Queues(servers);
    this.timers = new Timers(plan.workerStart[servers]);
    this.arrivals = new Random(seed, replication, 1);
    this.sizes = new Random(seed, replication, 2);
    this.sampling = new Random(seed, replication, 3);
    this.chance = new Random(seed, replication, 4);
    this.deck = new Int32Array(plan.sampled ? servers : 0).map((_, k) => k);
    this.groupDeck = this.deck.slice();
    this.drawn = new Int32Array(largest(plan.degree));
    this.occupancy = new Float64Array(plan.distribution + 2);
    this.reads = emptySums(plan.rows);
    this.writes = emptySums(plan.firstWrite < plan.work.length ? plan.rows : 0);
    this.waits = emptySums(plan.rows);
    this.waitsAt = emptySums(plan.sampled ? 0 : servers);
    this.paces = emptySums(plan.rows);
    this.busyTime = new Float64Array(servers);
  }

  /** A job arrives that may use `servers[from]` to `servers[to − 1]`. */
  protected abstract arrive(job: number, servers: Int32Array, from: number, to: number): void;

  /** A worker's timer is due. This must set it anew or clear it. With one worker each, it has its server's index. */
  protected abstract expire(worker: number): void;

  advance(count: number): number {
    const { plan, jobs, timers, occupancy } = this;
    let met = 0;
    for (let left = count; left > 0; ) {
      const server = timers.first;
      const due = timers.due[server];
      const isArrival = this.nextArrival < due;
      const time = isArrival ? this.nextArrival : due;
      occupancy[Math.min(jobs.count, occupancy.length - 1)] += time - this.now;
      this.jobTime += jobs.count * (time - this.now);
      this.now = time;
      if (!isArrival) {
        this.expire(server);
        if (this.onward !== NONE) this.visitNext();
        continue;
      }
      // An empty system restarts the clock, so that at light load long gaps do not round short services away.
      if (jobs.count === 0) this.now = 0;
      met += jobs.count;
      left--;
      this.nextArrival = this.now + this.arrivals.exponential() / plan.arrivalRate;
      const source = drawIndex(plan.sources, this.arrivals);
      this.admit(source, this.drawWork(source));
    }
    return met;
  }

  protected admit(source: number, size: number): number {
    const { plan } = this;
    const job = this.jobs.open(source, this.now, size);
    if (plan.sampled) this.arrive(job, this.drawn, 0, this.drawServers(source));
    else {
      const from = plan.memberStart[source];
      this.arrive(job, plan.members, from, source < plan.firstWrite ? plan.memberStart[source + 1] : from + 1);
    }
    return job;
  }

  private visitNext(): void {
    const { jobs, plan, onward: job } = this;
    const at = plan.memberStart[jobs.source[job]] + jobs.moveOn(job, this.drawWork(jobs.source[job], this.chance));
    this.onward = NONE;
    this.arrive(job, plan.members, at, at + 1);
  }

  /** The first steps of a Fisher–Yates shuffle, which draw distinct servers from a deck in any order. */
  private drawServers(source: number): number {
    const { members, memberStart, groupStart } = this.plan;
    let count = 0;
    for (let m = memberStart[source]; m < memberStart[source + 1]; m += 2) {
      const group = members[m];
      const deck = group < 0 ? this.deck : this.groupDeck;
      const from = group < 0 ? 0 : groupStart[group];
      const to = group < 0 ? deck.length : groupStart[group + 1];
      for (let i = from; i < from + members[m + 1]; i++) {
        const j = i + this.sampling.below(to - i);
        const server = deck[j];
        deck[j] = deck[i];
        deck[i] = server;
        this.drawn[count++] = server;
      }
    }
    return count;
  }

  protected drawWork(source: number, random = this.sizes): number {
    return this.plan.work[source] * drawSize(this.plan.law, random);
  }

  /** Puts a copy of the job in a server's line, and says whether it is first. */
  protected enqueue(job: number, server: number): boolean {
    const { jobs, queues } = this;
    jobs.copy[job] = queues.append(server, job, jobs.copy[job]);
    if (queues.length[server] > 1) return false;
    this.busyTime[server] -= this.now;
    return true;
  }

  protected dequeue(copy: number): void {
    const { queues } = this;
    const server = queues.server[copy];
    queues.remove(copy);
    if (queues.length[server] === 0) this.busyTime[server] += this.now;
  }

  /** Sets a server's timer for when it will have done so much work alone. */
  protected serve(server: number, work: number): void {
    this.serveFor(server, work / this.plan.rates[server]);
  }

  protected serveFor(worker: number, duration: number): void {
    if (duration > this.longest) this.longest = duration;
    this.timers.set(worker, this.now + duration);
  }

  /** Counts the wait of a job that starts on a server, and that no other will work on. */
  protected endWait(job: number, server: number): void {
    const { jobs, plan, histogram } = this;
    if (jobs.source[job] >= plan.firstWrite) return;
    const wait = this.now - jobs.arrival[job];
    addTo(this.waits, plan.row[jobs.source[job]], wait);
    if (!plan.sampled) addTo(this.waitsAt, server, wait);
    if (histogram && plan.waitPercentiles.length > 0) addTime(histogram, plan.rows + 1, wait);
  }

  protected depart(job: number): void {
    const { jobs, plan, histogram } = this;
    const source = jobs.source[job];
    const isWrite = source >= plan.firstWrite;
    if (isWrite && jobs.visit[job] + 1 < plan.degree[source]) {
      this.onward = job;
      return;
    }
    const row = plan.row[source];
    const time = this.now - jobs.arrival[job];
    addTo(isWrite ? this.writes : this.reads, row, time);
    if (histogram && !isWrite) {
      if (plan.tailed[row]) addTime(histogram, row, time);
      addTime(histogram, plan.rows, time);
    }
    jobs.close(job);
  }

  protected busyShare(server: number): number {
    return this.queues.length[server] > 0 ? 1 : 0;
  }

  peak(): number {
    return largest(this.queues.length);
  }

  longestService(): number {
    return this.longest * this.plan.arrivalRate;
  }

  overflowing(mayBeUnstable: boolean): boolean {
    const servers = this.plan.rates.length;
    const runaway = RUNAWAY_JOBS + 200 * servers + 2 * this.plan.workerStart[servers] + 20 * this.longestService();
    return this.queues.used > MOST_COPIES + 16 * servers || (mayBeUnstable && this.jobs.count > runaway);
  }

  startCounting(): void {
    const { plan, busyTime } = this;
    for (const { count, time } of [this.reads, this.writes, this.waits, this.waitsAt, this.paces]) {
      count.fill(0);
      time.fill(0);
    }
    this.occupancy.fill(0);
    this.jobTime = 0;
    for (let k = 0; k < busyTime.length; k++) busyTime[k] = -this.now * this.busyShare(k);
    if (plan.percentiles.length + plan.waitPercentiles.length > 0)
      this.histogram = emptyHistogram(sum(plan.tailed) + 1);
  }

  finishCounting(): PoolTally {
    const { occupancy, jobTime, reads, writes, waits, waitsAt, paces, histogram } = this;
    const { groupStart } = this.plan;
    const busyTime = new Float64Array(groupStart.length - 1);
    for (let g = 0; g < busyTime.length; g++) {
      for (let k = groupStart[g]; k < groupStart[g + 1]; k++)
        busyTime[g] += this.busyTime[k] + this.now * this.busyShare(k);
    }
    return { duration: sum(occupancy), occupancy, jobTime, reads, writes, waits, waitsAt, paces, busyTime, histogram };
  }
}
