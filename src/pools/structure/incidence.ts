import type { Pool } from "../pool.js";

/** Lists packed into one array: list `i` is `items` from `starts[i]` up to `starts[i + 1]`. */
export interface PackedLists {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

export function pack(lists: readonly (readonly number[])[]): PackedLists {
  const starts = new Int32Array(lists.length + 1);
  for (let i = 0; i < lists.length; i++) starts[i + 1] = starts[i] + lists[i].length;
  const items = new Int32Array(starts[lists.length]);
  for (let i = 0, at = 0; i < lists.length; i++) for (const item of lists[i]) items[at++] = item;
  return { starts, items };
}

/** For each of `count` items, the lists that hold it, in rising order. */
export function transpose(lists: PackedLists, count: number): PackedLists {
  const starts = new Int32Array(count + 1);
  for (let at = 0; at < lists.items.length; at++) starts[lists.items[at] + 1]++;
  for (let k = 0; k < count; k++) starts[k + 1] += starts[k];
  const next = starts.slice();
  const items = new Int32Array(lists.items.length);
  for (let i = 0; i + 1 < lists.starts.length; i++) {
    for (let at = lists.starts[i]; at < lists.starts[i + 1]; at++) items[next[lists.items[at]]++] = i;
  }
  return { starts, items };
}

export function serversByClass({ classes }: Pool): PackedLists {
  return pack(classes.map(({ servers }) => servers));
}

/** The number of pairs of a class and one of its servers. */
export function pairCount({ classes }: Pool): number {
  return classes.reduce((total, { servers }) => total + servers.length, 0);
}

/** The root of an item in a union–find forest, halving the path on the way. */
export function findSet(parents: Int32Array, item: number): number {
  let at = item;
  while (parents[at] !== at) {
    parents[at] = parents[parents[at]];
    at = parents[at];
  }
  return at;
}
