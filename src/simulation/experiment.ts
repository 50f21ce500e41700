import { requireInteger } from "../checks.js";
import { UNCONTROLLED } from "../control.js";
import { LimitError } from "../errors.js";
import { range, sum } from "../numeric/arrays.js";
import { formatCount, formatNumber } from "../text.js";
import type { Measured } from "./estimate.js";
import { type Replicated, type Replication, replicate } from "./replication.js";
import type { ServiceLaw } from "./service-law.js";
import { growsLinearly, keepsGrowing, risesEarly, risesLate, swingsSlowly } from "./settling.js";

export interface SimulationOptions {
  /** The jobs to count, over all replications. Default 1,000,000. */
  readonly jobs?: number;
  /** Default 16, or 8 above 5,000 servers. */
  readonly replications?: number;
  /** Default exponential. */
  readonly service?: ServiceLaw;
  readonly seed?: number;
}

/** What is known of a system before it is run. */
export interface Subject {
  readonly plan: Replication["plan"];
  readonly servers: number;
  /** Null when only a run can tell. */
  readonly stable: boolean | null;
  /** About how many jobs arrive in one service time. */
  readonly concurrency: number;
  /** The work of one job, where sending it to one of two servers is 1. */
  readonly cost: number;
  /** E[S⁴]/E[S²]² of the job sizes. */
  readonly tailWeight: number;
}

/** How a simulation went, and how far its intervals can be trusted. */
export interface RunSummary {
  /** Counted, over all replications. */
  readonly jobs: number;
  readonly replications: number;
  /** The jobs left uncounted at the start of each replication. */
  readonly warmupJobs: number;
  /** `proven` by a capacity argument; else `observed` in this run. */
  readonly stability: "proven" | "observed";
  /** True when the intervals are wide or may be wrong. `warnings` says why. */
  readonly tooShort: boolean;
  readonly warnings: readonly string[];
}

export const SIMULATION_LIMITS = {
  /** Jobs times their cost: about a day on one core. */
  work: 2e11,
  /** Keeps each replication's counts inside 32 bits. */
  jobs: 1e10,
  servers: 2_000_000,
  replications: 1000,
} as const;

export const SIMULATION_METHOD = "discrete-event simulation";
const DEFAULT_JOBS = 1_000_000;
/** The work that longer warm-ups may take in one round, unless the counted jobs take more. */
const PATIENCE = 16_000_000;
const WIDE_INTERVAL = 0.1;

/**
 * Independent replications, in rounds. If a round's traces show that the warm-up was too short, the next repeats it
 * with one four times as long. The caller runs each round's replications, in any order and on any threads.
 */
export class Experiment<Tally> {
  readonly replications: number;
  /** Null until a run has shown it, and after one that was stopped too early to. */
  stable: boolean | null;
  tallies: Tally[] = [];
  private readonly jobs: number;
  private readonly seed: number;
  private readonly longestWarmup: number;
  private warmup: number;
  private finished: boolean;
  private kept = { jobs: 0, warmup: 0, settled: true, stopped: false };

  constructor(
    private readonly subject: Subject,
    options: SimulationOptions,
    patience = PATIENCE,
  ) {
    const { jobs = DEFAULT_JOBS, replications = subject.servers > 5000 ? 8 : 16, seed = 1 } = options;
    requireInteger(jobs, 1, Number.POSITIVE_INFINITY, ["jobs"]);
    requireInteger(replications, 4, SIMULATION_LIMITS.replications, ["replications"]);
    requireInteger(seed, 0, Number.MAX_SAFE_INTEGER, ["seed"]);
    this.jobs = Math.max(jobs, replications);
    this.replications = replications;
    this.seed = seed;
    this.stable = subject.stable;
    this.finished = subject.stable === false;

    const length = this.jobs / replications;
    const affordable = patience / replications / subject.cost;
    // A slight overload shows only in a long run, however few jobs are to be counted.
    const least = subject.stable ? 1000 : Math.max(1000, Math.min(30_000, affordable / 16) - length);
    this.warmup = Math.ceil(Math.max(length / 8, 40 * subject.concurrency, least));
    this.longestWarmup = Math.max(4 * this.warmup, 2 * length, affordable);
    if (!this.finished) this.checkSize();
  }

  private checkSize(): void {
    if (this.jobs > SIMULATION_LIMITS.jobs) {
      const mend = `Count at most ${formatCount(SIMULATION_LIMITS.jobs)}.`;
      throw new LimitError(`Got ${formatNumber(this.jobs)} jobs.`, mend, ["jobs"]);
    }
    if (this.work <= SIMULATION_LIMITS.work) return;
    throw new LimitError(
      `The run would take ${formatNumber(this.work)} steps, and the limit is ${formatNumber(SIMULATION_LIMITS.work)}.`,
      "Use fewer jobs, servers, servers a job or interruptions.",
    );
  }

