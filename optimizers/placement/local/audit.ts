import { sum } from "../../../src/numeric/arrays.js";
import { brokenRules, describeBreaches } from "../rules/check.js";
import type { Cost } from "./cost.js";
import { Layout } from "./layout.js";

/** Throws if anything that a layout or a cost has kept up step by step differs from what it is from scratch. */
export function audit(layout: Layout, cost: Cost): void {
  const { space, sets } = layout;
  const fresh = new Layout(space, sets);
  const figures: Record<string, readonly [number, number] | undefined> = {
    cost: cost.audit?.(),
    excess: [layout.excess, fresh.excess],
    moves: [layout.moves, fresh.moves],
    movedSize: [layout.movedSize, fresh.movedSize],
    flips: [layout.flips, fresh.flips],
    copies: [sum(layout.held.map((jobs, k) => jobs.filter((j) => sets[j].includes(k)).length)), sets.flat().length],
  };
  for (const [name, [kept, afresh] = [0, 0]] of Object.entries(figures)) {
    if (kept === afresh || Math.abs(kept - afresh) <= 1e-7 * Math.abs(afresh) + 1e-10) continue;
    throw new Error(`The search has ${kept} for its ${name}, but from scratch it is ${afresh}.`);
  }
  const keys = (test: (constraint: (typeof space.constraints)[number]) => unknown): string[] =>
    space.constraints.filter(test).map(({ key }) => key);
  const [tallied, onTraffic] = [keys(({ tally }) => tally), keys(({ loadCap, losses }) => loadCap ?? losses)];
  const broken = brokenRules(space.problem, sets).filter(({ key }) => !onTraffic.includes(key));
  if (broken.every(({ key }) => tallied.includes(key)) && broken.length > 0 === layout.excess > 0) return;
  throw new Error(
    `The search has an excess of ${layout.excess}, but the check finds: ${describeBreaches(broken) || "nothing"}.`,
  );
}
