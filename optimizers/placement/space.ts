import { groupBy, range, sum } from "../../src/numeric/arrays.js";
import { STABILITY_MARGIN } from "../../src/stability.js";
import { type PlacementProblem, STORAGE_TOLERANCE } from "./problem.js";

/** A problem's rules in the forms that the searches ask for. */
export class Rules {
  readonly rates: Float64Array;
  /** Each server's storage, with its tolerance. */
  readonly room: Float64Array;
  /** A job has at most one copy in a domain: a zone under `spread`, and otherwise a server. */
  readonly domains: Int32Array;
  /** The servers that are not drained. */
  readonly open: readonly number[];
  /** The sets of servers whose loss a design must survive. */
  readonly losses: readonly (readonly number[])[];
  /** Each server's position in `losses`, or −1. */
  readonly lossIndex: Int32Array;
  /** Jobs by falling traffic, and in input order among equals. */
  readonly heaviestFirst: readonly number[];
  readonly traffic: number;
  /** That of the open servers. */
  readonly capacity: number;
  /** The greatest load that a set of servers may have. */
  readonly loadCap: number;
  /** Whether jobs compete for storage or moves, which makes good designs harder to reach from one another. */
  readonly sharesRoom: boolean;
  private readonly choiceLists: (readonly number[])[];
  private readonly fastestLists = new Map<readonly number[], readonly number[]>();

  constructor(readonly problem: PlacementProblem) {
    const { servers, jobs, spread, survive } = problem;
    this.rates = Float64Array.from(servers, ({ rate }) => rate);
    this.room = Float64Array.from(servers, ({ storage }) => storage * (1 + STORAGE_TOLERANCE));
    this.domains = Int32Array.from(servers, ({ zone }, k) => (spread ? zone : k));
    this.open = range(servers.length).filter((k) => !servers[k].drain);
    this.losses = survive ? [...groupBy(this.open, (k) => (survive === "zone" ? servers[k].zone : k)).values()] : [];
    this.lossIndex = new Int32Array(servers.length).fill(-1);
    for (const [i, lost] of this.losses.entries()) for (const k of lost) this.lossIndex[k] = i;
    this.heaviestFirst = range(jobs.length).sort((a, b) => jobs[b].traffic - jobs[a].traffic);
    this.traffic = sum(jobs.map(({ traffic }) => traffic));
    this.capacity = sum(this.open.map((k) => this.rates[k]));
    this.sharesRoom = Number.isFinite(problem.maxMoves) || this.room.some(Number.isFinite);
    this.loadCap = Math.min(problem.maxBottleneckLoad * (1 + STABILITY_MARGIN), 1 - STABILITY_MARGIN);
    this.choiceLists = jobs.map(({ pinned, current, allowed }) => {
      const listed = pinned ? current.filter((k) => !allowed || allowed.includes(k)) : allowed;
      return listed ? listed.filter((k) => !servers[k].drain).sort((a, b) => a - b) : this.open;
    });
  }

  /** The servers that a job may use, in order. */
  choices(job: number): readonly number[] {
    return this.choiceLists[job];
  }

  permits(job: number, server: number): boolean {
    const choices = this.choiceLists[job];
    return choices === this.open ? !this.problem.servers[server].drain : choices.includes(server);
  }

  /** Whether a job may have just these servers, as far as the rules on that job alone go. */
  suits(job: number, set: readonly number[]): boolean {
    const { minReplicas, maxReplicas } = this.problem.jobs[job];
    if (set.length < minReplicas || set.length > maxReplicas) return false;
    for (let i = 0; i < set.length; i++) {
      if (!this.permits(job, set[i])) return false;
      for (let other = 0; other < i; other++) if (this.domains[set[other]] === this.domains[set[i]]) return false;
    }
    return true;
  }

  /** The traffic that jobs confined to these servers must stay below, given the cap and the losses to survive. */
  limit(set: readonly number[]): number {
    const { rates, lossIndex } = this;
    let capacity = 0;
    for (const k of set) capacity += rates[k];
    let limit = capacity * this.loadCap;
    for (let i = 0; i < set.length && this.losses.length > 0; i++) {
      let left = 0;
      for (const k of set) if (lossIndex[k] !== lossIndex[set[i]] || lossIndex[k] < 0) left += rates[k];
      limit = Math.min(limit, left * (1 - STABILITY_MARGIN));
    }
    return limit;
  }

  /** Whether these servers could carry the job if it had them to itself. */
  carries(job: number, set: readonly number[]): boolean {
    return this.problem.jobs[job].traffic < this.limit(set);
  }

  /** The job's fastest choice in each domain, fastest first. Its first n are the most capacity that n copies get. */
  fastest(job: number): readonly number[] {
    const choices = this.choiceLists[job];
    let fastest = this.fastestLists.get(choices);
    if (!fastest) {
      const bySpeed = choices.toSorted((a, b) => this.rates[b] - this.rates[a]);
      fastest = [...groupBy(bySpeed, (k) => this.domains[k]).values()].map(([first]) => first);
      this.fastestLists.set(choices, fastest);
    }
    return fastest;
  }

  /** A proven least number of copies for the job, whatever `maxReplicas` says; Infinity if no number will do. */
  fewestCopies(job: number): number {
    const { traffic, minReplicas } = this.problem.jobs[job];
    const fastest = this.fastest(job);
    let capacity = 0;
    for (const [i, k] of fastest.entries()) {
      capacity += this.rates[k];
      // Any loss takes at least the fastest copy.
      const surviving = this.losses.length > 0 ? capacity - this.rates[fastest[0]] : capacity;
      if (i + 1 >= minReplicas && traffic < Math.min(capacity * this.loadCap, surviving * (1 - STABILITY_MARGIN)))
        return i + 1;
    }
    return Number.POSITIVE_INFINITY;
  }
}