  /** The size of the next round. One core does a few million a second. */
  get work(): number {
    return this.finished ? 0 : (this.jobs + this.replications * this.warmup) * this.subject.cost;
  }

  /** The next round, which is empty once the experiment is over. */
  pending(): Replication[] {
    if (this.finished) return [];
    const { subject, seed, warmup, jobs, replications } = this;
    return range(replications).map((index) => ({
      ...{ plan: subject.plan, seed, index, warmup, counted: Math.floor((jobs + index) / replications) },
      mayBeUnstable: subject.stable === null,
      batch: Math.ceil(32_768 / subject.cost),
    }));
  }

  /** Takes the outcomes of `pending`, in its order. */
  accept(round: readonly Replicated[]): void {
    const { subject, warmup } = this;
    this.finished = true;
    if (round.some(({ ending }) => ending === "overflow")) {
      if (subject.stable) {
        const problem =
          "The system is stable, but its backlog grew to millions of copies, more than memory should hold.";
        throw new LimitError(problem, "Lower the load, the servers a job or the variance of sizes.");
      }
      this.keep(round, false);
      return;
    }
    if (round.some(({ ending }) => ending === "stopped")) {
      // An earlier round is whole, so it is worth more than the pieces of this one.
      if (this.tallies.length === 0) this.keep(round, subject.stable);
      this.kept.stopped = true;
      return;
    }

    const traces = round.flatMap(({ trace }) => trace ?? []);
    const share = warmup / round[0].jobs;
    if (subject.stable === null && growsLinearly(traces, round[0].jobs)) {
      this.keep(round, false);
      return;
    }
    const rising = risesEarly(traces, share);
    const slow = swingsSlowly(traces, share);
    // Slow swings alone, in a system known to be stable, earn less patience: the interval will be wide anyway.
    const longest = rising || !subject.stable ? this.longestWarmup : this.longestWarmup / 4;
    if ((rising || slow) && 2 * warmup <= longest) {
      this.keep(round, subject.stable);
      this.kept.settled = false;
      this.warmup = Math.ceil(Math.min(4 * warmup, longest));
      this.finished = false;
      return;
    }
    this.keep(round, subject.stable ?? !((rising || slow) && keepsGrowing(traces)));
    this.kept.settled = !(slow || (rising && risesLate(traces, share)));
  }

  private keep(round: readonly Replicated[], stable: boolean | null): void {
    const { warmup } = this;
    this.stable = stable;
    this.tallies = stable === false ? [] : round.flatMap(({ tally }) => (tally as Tally | undefined) ?? []);
    this.kept = { ...this.kept, warmup, jobs: sum(round.map(({ jobs }) => Math.max(0, jobs - warmup))) };
  }

  /** One sum from each replication. */
  protected each(of: (tally: Tally) => number): number[] {
    return this.tallies.map(of);
  }

  /** Runs every round on the calling thread. */
  runHere(): void {
    for (let round = this.pending(); round.length > 0; round = this.pending()) {
      this.accept(round.map((replication) => replicate(replication, UNCONTROLLED)));
    }
  }

  /** `headline` is the figure whose interval decides whether the run was long enough. */
  summary(headline: Measured): RunSummary {
    const { jobs, warmup } = this.kept;
    const warnings = this.stable === false ? [] : this.warnings(headline);
    return {
      jobs,
      replications: this.stable === false && warmup > 0 ? this.replications : this.tallies.length,
      warmupJobs: warmup,
      stability: this.subject.stable === null ? "observed" : "proven",
      tooShort: warnings.length > 0,
      warnings,
    };
  }

  private warnings({ value, halfWidth }: Measured): string[] {
    const { jobs, settled, stopped } = this.kept;
    const about = (count: number): string => formatNumber(Number(count.toPrecision(1)));
    const width = value && halfWidth ? halfWidth / value : 0;
    // Fewer draws leave the second moment of the sizes, on which waiting depends, uncertain by over a fifth.
    const forTail = 25 * this.subject.tailWeight;
    return [
      stopped &&
        `It was stopped with ${formatCount(jobs)} of ${formatCount(this.jobs)} jobs counted, before its warm-up ` +
          `${this.stable === null ? "and its stability were" : "was"} confirmed.`,
      !settled && "The system moves so slowly that the replications had not settled: the true figures may be higher.",
      !stopped && jobs < 1000 && `${formatCount(jobs)} jobs are too few for the intervals to hold.`,
      width > WIDE_INTERVAL &&
        `The main interval is ±${Math.round(100 * width)}%; about ${about(jobs * (width / 0.05) ** 2)} jobs would ` +
          "bring it to ±5%.",
      jobs >= 1000 &&
        jobs < forTail &&
        `Rare, very large jobs weigh on the figures, and a fair sample of them takes about ${about(forTail)} jobs. ` +
          "With fewer, delay and imbalance tend to come out too low, and the intervals too narrow.",
    ].filter((warning) => warning !== false);
  }
}
