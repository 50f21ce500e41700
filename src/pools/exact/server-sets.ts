import type { Pool } from "../pool.js";
import { fillGaps, maskOf, passDown, passUp, sumSupersets } from "../subsets/subset-passes.js";
import { enumerationCost, type Means, type Plan, type TailTransform } from "./plan.js";

/** Any pool of few servers, in O(K·2^K) whatever its classes (Bonald, Comte and Mathieu, Theorems 1 and 2). */
export function planServerSets(pool: Pool): Plan {
  const size = pool.rates.length;
  return {
    method: "two passes over server sets",
    means: { cost: enumerationCost(size, 3), run: () => means(pool) },
    tails: { cost: enumerationCost(size, 3, 24), run: () => tails(pool) },
  };
}

export function gapsOf(pool: Pool): Float64Array {
  const gaps = new Float64Array(2 ** pool.rates.length);
  fillGaps(pool, gaps);
  return gaps;
}

/** Turns U(S) into each class's mean time in the sets that hold all of its servers. It overwrites `down`. */
export function timesWithin({ classes }: Pool, up: Float64Array, down: Float64Array, normalizer: number): number[] {
  const scale = 1 / normalizer;
  for (let set = 0; set < up.length; set++) down[set] *= up[set] * scale;
  sumSupersets(down);
  return classes.map(({ servers }) => down[maskOf(servers)]);
}

function means(pool: Pool): Means {
  const gaps = gapsOf(pool);
  const up = new Float64Array(gaps.length);
  const all = up.length - 1;
  passUp(pool.rates, gaps, up);
  passDown(pool.rates, gaps, gaps);
  return {
    logEmpty: -Math.log(up[all]),
    delays: timesWithin(pool, up, gaps, up[all]),
    utilization: pool.rates.map((_, k) => 1 - up[all ^ (1 << k)] / up[all]),
  };
}

/** The pass down with gap(S) + s in place of gap(S) transforms the chance of being in S at time t. */
function tails(pool: Pool): TailTransform {
  const rates = Float64Array.from(pool.rates);
  const gaps = gapsOf(pool);
  const [up, downRe, downIm] = [0, 1, 2].map(() => new Float64Array(gaps.length));
  const all = up.length - 1;
  passUp(rates, gaps, up);
  return (re, im, outRe, outIm) => {
    for (let set = all; set > 0; set--) {
      let x = set === all ? 1 : 0;
      let y = 0;
      for (let rest = all ^ set; rest !== 0; rest &= rest - 1) {
        const bit = rest & -rest;
        const rate = rates[31 - Math.clz32(bit)];
        x += rate * downRe[set | bit];
        y += rate * downIm[set | bit];
      }
      const leave = gaps[set] + re;
      const scale = 1 / (leave * leave + im * im);
      downRe[set] = x * (leave * scale) + y * (im * scale);
      downIm[set] = y * (leave * scale) - x * (im * scale);
    }
    downRe[0] = downIm[0] = 0;
    outRe.set(timesWithin(pool, up, downRe, up[all]));
    outIm.set(timesWithin(pool, up, downIm, up[all]));
  };
}
