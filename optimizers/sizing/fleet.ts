import { groupBy, sum } from "../../src/numeric/arrays.js";

/** Alike servers, of which a fleet has some number. */
export interface ServerType {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly cost: number;
  /** The same for types that differ only in name and zone. */
  readonly model: string;
}

/** How many of each type. */
export type Fleet = readonly number[];

export function costOf(types: readonly ServerType[], fleet: Fleet): number {
  // Rounding makes equal costs compare as equal.
  return Number(sum(fleet.map((count, t) => count * types[t].cost)).toPrecision(12));
}

export function largestFleet(types: readonly ServerType[]): Fleet {
  return types.map(({ max }) => max);
}

export function isWithin(fleet: Fleet, other: Fleet): boolean {
  return fleet.every((count, t) => count <= other[t]);
}

/** The types of each model. */
export function twinsOf(types: readonly ServerType[]): number[][] {
  return [...groupBy(types.keys(), (t) => types[t].model).values()];
}

/** A fleet of the same cost, in which the servers of each model lie as evenly over its types as their ranges allow. */
export function evenedOut(types: readonly ServerType[], fleet: Fleet): Fleet {
  const even = types.map(({ min }) => min);
  let turn = 0;
  for (const twins of twinsOf(types)) {
    // The odd servers of different models go to different zones.
    for (let left = sum(twins.map((t) => fleet[t] - even[t])); left > 0; left--, turn++) {
      const inTurn = twins.map((_, i) => twins[(i + turn) % twins.length]).filter((t) => even[t] < types[t].max);
      even[inTurn.reduce((least, t) => (even[t] < even[least] ? t : least))]++;
    }
  }
  return even;
}

/** Halves are rounded down and up in turn. */
export function halfway(one: Fleet, other: Fleet): Fleet {
  let odd = 0;
  return one.map((count, t) => {
    const both = count + other[t];
    return both % 2 === 0 ? both / 2 : (both - 1) / 2 + (odd++ % 2);
  });
}
