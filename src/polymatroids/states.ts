import { formatCount, formatNumber } from "../text.js";

/** A state takes 20 bytes, so this is about 400 MB. It admits 24 classes of one member. */
export const MAX_POLYMATROID_STATES = 20_000_000;

/** The number of states. A state says how many members of each class are active. */
export function countStates(counts: readonly number[]): number {
  return counts.reduce((states, count) => states * (count + 1), 1);
}

export function describeStates(counts: readonly number[]): string {
  const states = countStates(counts);
  if (states < 1e12) return formatCount(states);
  if (Number.isFinite(states)) return formatNumber(states);
  return `about 1e${Math.round(counts.reduce((digits, count) => digits + Math.log10(count + 1), 0))}`;
}

/** How far apart two states lie that differ by one member of each class. The first class varies fastest. */
export function stridesOf(counts: readonly number[]): Int32Array {
  const strides = new Int32Array(counts.length);
  for (let k = 0, stride = 1; k < counts.length; stride *= counts[k++] + 1) strides[k] = stride;
  return strides;
}

/** Walks the states in order, up or down, and keeps the traffic of the active members. */
export class StateCursor {
  /** The active members of each class. */
  readonly active: Int32Array;
  /** `tails[k]` is the active traffic of classes k and later. A running total would drift over millions of steps. */
  readonly tails: Float64Array;
  private readonly counts: Int32Array;
  private readonly traffic: Float64Array;

  constructor(counts: readonly number[], traffic: readonly number[], start: "empty" | "full") {
    this.counts = Int32Array.from(counts);
    this.traffic = Float64Array.from(traffic);
    this.active = start === "full" ? Int32Array.from(counts) : new Int32Array(counts.length);
    this.tails = new Float64Array(counts.length + 1);
    this.refresh(counts.length - 1);
  }

  /** Moves to the next state, which must exist. */
  up(): void {
    let k = 0;
    for (; this.active[k] === this.counts[k]; k++) this.active[k] = 0;
    this.active[k]++;
    this.refresh(k);
  }

  /** Moves to the previous state, which must exist. */
  down(): void {
    let k = 0;
    for (; this.active[k] === 0; k++) this.active[k] = this.counts[k];
    this.active[k]--;
    this.refresh(k);
  }

  private refresh(from: number): void {
    for (let k = from; k >= 0; k--) this.tails[k] = this.tails[k + 1] + this.active[k] * this.traffic[k];
  }
}

/** h(a): the most rate that a[k] members of each class k can get together. It must not keep or change its argument. */
export type CardinalityRank = (active: readonly number[]) => number;

/** The rank of every state, in order. */
export function tabulateRank(counts: readonly number[], rank: CardinalityRank): Float64Array {
  const table = new Float64Array(countStates(counts));
  const active = counts.map(() => 0);
  for (let state = 0; state < table.length; state++) {
    table[state] = rank(active);
    let k = 0;
    for (; k < counts.length && active[k] === counts[k]; k++) active[k] = 0;
    if (k < counts.length) active[k]++;
  }
  return table;
}
