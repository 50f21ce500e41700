import { formatCount, formatNumber } from "../text.js";
import type { Measured } from "./estimate.js";

/** How a simulation went, and how far its intervals can be trusted. */
export interface RunSummary {
  /** Counted, over all replications. */
  readonly jobs: number;
  readonly replications: number;
  /** The jobs left uncounted at the start of each replication. */
  readonly warmupJobs: number;
  /** Whether `stable` follows from traffic and capacity alone, or from what the run's queues did. */
  readonly stabilityBasis: "capacity" | "observation";
  /** True when the intervals are wide or may be wrong. `warnings` says why. */
  readonly tooShort: boolean;
  readonly warnings: readonly string[];
}

/** The round of replications that the figures come from. */
export interface KeptRound extends Pick<RunSummary, "jobs" | "replications" | "warmupJobs"> {
  /** Whether its warm-up passed the tests of `settling.ts`. */
  readonly settled: boolean;
  /** Whether a time limit or an interrupt ended the experiment. */
  readonly stopped: boolean;
}

interface WarningContext {
  /** The jobs that were to be counted. */
  readonly wanted: number;
  readonly tailWeight: number;
  /** Whether stability is still unknown. */
  readonly undecided: boolean;
}

const WIDE_INTERVAL = 0.1;
const FEW_JOBS = 2500;
/** This many times E[S⁴]/E[S²]² draws fix the sizes' second moment, on which waiting depends, to about 5%. */
const TAIL_DRAWS = 400;

/** Each reason why a run's figures may mislead, with its mend. */
export function runWarnings(round: KeptRound, { value, halfWidth }: Measured, context: WarningContext): string[] {
  const { jobs, warmupJobs, settled, stopped } = round;
  const about = (count: number): string => formatNumber(Number(count.toPrecision(1)));
  const width = value && halfWidth ? halfWidth / value : 0;
  const forTail = TAIL_DRAWS * context.tailWeight;
  const longerWarmup = `Try a "warmup" of ${about(8 * warmupJobs)} jobs.`;
  if (context.undecided && !stopped) {
    return [
      `The backlog was still growing at the end, too soon to tell an overload from a slow start. ${longerWarmup}`,
    ];
  }
  return [
    stopped &&
      `It was stopped with ${formatCount(jobs)} of ${formatCount(context.wanted)} jobs counted, before its warm-up ` +
        `${context.undecided ? "and its stability were" : "was"} confirmed.`,
    !settled &&
      "The system had not settled after the warm-up, so the true figures may lie outside the intervals, with " +
        `more delay or imbalance. ${longerWarmup}`,
    !stopped && jobs < FEW_JOBS && `${formatCount(jobs)} jobs are too few for the intervals to hold.`,
    width > WIDE_INTERVAL &&
      `The main interval is ±${Math.round(100 * width)}%, and one so wide tends to sit too low. About ` +
        `${about(jobs * (width / 0.05) ** 2)} jobs would bring it to ±5%.`,
    jobs >= FEW_JOBS &&
      jobs < forTail &&
      `Rare, very large jobs weigh on the figures, and a fair sample of them takes about ${about(forTail)} jobs. ` +
        "With fewer, delay and imbalance tend to come out too low, and the intervals too narrow.",
  ].filter((warning) => warning !== false);
}
