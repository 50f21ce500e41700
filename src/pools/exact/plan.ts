// What an exact method offers for one connected, stable pool. Costs are in inner-loop steps: about 1e9 a second.

export interface Work<Value> {
  /** Infinite past the method's limit on memory. */
  readonly cost: number;
  run(): Value;
}

export interface Means {
  /** ln ψ. */
  readonly logEmpty: number;
  /** Each class's mean response time, or under cancel-on-start its mean wait. Null if only their total is known. */
  readonly delays: ArrayLike<number> | null;
  /** Σ λ_i × delay_i, where `delays` is null. */
  readonly delayed?: number;
  readonly utilization: ArrayLike<number>;
}

/** Writes, for each class, the Laplace transform of P(response time > t) at the point re + i·im. */
export type TailTransform = (re: number, im: number, outRe: Float64Array, outIm: Float64Array) => void;

export interface Plan {
  /** A name for people to read. */
  readonly method: string;
  /** `spare` is the work that may go into figures by class, where those cost more than the overall ones. */
  readonly means: { readonly cost: number; run(spare: number): Means };
  /** The cost is that of one point. */
  readonly tails?: Work<TailTransform>;
  /** P(Q = 0) to P(Q = most). */
  readonly counts?: (most: number) => Work<Float64Array>;
}

/** The most servers, or classes, whose sets are enumerated: two arrays of 2^26 doubles take 1 GB. */
export const MOST_ENUMERATED = 26;

/** `perStep` for each of the n·2^n steps of a pass over the sets of n items. */
export function enumerationCost(items: number, perStep: number, most = MOST_ENUMERATED): number {
  return items > most ? Number.POSITIVE_INFINITY : perStep * items * 2 ** items;
}

export function allEqual(values: readonly number[]): boolean {
  return values.every((value) => value === values[0]);
}
