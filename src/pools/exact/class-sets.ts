import type { Pool } from "../pool.js";
import { passDownFromAll, passUp, sumMeeting, sumSubsets } from "../subsets/subset-passes.js";
import { enumerationCost, type Means, type Plan, type TailTransform } from "./plan.js";

/**
 * Any pool of few classes, in O(I·2^I) whatever its servers. The set A of active classes has weight
 * π(A) = Σ_{i∈A} λ_i π(A−i) / (M(A) − Λ(A)) (Bonald, Comte, Shah and de Veciana, Theorem 2).
 */
export function planClassSets(pool: Pool): Plan {
  const size = pool.classes.length;
  return {
    method: "two passes over sets of active classes",
    means: { cost: enumerationCost(size, 6, 25) + 4 * size * pool.rates.length, run: () => means(pool) },
    tails: { cost: enumerationCost(size, 2 * size, 22), run: () => tails(pool) },
  };
}

function classGaps({ rates, classes }: Pool): { masks: number[]; gaps: Float64Array } {
  const masks = rates.map(() => 0);
  for (const [i, { servers }] of classes.entries()) for (const k of servers) masks[k] |= 1 << i;
  const gaps = sumMeeting(classes.length, masks, rates);
  for (const [i, { traffic }] of classes.entries()) {
    for (let set = 1 << i; set < gaps.length; set = (set + 1) | (1 << i)) gaps[set] -= traffic;
  }
  return { masks, gaps };
}

/** A class's response time is ∂ ln Z/∂λ_i, so one reverse pass gives them all. */
function means(pool: Pool): Means {
  const { masks, gaps } = classGaps(pool);
  const traffic = pool.classes.map((row) => row.traffic);
  const weights = new Float64Array(gaps.length);
  const slopes = new Float64Array(gaps.length).fill(1);
  passUp(traffic, gaps, weights);
  passDownFromAll(traffic, gaps, slopes);
  const derivatives = traffic.map((_, i) => {
    let total = 0;
    for (let bit = 1 << i, set = bit; set < gaps.length; set = (set + 1) | bit) {
      total += slopes[set] * (weights[set] + weights[set ^ bit]);
    }
    return total;
  });
  sumSubsets(weights);
  const all = weights.length - 1;
  return {
    logEmpty: -Math.log(weights[all]),
    delays: derivatives.map((slope) => slope / weights[all]),
    utilization: masks.map((mask) => 1 - weights[all ^ mask] / weights[all]),
  };
}

/**
 * E[exp(−sT_i)] is Z with λ_i − s for λ_i, over Z. So the tail's transform is the difference quotient of Z, and that
 * obeys the recursion of π over the sets that hold i, with gap + s for the gap and π(A) + π(A−i) as a source.
 */
function tails(pool: Pool): TailTransform {
  const { gaps } = classGaps(pool);
  const traffic = Float64Array.from(pool.classes, (row) => row.traffic);
  const [weights, slopeRe, slopeIm] = [0, 1, 2].map(() => new Float64Array(gaps.length));
  passUp(traffic, gaps, weights);
  const normalizer = weights.reduce((total, weight) => total + weight);
  return (re, im, outRe, outIm) => {
    for (let i = 0; i < traffic.length; i++) {
      outRe[i] = outIm[i] = 0;
      for (let own = 1 << i, set = own; set < gaps.length; set = (set + 1) | own) {
        let x = (weights[set] + weights[set ^ own]) / normalizer;
        let y = 0;
        for (let rest = set ^ own; rest !== 0; rest &= rest - 1) {
          const bit = rest & -rest;
          const rate = traffic[31 - Math.clz32(bit)];
          x += rate * slopeRe[set ^ bit];
          y += rate * slopeIm[set ^ bit];
        }
        const leave = gaps[set] + re;
        const scale = 1 / (leave * leave + im * im);
        outRe[i] += slopeRe[set] = (x * leave + y * im) * scale;
        outIm[i] += slopeIm[set] = (y * leave - x * im) * scale;
      }
    }
  };
}
