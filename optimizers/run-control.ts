import type { TaskControl } from "../src/control.js";
import type { EarlyStop } from "./result.js";

/** What a caller may set on any long run. */
export interface RunOptions {
  /** Default 1. The same input and seed give the same result on any number of threads. */
  readonly seed?: number;
  /** Seconds after which a search returns its best design so far. */
  readonly timeLimit?: number;
  /** Aborting it stops a search as the time limit does. */
  readonly signal?: AbortSignal;
  /** The most worker threads to use; by default one a core. 0 runs everything on the calling thread. */
  readonly threads?: number;
  readonly onProgress?: (stage: string, fraction: number) => void;
}

/** Run options with the clock started, so that all stages of a run share one deadline. */
export class Run {
  readonly seed: number;
  /** In milliseconds since the epoch. */
  readonly deadline: number;
  /** Set once any stage has been told to stop. */
  stoppedEarly?: EarlyStop;

  constructor(readonly options: RunOptions = {}) {
    this.seed = options.seed ?? 1;
    this.deadline = Date.now() + 1000 * (options.timeLimit ?? Number.POSITIVE_INFINITY);
  }

  /** Whether to stop now. A true answer is recorded in `stoppedEarly`, so ask only where work would be dropped. */
  stopped(): boolean {
    if (this.options.signal?.aborted) this.stoppedEarly ??= "interrupted";
    else if (Date.now() >= this.deadline) this.stoppedEarly ??= "time-limit";
    return this.stoppedEarly !== undefined;
  }

  /** Control for work on the calling thread, which cannot hear Ctrl-C until it awaits. */
  control(stage: string): TaskControl {
    return { stopped: () => this.stopped(), progress: (fraction) => this.options.onProgress?.(stage, fraction) };
  }
}
