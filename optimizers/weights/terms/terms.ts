import { sum } from "../../../src/numeric/arrays.js";
import type { Demand } from "../problem.js";

/** The figures of one profile whose greatest is its objective: one, or one a job. */
export interface Reading {
  readonly values: Float64Array;
  /** The derivatives of Σ_i weights[i]·values[i] in the shares. Call it before the next reading. */
  gradient(weights: ArrayLike<number>): Float64Array;
}

/** Null where the profile is unstable. */
export type Terms = (demand: Demand, shares: Float64Array) => Reading | null;

/** A formula to search on. */
export interface Guide {
  /** The work of one reading with its gradient, in inner-loop steps. */
  readonly cost: number;
  /** Whether it is the objective itself, and not an approximation. */
  readonly exact: boolean;
  /** Whether every local minimum is the least, so that one descent will do. */
  readonly unimodal?: boolean;
  /** Whether its gradient has too few digits for second derivatives. */
  readonly rough?: boolean;
  build(): Terms;
}

export function single(value: number, gradient: () => Float64Array): Reading {
  return { values: Float64Array.of(value), gradient: (weights) => gradient().map((slope) => slope * weights[0]) };
}

/** The part of a job's requests that are writes. One with no requests is judged by its reads. */
export function writtenPart({ reads, writes }: Demand, job: number): number {
  return writes[job] > 0 ? writes[job] / (reads[job] + writes[job]) : 0;
}

/** Each job's part of all requests. */
export function arrivalParts({ reads, writes }: Demand): Float64Array {
  const total = sum(reads) + sum(writes);
  return reads.map((rate, j) => (rate + writes[j]) / total);
}

/** The mean over all requests, from each job's own. */
export function overallMean(byJob: Terms): Terms {
  return (demand, shares) => {
    const [reading, parts] = [byJob(demand, shares), arrivalParts(demand)];
    return reading && single(sum(reading.values.map((time, j) => time * parts[j])), () => reading.gradient(parts));
  };
}
