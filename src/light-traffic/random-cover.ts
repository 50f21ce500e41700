import { largest, normalize, sum } from "../numeric/arrays.js";
import type { JobType, RandomPool } from "../pools/pool.js";

/** For each group, one more than the most servers that `order` jobs can cover. */
function sidesOf({ groups, types }: RandomPool, order: number): number[] {
  const draws = (g: number): number[] => types.map(({ degree }) => (typeof degree === "number" ? degree : degree[g]));
  return groups.map(({ count }, g) => 1 + Math.min(count, order * largest(draws(g))));
}

export function randomCoverCost(pool: RandomPool, order: number): number {
  const draws = sum(pool.types.map(({ degree }) => 1 + sum([degree].flat())));
  return sidesOf(pool, order).reduce((states, side) => states * side, (100 + 6 * order * draws) * pool.groups.length);
}

/**
 * α_q/α_{q−1} of a random pool. Only the number of covered servers in each group matters, and a job's servers can
 * be drawn one by one: each is either new, or covered but not yet drawn by this job.
 */
export function randomCoverRatios(pool: RandomPool, order: number): number[] {
  const { groups, types } = pool;
  const sides = sidesOf(pool, order);
  const strides = [1];
  for (const [g, side] of sides.entries()) strides.push(strides[g] * side);
  let x = new Float64Array(strides[groups.length]).fill(1, 0, 1);
  const covered = sides.map((side, g) => Int32Array.from(x, (_, state) => Math.floor(state / strides[g]) % side));
  const meanRate = sum(groups.map(({ count, rate }) => count * rate)) / sum(groups.map(({ count }) => count));
  const capacity = x.map((_, state) => sum(groups.map(({ rate }, g) => (rate / meanRate) * covered[g][state])));

  const draw = (law: Float64Array, from: readonly number[], degree: number): void => {
    const servers = sum(from.map((g) => groups[g].count));
    for (let drawn = 0; drawn < degree; drawn++) {
      for (let state = law.length - 1; state >= 0; state--) {
        let total = -drawn * law[state];
        for (const g of from) {
          const count = covered[g][state];
          total += count * law[state];
          if (count > 0) total += (groups[g].count - count + 1) * law[state - strides[g]];
        }
        law[state] = total / (servers - drawn);
      }
    }
  };
  const afterJob = ({ degree }: JobType): Float64Array => {
    const law = x.slice();
    if (typeof degree === "number") draw(law, [...groups.keys()], degree);
    else for (const [g, draws] of degree.entries()) draw(law, [g], draws);
    return law;
  };

  const traffic = sum(types.map((type) => type.traffic));
  const ratios: number[] = [];
  while (ratios.length < order) {
    const next = new Float64Array(x.length);
    for (const type of types) {
      const law = afterJob(type);
      for (let state = 1; state < x.length; state++)
        next[state] += (type.traffic / traffic) * (law[state] / capacity[state]);
    }
    ratios.push(normalize(next));
    x = next;
  }
  return ratios;
}
