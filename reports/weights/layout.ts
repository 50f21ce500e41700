import { largest, range, smallest, sum } from "../../src/numeric/arrays.js";

export interface Position {
  readonly x: number;
  readonly y: number;
}

const SWEEPS = 200;

/** Positions from −1 to 1. Rings, paths and dense graphs read best on a circle, and others with edges of like length. */
export function layOut(count: number, edges: readonly { readonly from: number; readonly to: number }[]): Position[] {
  const angle = (k: number): number => (2 * Math.PI * k) / count;
  const places = range(count).map((k) => ({ x: Math.sin(angle(k)), y: Math.cos(angle(k)) }));
  const isChain = edges.every(({ from, to }) => [1, count - 1].includes(Math.abs(from - to)));
  if (isChain || edges.length > 0.2 * count * (count - 1)) return places;

  // Stress majorization: each node moves to where the others, weighted by nearness, would put it.
  const hops = hopCounts(count, edges);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const [a, here] of places.entries()) {
      const pulls = places.map((there, b) => {
        const stretch = hops[a][b] / (Math.hypot(here.x - there.x, here.y - there.y) || 1);
        const weight = a === b ? 0 : hops[a][b] ** -2;
        return { weight, x: there.x + stretch * (here.x - there.x), y: there.y + stretch * (here.y - there.y) };
      });
      const total = sum(pulls.map(({ weight }) => weight));
      here.x = sum(pulls.map(({ weight, x }) => weight * x)) / total;
      here.y = sum(pulls.map(({ weight, y }) => weight * y)) / total;
    }
  }
  const [xs, ys] = [fitted(places.map(({ x }) => x)), fitted(places.map(({ y }) => y))];
  return xs.map((x, k) => ({ x, y: ys[k] }));
}

/** Floyd and Warshall's distances. Nodes with no path between them lie just beyond the farthest that have one. */
function hopCounts(count: number, edges: readonly { readonly from: number; readonly to: number }[]): number[][] {
  const hops = range(count).map((a) => range(count).map((b) => (a === b ? 0 : Number.POSITIVE_INFINITY)));
  for (const { from, to } of edges) [hops[from][to], hops[to][from]] = [1, 1];
  for (const via of range(count)) {
    for (const row of hops) for (const b of range(count)) row[b] = Math.min(row[b], row[via] + hops[via][b]);
  }
  const beyond = largest(hops.flat().filter(Number.isFinite)) + 1;
  return hops.map((row) => row.map((distance) => Math.min(distance, beyond)));
}

function fitted(values: readonly number[]): number[] {
  const [low, high] = [smallest(values), largest(values)];
  return values.map((value) => (2 * value - low - high) / Math.max(high - low, 1));
}
