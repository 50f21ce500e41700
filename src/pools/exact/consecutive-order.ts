import { range } from "../../numeric/arrays.js";
import { type PackedLists, pack, transpose } from "../structure/incidence.js";

/** Items that no set has yet told apart, in a doubly linked order. */
interface Cell {
  size: number;
  before?: Cell;
  after?: Cell;
  /** How many items of the set in hand it holds. */
  hits: number;
  /** Where those items go when it splits. */
  part?: Cell;
}

/**
 * An order of `count` items in which every set is a run, if there is one (the consecutive-ones problem).
 * Sets that overlap fix one another's places, so each family of them is laid out by refining an ordered partition.
 * Families are taken largest set first, which puts each inside a single cell of the earlier ones.
 */
export function consecutiveOrder(sets: readonly (readonly number[])[], count: number): number[] | undefined {
  const layout = new Layout(sets, count);
  for (const i of range(sets.length).sort((a, b) => sets[b].length - sets[a].length)) {
    if (!layout.placeFamily(i)) return undefined;
  }
  return layout.order();
}

class Layout {
  private readonly cellOf: Cell[];
  private readonly holders: PackedLists;
  /** Whether each set is placed or queued. */
  private readonly taken: Uint8Array;
  private queue: number[] = [];
  /** The family in hand lies from `first` to `last`, just after `rest`, the remainder of its cell. */
  private rest: Cell = { size: 0, hits: 0 };
  private first = this.rest;
  private last = this.rest;

  constructor(
    private readonly sets: readonly (readonly number[])[],
    count: number,
  ) {
    this.cellOf = new Array(count).fill({ size: count, hits: 0 });
    this.holders = transpose(pack(sets), count);
    this.taken = new Uint8Array(sets.length);
  }

  placeFamily(leader: number): boolean {
    if (this.taken[leader]) return true;
    this.taken[leader] = 1;
    this.queue = [];
    this.rest = this.cellOf[this.sets[leader][0]];
    this.first = this.last = this.rest.part = insertBeside(this.rest, "after");
    this.move(this.sets[leader], [this.rest]);
    for (const i of this.queue) if (!this.place(i)) return false;
    return true;
  }

  order(): number[] {
    const ranks = new Map<Cell, number>();
    let cell: Cell | undefined = this.cellOf[0];
    while (cell.before) cell = cell.before;
    for (; cell; cell = cell.after) ranks.set(cell, ranks.size);
    const rankOf = this.cellOf.map((held) => ranks.get(held) ?? 0);
    return range(rankOf.length).sort((a, b) => rankOf[a] - rankOf[b]);
  }

  /** Makes a set a run of whole cells, unless it lies within one and so belongs to a later family. */
  private place(i: number): boolean {
    const { rest } = this;
    const touched: Cell[] = [];
    for (const item of this.sets[i]) if (this.cellOf[item].hits++ === 0) touched.push(this.cellOf[item]);
    if (touched.length === 1) {
      touched[0].hits = this.taken[i] = 0;
      return true;
    }
    const inner = touched.filter((cell) => cell !== rest);
    let [left, right, span] = [inner[0], inner[0], 1];
    for (; left !== this.first && left.before?.hits; span++) left = left.before;
    for (; right !== this.last && right.after?.hits; span++) right = right.after;
    const full = (cell: Cell): boolean => cell.hits === cell.size;
    if (span < inner.length || inner.some((cell) => cell !== left && cell !== right && !full(cell))) return false;

    // New items go to an end of the family that the set reaches.
    let side: "before" | "after" | undefined;
    if (rest.hits > 0) {
      if (right === this.last && (left === right || full(right))) side = "after";
      else if (left === this.first && (left === right || full(left))) side = "before";
      else return false;
    }
    if (side !== "before" && !full(left)) this.split(left, "after");
    if (side !== "after" && !full(right)) this.split(right, "before");
    if (side === "after") this.last = rest.part = insertBeside(this.last, side);
    if (side === "before") this.first = rest.part = insertBeside(this.first, side);
    this.move(this.sets[i], touched);
    return true;
  }

  private split(cell: Cell, side: "before" | "after"): void {
    cell.part = insertBeside(cell, side);
    if (side === "after" && cell === this.last) this.last = cell.part;
    if (side === "before" && cell === this.first) this.first = cell.part;
  }

  /** Moves a set's items out of the cells that split, and queues the sets that may now span two cells. */
  private move(items: readonly number[], touched: readonly Cell[]): void {
    const { starts, items: holders } = this.holders;
    for (const item of items) {
      const cell = this.cellOf[item];
      if (!cell.part) continue;
      cell.size--;
      cell.part.size++;
      this.cellOf[item] = cell.part;
      for (let at = starts[item]; at < starts[item + 1]; at++) {
        if (!this.taken[holders[at]]) this.queue.push(holders[at]);
        this.taken[holders[at]] = 1;
      }
    }
    for (const cell of touched) [cell.hits, cell.part] = [0, undefined];
  }
}

function insertBeside(cell: Cell, side: "before" | "after"): Cell {
  const [before, after] = side === "after" ? [cell, cell.after] : [cell.before, cell];
  const added: Cell = { size: 0, hits: 0, before, after };
  if (before) before.after = added;
  if (after) after.before = added;
  return added;
}
