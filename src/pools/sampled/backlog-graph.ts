import type { Pool } from "../pool.js";
import { type PackedLists, serversByClass, transpose } from "../structure/incidence.js";
import { KeySorter } from "./key-sorter.js";

/** In `others`, marks a class of more than three servers. The class follows it. */
export const WIDE = -1;

/** What the backlog chains on one stable pool share: its graph, packed, and scratch space. */
export class BacklogGraph {
  readonly rates: Float64Array;
  /** A search may change it between steps. */
  readonly traffic: Float64Array;
  readonly servers: PackedLists;
  readonly classes: PackedLists;
  /**
   * For each entry of `classes`, two of the class's other servers, so that a sweep reads memory in
   * order. A class with one other server repeats it, and a class with none repeats its own.
   */
  readonly others: Int32Array;
  readonly hasWide: boolean;
  readonly sorter: KeySorter;
  readonly heights: Float64Array;
  readonly masses: Float64Array;

  /** `waiting` asks for cancel-on-start, under which some traffic must touch every server. */
  constructor(
    pool: Pool,
    readonly waiting = false,
  ) {
    this.rates = Float64Array.from(pool.rates);
    this.traffic = Float64Array.from(pool.classes, ({ traffic }) => traffic);
    this.servers = serversByClass(pool);
    this.classes = transpose(this.servers, pool.rates.length);
    this.others = new Int32Array(2 * this.classes.items.length);
    this.fillPairs();
    this.hasWide = this.others.includes(WIDE);
    const { starts } = this.classes;
    const most = pool.rates.reduce((size, _, k) => Math.max(size, starts[k + 1] - starts[k] + 1), pool.rates.length);
    this.sorter = new KeySorter(most);
    this.heights = new Float64Array(most + 1);
    this.masses = new Float64Array(most + 1);
  }

  private fillPairs(): void {
    const { starts, items } = this.servers;
    const next = this.classes.starts.slice();
    for (let i = 0; i < this.traffic.length; i++) {
      const size = starts[i + 1] - starts[i];
      for (let j = 0; j < size; j++) {
        const pair = next[items[starts[i] + j]]++;
        this.others[2 * pair] = size > 3 ? WIDE : items[starts[i] + ((j + 1) % size)];
        this.others[2 * pair + 1] = size > 3 ? i : items[starts[i] + ((j + size - 1) % size)];
      }
    }
  }
}
