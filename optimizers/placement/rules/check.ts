// The last word on a design. It binds the rules afresh and shares no state with a search, so that a mistake in a
// search's bookkeeping cannot pass unseen.
import { standingOf } from "../../../src/systems/standing.js";
import type { Placement, PlacementProblem } from "../problem.js";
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
      for (const system of facts.systems()) greatest = Math.max(greatest, standingOf(system).load);
      return greatest;
    },
  };
  return constraintsOf(problem).flatMap(({ key, label, broken }) => {
    const detail = broken(placement, facts);
    return detail === undefined ? [] : [{ key, ...(label && { label }), detail }];
  });
}

export function describeBreaches(breaches: readonly Breach[]): string {
  return breaches.map(({ key, label = key, detail }) => `${label} (${detail})`).join("; ");
}
