// The last word on a design. It binds the rules afresh and shares no state with a search, so that a mistake in a
// search's bookkeeping cannot pass unseen.

import { traitsOf } from "../../../src/policies/index.js";
import { standingOf } from "../../../src/systems/standing.js";
import { type Demand, hasDown, isLarge, type Placement, type PlacementProblem } from "../problem.js";
import { systemOf } from "../system.js";
import { constraintsOf } from "./index.js";
import type { Facts } from "./rule.js";

export interface Breach {
  readonly key: string;
  readonly label?: string;
  /** One case of it. */
  readonly detail: string;
}

/** Empty for a valid design. Traffic is judged only if every job has a server. */
export function brokenRules(problem: PlacementProblem, placement: Placement): Breach[] {
  const placed = placement.every((set) => set.length > 0);
  let greatest: number | undefined;
  const facts: Facts = {
    *systems() {
      for (const demand of placed ? problem.demands : []) yield systemOf(problem, placement, demand);
    },
    load() {
      if (greatest !== undefined) return greatest;
      greatest = 0;
      const { share } = traitsOf(problem.policy);
      if (share && isLarge(problem) && placed && !hasDown(problem))
        for (const demand of problem.demands) greatest = Math.max(greatest, busiest(problem, placement, demand, share));
      else for (const system of facts.systems()) greatest = Math.max(greatest, standingOf(system).load);
      return greatest;
    },
  };
  return constraintsOf(problem).flatMap(({ key, label, broken }) => {
    const detail = broken(placement, facts);
    return detail === undefined ? [] : [{ key, ...(label && { label }), detail }];
  });
}

/** The greatest load under a fixed split, without the objects of a system, which are most of a large check's time. */
function busiest(
  { jobs, servers }: PlacementProblem,
  placement: Placement,
  { reads, writes }: Demand,
  share: (slot: number, copies: number) => number,
): number {
  const traffic = new Float64Array(servers.length);
  for (let j = 0; j < jobs.length; j++) {
    const set = placement[j];
    for (let slot = 0; slot < set.length; slot++)
      traffic[set[slot]] += reads[j] * jobs[j].work * share(slot, set.length) + writes[j] * jobs[j].writeWork;
  }
  return servers.reduce((most, { rate }, k) => Math.max(most, traffic[k] / rate), 0);
}

export function describeBreaches(breaches: readonly Breach[]): string {
  return breaches.map(({ key, label = key, detail }) => `${label} (${detail})`).join("; ");
}
