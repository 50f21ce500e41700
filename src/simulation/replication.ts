import type { TaskControl } from "../control.js";
import { type AnyPolicy, traitsOf } from "../policies/index.js";
import type { Engine } from "./engine.js";
import type { PoolPlan } from "./pool-plan.js";
import { PullingEngine, type PullingPlan } from "./pulling-engine.js";

/** One independent run, as plain data. */
export interface Replication {
  readonly plan: PoolPlan | PullingPlan;
  readonly seed: number;
  readonly index: number;
  readonly warmup: number;
  readonly counted: number;
  readonly mayBeUnstable: boolean;
  /** How many jobs to run between looks at the clock and the backlog. */
  readonly batch: number;
}

/** The course of a whole run, warm-up included, in `TRACE_BINS` spans of equally many jobs. */
export interface Trace {
  /** The mean level in each span: the jobs present, or the balance. */
  readonly level: Float64Array;
  /** The longest queue at each span's end. It shows one overloaded corner of a large pool. */
  readonly peak: Float64Array;
  /** In jobs that passed meanwhile. */
  readonly longestService: number;
}

export interface Replicated<Tally = unknown> {
  readonly ending: "complete" | "stopped" | "overflow";
  /** Jobs run, warm-up included. */
  readonly jobs: number;
  /** Absent when the run ended in its warm-up. */
  readonly tally?: Tally;
  /** Only of a complete run. */
  readonly trace?: Trace;
}

export const TRACE_BINS = 128;

export function replicate(replication: Replication, control: TaskControl): Replicated {
  const { plan, seed, index, warmup, counted, mayBeUnstable, batch } = replication;
  if (control.stopped()) return { ending: "stopped", jobs: 0 };
  const engine: Engine<unknown> =
    plan.model === "pool"
      ? traitsOf(plan.policy as AnyPolicy).engine(plan, seed, index)
      : new PullingEngine(plan, seed, index);
  const total = warmup + counted;
  const level = new Float64Array(TRACE_BINS);
  const peak = new Float64Array(TRACE_BINS);
  let jobs = 0;
  for (let bin = 0; bin < TRACE_BINS; bin++) {
    const [start, end] = [jobs, Math.round((total * (bin + 1)) / TRACE_BINS)];
    while (jobs < end) {
      if (engine.overflowing(mayBeUnstable)) return { ending: "overflow", jobs };
      if (control.stopped())
        return { ending: "stopped", jobs, ...(jobs > warmup && { tally: engine.finishCounting() }) };
      const until = Math.min(end, jobs + batch, jobs < warmup ? warmup : total);
      level[bin] += engine.advance(until - jobs) / (end - start);
      jobs = until;
      if (jobs === warmup) engine.startCounting();
      control.progress(jobs / total);
    }
    peak[bin] = engine.peak();
  }
  const trace = { level, peak, longestService: engine.longestService() };
  return { ending: "complete", jobs, tally: engine.finishCounting(), trace };
}
