import type { AliasTable } from "./alias-table.js";
import type { SizeLaw } from "./service-law.js";

/**
 * A checked pool in flat arrays, which a worker thread receives cheaply. A source is a class, a random pool's type,
 * or the writes of one job.
 */
export interface PoolPlan {
  readonly model: "pool";
  readonly policy: string;
  readonly law: SizeLaw;
  readonly identical: boolean;
  readonly interruptions: number;
  readonly rates: Float64Array;
  /** Where each server's workers start, and the last one's end. */
  readonly workerStart: Int32Array;
  /** Where each run of alike servers starts, and the last ends. A listed pool has one run a server. */
  readonly groupStart: Int32Array;
  readonly sampled: boolean;
  readonly arrivalRate: number;
  readonly sources: AliasTable;
  /** Sources from this one on are writes, which visit their members in turn. */
  readonly firstWrite: number;
  /** Each source's share of the arrivals. */
  readonly share: Float64Array;
  readonly work: Float64Array;
  readonly meanWork: number;
  readonly equalWork: boolean;
  /** A source's part of `members`: its servers or, if `sampled`, pairs of a group (−1 for any) and a degree. */
  readonly memberStart: Int32Array;
  readonly members: Int32Array;
  readonly degree: Int32Array;
  readonly row: Int32Array;
  readonly rows: number;
  /** 1 for each row whose percentiles are kept. */
  readonly tailed: Uint8Array;
  readonly percentiles: readonly number[];
  readonly waitPercentiles: readonly number[];
  readonly distribution: number;
}

/** Calls `visit` with each group that a source can use, the chance that one job draws a given server of it, and its slot. */
export function forEachReach(
  plan: PoolPlan,
  source: number,
  visit: (group: number, chance: number, slot: number) => void,
): void {
  const { members, memberStart, groupStart } = plan;
  for (let m = memberStart[source]; m < memberStart[source + 1]; m += plan.sampled ? 2 : 1) {
    const group = members[m];
    if (!plan.sampled) visit(group, 1, m - memberStart[source]);
    else if (group >= 0) visit(group, members[m + 1] / (groupStart[group + 1] - groupStart[group]), 0);
    else for (let g = 0; g < groupStart.length - 1; g++) visit(g, members[m + 1] / plan.rates.length, 0);
  }
}
