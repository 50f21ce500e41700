import { type AnyPool, isRandomPool, type Pool } from "../pool.js";
import { planArcs } from "./arcs.js";
import { planClassSets } from "./class-sets.js";
import { planComplete } from "./complete.js";
import { planGrid } from "./grid.js";
import { planIdleSets } from "./idle-sets.js";
import { planNested } from "./nested.js";
import type { Plan } from "./plan.js";
import { planRandom } from "./random-groups.js";
import { findRuns } from "./runs.js";
import { planServerSets } from "./server-sets.js";
import { planUniformRuns } from "./uniform-runs.js";

/** Up to this many servers, enumerating their sets is quicker than looking for a line or ring. */
const FEW_SERVERS = 8;

/**
 * The exact methods that apply to a connected pool with no twin classes, each with its costs. `waiting` asks for
 * cancel-on-start. A new method is one more entry here.
 */
export function exactPlans(pool: AnyPool, waiting: boolean): Plan[] {
  if (isRandomPool(pool)) return [planRandom(pool, waiting)];
  if (waiting) return [planIdleSets(pool), planComplete(pool, true) ?? []].flat();
  // Nothing beats the product formula.
  const nested = planNested(pool);
  if (nested) return [nested];
  const structured =
    pool.rates.length > FEW_SERVERS ? [planComplete(pool, false), planGrid(pool), ...planRuns(pool)] : [];
  return [planServerSets(pool), planClassSets(pool), ...structured].filter((plan) => plan !== undefined);
}

function planRuns(pool: Pool): (Plan | undefined)[] {
  const runs = findRuns(pool);
  return runs ? [planUniformRuns(runs), planArcs(runs)] : [];
}

/** The cheapest of some offers, if any can run. */
export function cheapest<Offer extends { readonly cost: number }>(
  offers: readonly (Offer | undefined)[],
): Offer | undefined {
  let best: Offer | undefined;
  for (const offer of offers) if (offer && offer.cost < (best?.cost ?? Number.POSITIVE_INFINITY)) best = offer;
  return best;
}
