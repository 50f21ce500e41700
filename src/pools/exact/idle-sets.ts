import type { Pool } from "../pool.js";
import { busyChances, fillWaits, weighBusySets } from "../subsets/busy-sets.js";
import { maskOf, sumMeeting, sumSubsets } from "../subsets/subset-passes.js";
import { enumerationCost, type Means, type Plan } from "./plan.js";
import { gapsOf } from "./server-sets.js";

/** Cancel-on-start on few servers, all of which some traffic touches. */
export function planIdleSets(pool: Pool): Plan {
  const size = pool.rates.length;
  return {
    method: "passes over busy and idle server sets",
    means: { cost: enumerationCost(size, 5), run: () => means(pool) },
    counts: (most) => ({ cost: enumerationCost(size, 8 + 2 * most, 24), run: () => counts(pool, most) }),
  };
}

interface BusyWeights {
  /** The traffic that touches each server. */
  readonly touches: number[];
  readonly gaps: Float64Array;
  readonly up: Float64Array;
  /** W(all − B), by B. */
  readonly idle: Float64Array;
  readonly normalizer: number;
}

/** Putting a server's traffic for its rate in both W and Z scales all weights alike, and keeps W from overflowing at low load. */
function busyWeights(pool: Pool): BusyWeights {
  const { rates, classes } = pool;
  const masks = classes.map(({ servers }) => maskOf(servers));
  const traffic = classes.map((row) => row.traffic);
  const idle = sumMeeting(rates.length, masks, traffic);
  const touches = rates.map((_, k) => idle[1 << k]);
  const gaps = gapsOf(pool);
  const up = new Float64Array(gaps.length);
  return { touches, gaps, up, idle, normalizer: weighBusySets(touches, gaps, idle, up, idle) };
}

function means(pool: Pool): Means {
  const { touches, gaps, up, idle, normalizer } = busyWeights(pool);
  const logEmpty = Math.log(idle[0] / normalizer);
  const utilization = busyChances(touches.length, up, idle, normalizer);
  fillWaits(touches, gaps, up, idle, normalizer, up);
  return { logEmpty, delays: pool.classes.map(({ servers }) => up[maskOf(servers)]), utilization };
}

/** `layer` holds the weight of each busy set with q jobs in all: one in service at each of its servers, the rest waiting. */
function counts(pool: Pool, most: number): Float64Array {
  const { touches, gaps, up: layer, idle, normalizer } = busyWeights(pool);
  const capacity = new Float64Array(gaps.length);
  for (const [k, rate] of pool.rates.entries()) capacity[1 << k] = rate;
  sumSubsets(capacity);
  const confined = gaps.fill(0);
  for (const { traffic, servers } of pool.classes) confined[maskOf(servers)] += traffic;
  sumSubsets(confined);
  layer.fill(0)[0] = 1 / normalizer;
  const law = new Float64Array(most + 1);
  law[0] = idle[0] * layer[0];
  for (let q = 1; q <= most; q++) {
    for (let set = layer.length - 1; set > 0; set--) {
      let inflow = confined[set] * layer[set];
      for (let rest = set; rest !== 0; rest &= rest - 1) {
        const bit = rest & -rest;
        inflow += touches[31 - Math.clz32(bit)] * layer[set ^ bit];
      }
      layer[set] = inflow / capacity[set];
      law[q] += idle[set] * layer[set];
    }
    layer[0] = 0;
  }
  return law;
}
