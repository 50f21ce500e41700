import { requireInteger } from "../checks.js";
import { type TaskControl, UNCONTROLLED } from "../control.js";
import { LimitError } from "../errors.js";
import { range, sum } from "../numeric/arrays.js";
import { formatCount, formatNumber } from "../text.js";
import { type Measured, ratioOf } from "./estimate.js";
import { type Replicated, type Replication, replicate } from "./replication.js";
import { type KeptRound, type RunSummary, runWarnings } from "./run-summary.js";
import type { ServiceLaw } from "./service-law.js";
import { growsLinearly, keepsGrowing, remembersStart, stillRises } from "./settling.js";

export interface SimulationOptions {
  /** The jobs to count, over all replications. Default 1,000,000. */
  readonly jobs?: number;
  /** Default 16; 8 above 500 servers, and 4 above 50,000. */
  readonly replications?: number;
  /** The least number of jobs that each replication leaves uncounted. It grows by itself where that is too few. */
  readonly warmup?: number;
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
  /** The steps that one job takes, where sending it to one of two servers is 1. */
  readonly cost: number;
  /** E[S⁴]/E[S²]² of the job sizes. */
  readonly tailWeight: number;
  /** Whether the mark of an empty start fades exponentially, as in a pool, or only as a power of time, as in a ring. */
  readonly fadesFast: boolean;
}

export const SIMULATION_LIMITS = {
  /** Jobs times their cost: about a day on one core. */
  steps: 2e11,
  /** Keeps each replication's counts inside 32 bits. */
  jobs: 1e10,
  servers: 2_000_000,
  replications: 1000,
} as const;

export const SIMULATION_METHOD = "discrete-event simulation";
export const DEFAULT_JOBS = 1_000_000;
/** The steps that longer warm-ups may take in one round, unless the counted jobs take more. */
const PATIENCE = 16_000_000;
/** Above this many steps, shorter rounds come first: they size the warm-up cheaply and leave figures after a stop. */
const PILOT_ABOVE = 1_500_000;
const PILOT_RATIO = 16;
/** The warm-up is at least this share of the counted jobs. */
const WARMUP_SHARE = 1 / 16;
/** How many correlation times a warm-up must span. A ring aims for more: its longest waves outlast the rest. */
const CORRELATION_TIMES = 8;
const RING_CORRELATION_TIMES = { aServer: 3, most: 64 };

/**
 * Independent replications, in rounds. If a round's traces show that the warm-up was too short, the next repeats it
 * with one four times as long. The caller runs each round's replications, in any order and on any threads.
 */
export class Experiment<Tally> {
  /** Null until a run has shown it, and after one too short to. */
  stable: boolean | null;
  protected tallies: Tally[] = [];
  private readonly replications: number;
  private readonly jobs: number;
  private readonly seed: number;
  private readonly longestWarmup: number;
  /** The next round's warm-up, and the number of pilot rounds still to come. */
  private warmup: number;
  private pilots = 0;
  private finished: boolean;
  private kept: KeptRound = { jobs: 0, replications: 0, warmupJobs: 0, settled: true, stopped: false };

  constructor(
    private readonly subject: Subject,
    options: SimulationOptions,
    patience = PATIENCE,
  ) {
    const { jobs = DEFAULT_JOBS, replications = defaultReplications(subject.servers), warmup = 0, seed = 1 } = options;
    requireInteger(jobs, 1, Number.POSITIVE_INFINITY, ["jobs"]);
    requireInteger(replications, 4, SIMULATION_LIMITS.replications, ["replications"]);
    requireInteger(warmup, 0, Number.POSITIVE_INFINITY, ["warmup"]);
    requireInteger(seed, 0, Number.MAX_SAFE_INTEGER, ["seed"]);
    this.jobs = Math.max(jobs, replications);
    this.replications = replications;
    this.seed = seed;
    this.stable = subject.stable;
    this.finished = subject.stable === false;

    const length = this.jobs / replications;
    const affordable = patience / replications / subject.cost;
    // A slight overload shows only in a long run, however few jobs are to be counted.
    const toShowOverload = subject.stable ? 0 : Math.min(30_000, affordable / 16) - length;
    const least = Math.ceil(Math.max(warmup, 1000, 40 * subject.concurrency, toShowOverload));
    this.warmup = least;
    this.longestWarmup = Math.max(2 * length, affordable);
    if (!this.finished) this.checkSize();
    while (this.counted * subject.cost > PILOT_ABOVE && this.counted > 2 * replications * least) this.pilots++;
    this.lengthenWarmup(1);
  }

  private checkSize(): void {
    if (this.jobs > SIMULATION_LIMITS.jobs) {
      const mend = `Count at most ${formatCount(SIMULATION_LIMITS.jobs)}.`;
      throw new LimitError(`Got ${formatNumber(this.jobs)} jobs.`, mend, ["jobs"]);
    }
    if (this.steps <= SIMULATION_LIMITS.steps) return;
    throw new LimitError(
      `The run would take ${formatNumber(this.steps)} steps, and the limit is ${formatNumber(SIMULATION_LIMITS.steps)}.`,
      "Use fewer jobs, servers, servers a job or interruptions, or a shorter warm-up.",
    );
  }

  /** The jobs that the next round counts. */
  private get counted(): number {
    return Math.ceil(this.jobs / PILOT_RATIO ** this.pilots);
  }

