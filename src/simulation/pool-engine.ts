import { largest, sum } from "../numeric/arrays.js";
import { Random } from "../numeric/random.js";
import { drawIndex } from "./alias-table.js";
import type { Engine } from "./engine.js";
import { addTime, emptyHistogram, type Histogram } from "./histogram.js";
import type { PoolPlan } from "./pool-plan.js";
import { Jobs, Queues } from "./queues.js";
import { drawSize } from "./service-law.js";
import { Timers } from "./timers.js";

/** What one replication adds up. Lists with one entry a row end with an entry for all rows together. */
export interface PoolTally {
  readonly duration: number;
  /** The time spent with each count of jobs present; the last entry is for all greater counts. */
  readonly occupancy: Float64Array;
  /** The integral of the count of jobs present. */
  readonly jobTime: number;
  readonly departures: Float64Array;
  readonly responseTime: Float64Array;
  readonly starts: Float64Array;
  readonly waitingTime: Float64Array;
  /** One a group of servers. */
  readonly busyTime: Float64Array;
  readonly histogram?: Histogram;
}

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
  /** Shuffled a little for each job of a random pool: all servers, and all servers group by group. */
  private readonly deck: Int32Array;
  private readonly groupDeck: Int32Array;
  private readonly drawn: Int32Array;

  private readonly occupancy: Float64Array;
  private jobTime = 0;
  private readonly departures: Float64Array;
  private readonly responseTime: Float64Array;
  private readonly starts: Float64Array;
  private readonly waitingTime: Float64Array;
  /** While a server is busy, this is short by the present time. */
  private readonly busyTime: Float64Array;
  private histogram?: Histogram;

  constructor(
    protected readonly plan: PoolPlan,
    seed: number,
    replication: number,
  ) {
    const servers = plan.rates.length;
    this.queues = new Queues(servers);
    this.timers = new Timers(servers);
    this.arrivals = new Random(seed, replication, 1);
    this.sizes = new Random(seed, replication, 2);
    this.sampling = new Random(seed, replication, 3);
    this.chance = new Random(seed, replication, 4);
    this.deck = new Int32Array(plan.sampled ? servers : 0).map((_, k) => k);
    this.groupDeck = this.deck.slice();
    this.drawn = new Int32Array(largest(plan.degree));
    this.occupancy = new Float64Array(plan.distribution + 2);
    this.departures = new Float64Array(plan.rows + 1);
    this.responseTime = new Float64Array(plan.rows + 1);
    this.starts = new Float64Array(plan.rows + 1);
    this.waitingTime = new Float64Array(plan.rows + 1);
    this.busyTime = new Float64Array(servers);
  }

  /** A job arrives that may use `servers[from]` to `servers[to − 1]`. */
  protected abstract arrive(job: number, servers: Int32Array, from: number, to: number): void;

  /** A server's timer is due. This must set it anew or clear it. */
  protected abstract expire(server: number): void;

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
        continue;
      }
      // An empty system restarts the clock, so that at light load long gaps do not round short services away.
      if (jobs.count === 0) this.now = 0;
      met += jobs.count;
      left--;
      this.nextArrival = this.now + this.arrivals.exponential() / plan.arrivalRate;
      const source = drawIndex(plan.sources, this.arrivals);
      const job = jobs.open(source, this.now, this.drawWork(source));
      if (plan.sampled) this.arrive(job, this.drawn, 0, this.drawServers(source));
      else this.arrive(job, plan.members, plan.memberStart[source], plan.memberStart[source + 1]);
    }
    return met;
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
    const duration = work / this.plan.rates[server];
    if (duration > this.longest) this.longest = duration;
    this.timers.set(server, this.now + duration);
  }

  /** Starts a job that no other server will work on, which ends its wait. */
  protected serveAlone(server: number, job: number): void {
    const row = this.plan.row[this.jobs.source[job]];
    this.starts[row]++;
    this.waitingTime[row] += this.now - this.jobs.arrival[job];
    this.serve(server, this.jobs.size[job]);
  }

  protected depart(job: number): void {
    const { jobs, plan, histogram } = this;
    const row = plan.row[jobs.source[job]];
    const time = this.now - jobs.arrival[job];
    this.departures[row]++;
    this.responseTime[row] += time;
    if (histogram) {
      addTime(histogram, row, time);
      addTime(histogram, plan.rows, time);
    }
    jobs.close(job);
  }

  peak(): number {
    return largest(this.queues.length);
  }

  longestService(): number {
    return this.longest * this.plan.arrivalRate;
  }

  overflowing(mayBeUnstable: boolean): boolean {
    const servers = this.plan.rates.length;
    const runaway = RUNAWAY_JOBS + 200 * servers + 20 * this.longestService();
    return this.queues.used > MOST_COPIES + 16 * servers || (mayBeUnstable && this.jobs.count > runaway);
  }

  startCounting(): void {
    for (const sums of [this.occupancy, this.departures, this.responseTime, this.starts, this.waitingTime])
      sums.fill(0);
    this.jobTime = 0;
    for (const [server, length] of this.queues.length.entries()) this.busyTime[server] = length > 0 ? -this.now : 0;
    if (this.plan.percentiles.length > 0) this.histogram = emptyHistogram(this.plan.rows);
  }

  finishCounting(): PoolTally {
    const { occupancy, jobTime, departures, responseTime, starts, waitingTime, histogram } = this;
    const { rows, groupStart } = this.plan;
    for (const sums of [departures, responseTime, starts, waitingTime]) {
      for (let row = 0; row < rows; row++) sums[rows] += sums[row];
    }
    const busyTime = new Float64Array(groupStart.length - 1);
    for (let g = 0; g < busyTime.length; g++) {
      for (let k = groupStart[g]; k < groupStart[g + 1]; k++) {
        busyTime[g] += this.busyTime[k] + (this.queues.length[k] > 0 ? this.now : 0);
      }
    }
    const duration = sum(occupancy);
    return { duration, occupancy, jobTime, departures, responseTime, starts, waitingTime, busyTime, histogram };
  }
}
