// The server sets of the standard topologies.
import { range } from "../../numeric/arrays.js";
import type { Random } from "../../numeric/random.js";

/** `count` runs of `degree` neighbours, starting `stride` apart and wrapping at `servers`. */
export function runs(servers: number, degree: number, count: number, stride = 1): number[][] {
  const offsets = range(degree);
  return range(count).map((i) => offsets.map((offset) => (i * stride + offset) % servers));
}

export function gridColumns(rows: number, columns: number): number[][] {
  return range(columns).map((column) => range(rows).map((row) => row * columns + column));
}

export function hypercubeEdges(dimensions: number): number[][] {
  const bits = range(dimensions).map((axis) => 2 ** axis);
  return range(2 ** dimensions).flatMap((k) => bits.filter((bit) => !(k & bit)).map((bit) => [k, k | bit]));
}

export function torusEdges(rows: number, columns: number): number[][] {
  // A side of one has no edge, and a side of two would wrap onto the edge that it already has.
  const hasNext = (position: number, side: number): boolean => side > 2 || position + 1 < side;
  return range(rows * columns).flatMap((k) => {
    const [row, column] = [Math.floor(k / columns), k % columns];
    const across = hasNext(column, columns) ? [[k, row * columns + ((column + 1) % columns)]] : [];
    return hasNext(row, rows) ? [...across, [k, ((row + 1) % rows) * columns + column]] : across;
  });
}

/** A random regular graph: a circulant one, mixed by swapping the ends of edge pairs, which keeps every degree. */
export function regularEdges(servers: number, neighbours: number, random: Random): number[][] {
  const edges = range(Math.floor(neighbours / 2)).flatMap((step) =>
    range(servers).map((k) => [k, (k + step + 1) % servers]),
  );
  if (neighbours % 2 === 1) for (let k = 0; k < servers / 2; k++) edges.push([k, k + servers / 2]);
  const key = (a: number, b: number): number => Math.min(a, b) * servers + Math.max(a, b);
  const present = new Set(edges.map(([a, b]) => key(a, b)));
  for (let swap = 0; swap < 10 * edges.length; swap++) {
    const [first, second] = [edges[random.below(edges.length)], edges[random.below(edges.length)]];
    if (random.below(2)) second.reverse();
    const [[a, b], [c, d]] = [first, second];
    if (first === second || a === d || c === b || present.has(key(a, d)) || present.has(key(c, b))) continue;
    present.delete(key(a, b));
    present.delete(key(c, d));
    present.add(key(a, d)).add(key(c, b));
    [first[1], second[1]] = [d, b];
  }
  return edges.map(([a, b]) => [Math.min(a, b), Math.max(a, b)]).sort((x, y) => x[0] - y[0] || x[1] - y[1]);
}
