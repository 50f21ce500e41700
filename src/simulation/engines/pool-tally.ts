import type { Histogram } from "../histogram.js";

/** How many times of one kind were seen, and their sum. The last entry of each list is for all the others together. */
export interface Sums {
  readonly count: Float64Array;
  readonly time: Float64Array;
}

export function emptySums(rows: number): Sums {
  return { count: new Float64Array(rows + 1), time: new Float64Array(rows + 1) };
}

export function addTo({ count, time }: Sums, row: number, value: number): void {
  count[row]++;
  time[row] += value;
  count[count.length - 1]++;
  time[time.length - 1] += value;
}

/** What one replication adds up. */
export interface PoolTally {
  readonly duration: number;
  /** The time spent with each count of jobs present; the last entry is for all greater counts. */
  readonly occupancy: Float64Array;
  /** The integral of the count of jobs present. */
  readonly jobTime: number;
  /** By row: the response times of reads and of writes, and the waits of reads. */
  readonly reads: Sums;
  readonly writes: Sums;
  readonly waits: Sums;
  /** By server, the waits of reads. Only a listed pool has rows here. */
  readonly waitsAt: Sums;
  /** By row: the time that a unit of work takes on the worker that ran each read, if workers differ in that. */
  readonly paces: Sums;
  /** One a group of servers. */
  readonly busyTime: Float64Array;
  /** The response times of reads by row, then those of all reads, then their waits. */
  readonly histogram?: Histogram;
}
