import { compileLaw } from "../../../src/simulation/service-law.js";
import { meanWait } from "../../../src/systems/split/queue.js";
import type { Placement } from "../problem.js";
import type { Space } from "../space.js";
import type { Traffic } from "../traffic.js";

/** The sums kept for each server: Σ λ·work, Σ λ and Σ λ·work² over all requests, and Σ λ and Σ λ·work over reads. */
export const [TRAFFIC, ARRIVALS, SQUARES, READS, READ_TRAFFIC, FIELDS] = [0, 1, 2, 3, 4, 5];

/** What reaches each server under a fixed split, in one profile. */
export class SplitLoads {
  readonly sums: Float64Array;
  readonly workers: Int32Array;
  /** E[S²]/2 of a size of mean 1. */
  readonly variability: number;
  private readonly share: NonNullable<Space["share"]>;

  constructor(
    readonly space: Space,
    readonly traffic: Traffic,
    placement: Placement = [],
  ) {
    const { servers, service } = space.problem;
    this.sums = new Float64Array(servers.length * FIELDS);
    this.workers = Int32Array.from(servers, ({ workers }) => workers);
    this.variability = (1 + compileLaw(service).cv ** 2) / 2;
    this.share = space.share ?? ((_, copies) => 1 / copies);
    this.load(placement);
  }

  load(placement: Placement): void {
    this.sums.fill(0);
    for (let job = 0; job < placement.length; job++) this.place(job, placement[job], 1);
  }

  /** A `sign` of −1 takes the job off. */
  place(job: number, set: readonly number[], sign: number): void {
    const { sums } = this;
    const { work, writeWork } = this.space.problem.jobs[job];
    const rate = sign * this.traffic.demand.reads[job];
    const writes = sign * this.traffic.demand.writes[job];
    for (let slot = 0; slot < set.length; slot++) {
      const reads = rate * this.share(slot, set.length);
      const at = set[slot] * FIELDS;
      sums[at + TRAFFIC] += reads * work + writes * writeWork;
      sums[at + ARRIVALS] += reads + writes;
      sums[at + SQUARES] += reads * work * work + writes * writeWork * writeWork;
      sums[at + READS] += reads;
      sums[at + READ_TRAFFIC] += reads * work;
    }
  }

  utilization(server: number): number {
    return this.sums[server * FIELDS + TRAFFIC] / this.space.rates[server];
  }

  /** Whether all that is left on a server is what rounding has not taken off. */
  isIdle(server: number): boolean {
    return !(this.utilization(server) > 1e-13 && this.sums[server * FIELDS + SQUARES] > 0);
  }

  /** The mean work that is left of a request in service. */
  residual(server: number): number {
    return (this.sums[server * FIELDS + SQUARES] / this.sums[server * FIELDS + TRAFFIC]) * this.variability;
  }

  /** The server must not be overloaded. */
  wait(server: number): number {
    if (this.isIdle(server)) return 0;
    return meanWait(
      this.workers[server],
      this.space.rates[server],
      this.sums[server * FIELDS + TRAFFIC],
      this.residual(server),
    );
  }

  /** The mean response time of one job's reads and writes together. */
  timeOf(job: number, set: readonly number[], waits: ArrayLike<number>): number {
    const { work, writeWork } = this.space.problem.jobs[job];
    let read = 0;
    let write = 0;
    for (let slot = 0; slot < set.length; slot++) {
      const k = set[slot];
      const pace = this.workers[k] / this.space.rates[k];
      read += this.share(slot, set.length) * (waits[k] + work * pace);
      write += waits[k] + writeWork * pace;
    }
    const writes = this.traffic.demand.writes[job];
    return writes > 0 ? read + ((write - read) * writes) / (writes + this.traffic.demand.reads[job]) : read;
  }
}
