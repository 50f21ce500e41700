/** How a long computation hears that it should stop, and says how far it is. */
export interface TaskControl {
  /** True once the time limit has passed or the user has interrupted. It reads a clock, so poll it in batches. */
  stopped(): boolean;
  /** Reports the finished share of the task, from 0 to 1. */
  progress(fraction: number): void;
}

export const UNCONTROLLED: TaskControl = { stopped: () => false, progress: () => {} };
