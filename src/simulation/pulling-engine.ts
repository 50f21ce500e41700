import { largest, sum } from "../numeric/arrays.js";
import { Random } from "../numeric/random.js";
import { type PullingServers, type RateOfLead, rateOfLead, type Strategy } from "../pulling/strategy.js";
import type { Engine } from "./engine.js";
import { drawSize, type SizeLaw } from "./service-law.js";
import { Timers } from "./timers.js";

export interface PullingPlan extends PullingServers {
  readonly model: "pulling";
  readonly strategy: Strategy;
  readonly law: SizeLaw;
}

export interface PullingTally {
  readonly duration: number;
  /** Sizes have mean 1, so this counts jobs too, with less noise and with no rounding at the ends of the run. */
  readonly workDone: number;
  /** The integral of the sum of positive leads. */
  readonly balanceTime: number;
}

/** A ring of servers that never run out of jobs. All start together, with leads of 0. */
export class PullingEngine implements Engine<PullingTally> {
  private readonly rateOf: RateOfLead;
  private readonly law: SizeLaw;
  private readonly sizes: Random;
  private readonly timers: Timers;
  private readonly leads: Int32Array;
  private readonly speeds: Float64Array;
  /** The rate at which each server works now, with its speed. */
  private readonly rates: Float64Array;
  /** The work left in a paused server's job. */
  private readonly held: Float64Array;
  private now = 0;
  private balance = 0;
  private largestSize = 0;
  private stalled = false;
  private started = 0;
  /** The work in hand when counting began, and all fetched since. */
  private work = 0;
  private balanceTime = 0;

  constructor({ servers, speeds, strategy, law }: PullingPlan, seed: number, replication: number) {
    this.rateOf = rateOfLead(strategy);
    this.law = law;
    this.sizes = new Random(seed, replication, 2);
    this.timers = new Timers(servers);
    this.leads = new Int32Array(servers);
    this.speeds = speeds ? Float64Array.from(speeds) : new Float64Array(servers).fill(1);
    this.rates = new Float64Array(servers);
    this.held = new Float64Array(servers);
    for (let k = 0; k < servers; k++) this.fetch(k);
  }

  advance(count: number): number {
    const { timers, leads, rates } = this;
    let met = 0;
    for (let i = 0; i < count; i++) {
      const server = timers.first;
      const time = timers.due[server];
      if (time === Number.POSITIVE_INFINITY) {
        this.stalled = true;
        break;
      }
      this.balanceTime += this.balance * (time - this.now);
      this.now = time;
      met += this.balance;
      if (++leads[server] > 0) this.balance++;
      this.fetch(server);

      const previous = (server === 0 ? leads.length : server) - 1;
      if (leads[previous]-- > 0) this.balance--;
      // A job that ends at this very moment ends whatever the new rate.
      if (timers.due[previous] > time && this.rateNow(previous) !== rates[previous]) {
        this.pace(previous, this.workLeft(previous));
      }
    }
    return met;
  }

  private fetch(server: number): void {
    const size = drawSize(this.law, this.sizes);
    if (size > this.largestSize) this.largestSize = size;
    this.work += size;
    this.pace(server, size);
  }

  private rateNow(server: number): number {
    return this.speeds[server] * this.rateOf(this.leads[server]);
  }

  private workLeft(server: number): number {
    const rate = this.rates[server];
    return rate > 0 ? (this.timers.due[server] - this.now) * rate : this.held[server];
  }

  private workInHand(): number {
    return sum(this.rates.map((_, server) => this.workLeft(server)));
  }

  /** The server does the given work at the rate for its present lead. */
  private pace(server: number, work: number): void {
    const rate = this.rateNow(server);
    this.rates[server] = rate;
    this.held[server] = work;
    this.timers.set(server, rate > 0 ? this.now + work / rate : Number.POSITIVE_INFINITY);
  }

  peak(): number {
    return largest(this.leads);
  }

  longestService(): number {
    return this.largestSize * this.leads.length;
  }

  /** Leads take no memory, so only a ring in which every server has paused for good cannot go on. */
  overflowing(): boolean {
    return this.stalled;
  }

  startCounting(): void {
    this.started = this.now;
    this.work = this.workInHand();
    this.balanceTime = 0;
  }

  finishCounting(): PullingTally {
    const workDone = this.work - this.workInHand();
    return { duration: this.now - this.started, workDone, balanceTime: this.balanceTime };
  }
}
