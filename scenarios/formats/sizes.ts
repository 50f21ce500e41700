import { groupBy, sum } from "../../src/numeric/arrays.js";
import type { JobEntry } from "../pool/schema.js";

/** Gives each job with no size the mean of its group, or else 0, and returns their names. */
export function fillSizes(jobs: readonly JobEntry[]): string[] {
  const missing = jobs.filter(({ size }) => size === undefined);
  const known = groupBy(missing.length > 0 ? jobs.filter(({ size }) => size !== undefined) : [], ({ group }) => group);
  const means = new Map([...known].map(([group, own]) => [group, sum(own.map(({ size = 0 }) => size)) / own.length]));
  for (const job of missing) job.size = Math.round(means.get(job.group) ?? 0);
  return missing.map(({ name }) => name);
}

/** The size of the jobs on each server. */
export function sizesHeld(jobs: readonly Pick<JobEntry, "servers" | "size">[]): Map<string, number> {
  const held = new Map<string, number>();
  for (const { servers = [], size = 0 } of jobs)
    for (const name of servers) held.set(name, (held.get(name) ?? 0) + size);
  return held;
}
