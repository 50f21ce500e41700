import { smallest } from "../../src/numeric/arrays.js";
import { compileLaw } from "../../src/simulation/service-law.js";
import type { Space } from "./space.js";

/** What decides whether a formula holds for every placement of a problem. */
export interface Sizes {
  readonly exponential: boolean;
  /** Whether all sizes are exponential with one mean, and the least mean of any. */
  readonly oneMean: boolean;
  readonly work: number;
  readonly singleWorkers: boolean;
  readonly hasWrites: boolean;
  /** Whether a write may go on from one copy to another. */
  readonly chained: boolean;
}

export function sizesOf({ problem: { jobs, servers, service }, typical, open }: Space): Sizes {
  const works = new Set<number>();
  for (const [j, { work, writeWork }] of jobs.entries()) {
    if (typical.reads[j] > 0) works.add(work);
    if (typical.writes[j] > 0) works.add(writeWork);
  }
  const exponential = compileLaw(service).kind === "exponential";
  return {
    exponential,
    oneMean: exponential && works.size <= 1,
    work: smallest([...works]),
    singleWorkers: open.every((k) => servers[k].workers === 1),
    hasWrites: typical.hasWrites,
    chained: jobs.some(({ maxReplicas }, j) => maxReplicas > 1 && typical.writes[j] > 0),
  };
}
