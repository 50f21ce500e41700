import { sum } from "../numeric/arrays.js";
import type { Random } from "../numeric/random.js";

/** Walker's alias table, as plain data that can be sent to a worker. A draw takes constant time. */
export interface AliasTable {
  readonly keep: Float64Array;
  readonly alias: Int32Array;
}

/** Vose's construction. Weights are 0 or more, with a sum above 0. */
export function aliasTable(weights: readonly number[]): AliasTable {
  const total = sum(weights);
  const keep = Float64Array.from(weights, (weight) => (weight / total) * weights.length);
  const alias = Int32Array.from(weights, (_, i) => i);
  const small: number[] = [];
  const large: number[] = [];
  for (const [i, height] of keep.entries()) (height < 1 ? small : large).push(i);
  while (small.length > 0 && large.length > 0) {
    const short = small.pop() as number;
    const tall = large[large.length - 1];
    alias[short] = tall;
    keep[tall] -= 1 - keep[short];
    if (keep[tall] < 1) small.push(large.pop() as number);
  }
  return { keep, alias };
}

export function drawIndex({ keep, alias }: AliasTable, random: Random): number {
  if (keep.length === 1) return 0;
  const point = random.uniform() * keep.length;
  const column = point | 0;
  return point - column < keep[column] ? column : alias[column];
}
