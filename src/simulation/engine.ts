/** One replication's system, which starts empty and is driven a batch of jobs at a time. */
export interface Engine<Tally> {
  /** Runs for so many more jobs, and returns the sum of the levels (jobs present, or balance) that they met. */
  advance(jobs: number): number;
  /** The longest queue, or the greatest lead, at this moment. */
  peak(): number;
  /** How many jobs pass during the longest service so far. Over a shorter span, a queue that grows proves nothing. */
  longestService(): number;
  /** True when the backlog is past what memory should hold, or past what any stable system would reach. */
  overflowing(mayBeUnstable: boolean): boolean;
  /** Forgets all figures so far: the warm-up is over. */
  startCounting(): void;
  /** The sums since `startCounting`. The engine cannot be advanced afterwards. */
  finishCounting(): Tally;
}