  /** Whether a time limit or an interrupt ended it. */
  get stopped(): boolean {
    return this.kept.stopped;
  }

  /** The steps that one job takes. */
  get cost(): number {
    return this.subject.cost;
  }

  /** The size of the next round. One core does a few million steps a second. */
  get steps(): number {
    return this.finished ? 0 : (this.counted + this.replications * this.warmup) * this.subject.cost;
  }

  private lengthenWarmup(factor: number): void {
    const wanted = Math.min(factor * this.warmup, this.longestWarmup);
    this.warmup = Math.ceil(Math.max(this.warmup, wanted, (WARMUP_SHARE * this.counted) / this.replications));
  }

  /** The next round, which is empty once the experiment is over. */
  pending(): Replication[] {
    if (this.finished) return [];
    const { subject, seed, warmup, counted, replications } = this;
    return range(replications).map((index) => ({
      plan: subject.plan,
      seed,
      index,
      warmup,
      counted: Math.floor((counted + index) / replications),
      mayBeUnstable: subject.stable === null,
      batch: Math.ceil(32_768 / subject.cost),
    }));
  }

  /** Takes the outcomes of `pending`, in its order. */
  accept(round: readonly Replicated[]): void {
    const { stable } = this.subject;
    this.finished = true;
    if (round.some(({ ending }) => ending === "overflow")) {
      if (stable) {
        const problem = "The system is stable, but its backlog grew to more copies than memory should hold.";
        throw new LimitError(problem, "Lower the load, the servers a job or the variance of sizes.");
      }
      this.keep(round, false);
    } else if (round.some(({ ending }) => ending === "stopped")) {
      // An earlier round is whole, so it is worth more than the pieces of this one.
      if (this.tallies.length === 0) this.keep(round, stable);
      this.kept = { ...this.kept, stopped: true };
    } else this.review(round);
  }

  /** Ends the experiment on a whole round, or sets up a longer one. */
  private review(round: readonly Replicated[]): void {
    const { stable, servers, fadesFast } = this.subject;
    const traces = round.flatMap(({ trace }) => trace ?? []);
    if (stable === null && growsLinearly(traces, round[0].jobs)) {
      this.keep(round, false);
      return;
    }
    const share = this.warmup / round[0].jobs;
    const settled = !stillRises(traces, share, fadesFast) && !remembersStart(traces, share, CORRELATION_TIMES);
    const ringTimes = Math.min(RING_CORRELATION_TIMES.aServer * servers, RING_CORRELATION_TIMES.most);
    const ample = settled && (fadesFast || !remembersStart(traces, share, ringTimes));
    if (this.pilots === 0 && (ample || 2 * this.warmup > this.longestWarmup)) {
      const growing = stable === null && !settled && keepsGrowing(traces, round[0].jobs);
      this.keep(round, growing === null ? null : !growing, settled);
      if (growing === null) this.tallies = [];
      return;
    }
    this.keep(round, stable, settled);
    this.pilots = Math.max(0, this.pilots - 1);
    this.lengthenWarmup(ample ? 1 : 4);
    this.finished = false;
  }

  private keep(round: readonly Replicated[], stable: boolean | null, settled = true): void {
    const { warmup } = this;
    this.stable = stable;
    this.tallies = stable === false ? [] : round.flatMap(({ tally }) => (tally as Tally | undefined) ?? []);
    this.kept = {
      jobs: sum(round.map(({ jobs }) => Math.max(0, jobs - warmup))),
      replications: stable === false ? round.length : this.tallies.length,
      warmupJobs: warmup,
      settled,
      stopped: false,
    };
  }

  /** One of the replications' sums over another. */
  protected per(total: (tally: Tally) => number, count: (tally: Tally) => number): Measured {
    return ratioOf(this.tallies.map(total), this.tallies.map(count));
  }

  /** Runs every round on the calling thread. */
  runHere(control: TaskControl = UNCONTROLLED): void {
    for (let round = this.pending(); round.length > 0; round = this.pending()) {
      this.accept(
        round.map((replication) => replicate(replication, { stopped: () => control.stopped(), progress: () => {} })),
      );
    }
  }

  /** `headline` is the figure whose interval decides whether the run was long enough. */
  summary(headline: Measured): RunSummary {
    const { kept, stable, subject } = this;
    const context = { wanted: this.jobs, tailWeight: subject.tailWeight, undecided: stable === null };
    const warnings = stable === false ? [] : runWarnings(kept, headline, context);
    return {
      jobs: kept.jobs,
      replications: kept.replications,
      warmupJobs: kept.warmupJobs,
      stabilityBasis: subject.stable === null ? "observation" : "capacity",
      tooShort: warnings.length > 0,
      warnings,
    };
  }
}

export function checkSimulatedServers(servers: number, noun = "servers"): void {
  if (servers <= SIMULATION_LIMITS.servers) return;
  const mend = `Simulate at most ${formatCount(SIMULATION_LIMITS.servers)}.`;
  throw new LimitError(`Got ${formatCount(servers)} ${noun}.`, mend, ["servers"]);
}

/** A large system needs a long warm-up, which each replication repeats, and its figures vary little. */
function defaultReplications(servers: number): number {
  if (servers > 50_000) return 4;
  return servers > 500 ? 8 : 16;
}
