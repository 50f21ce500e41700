import { LimitError } from "../../errors.js";
import { over, times } from "../../numeric/complex.js";
import { formatCount } from "../../text.js";
import type { RateProfile } from "../rate-profile.js";
import { capacityOf, type Ring } from "../ring.js";
import type { RingSolution } from "../tilted-law.js";
import { type Integrands, integrateRound } from "./contour.js";
import { listMixedLeads } from "./mixed-leads.js";
import { MEAN_SUM, tiltRing } from "./tilted-ring.js";
import { pointAt, RingTransform } from "./transform.js";

/** In steps of Horner's rule: a few seconds. */
const MOST_WORK = 1.5e9;
const MOST_NODES = 300_000;
/** The transforms drop their smallest terms, so a sum must stay well above those. */
const SMALLEST_SUM = 1e-250;

export interface UnequalSolution extends RingSolution {
  /** In the order of the ring's groups. */
  meanLeads(): number[];
}

/** T and B of servers of unequal speeds that settle, from the product of their transforms (see docs/models/pulling.md). */
export function solveUnequal(ring: Ring, profile: RateProfile): UnequalSolution {
  const tilted = tiltRing(ring, profile);
  const transform = new RingTransform(tilted);
  const rates = [profile.behind, ...profile.steps, profile.ahead];
  const rises = rates.some((rate, i) => rate > rates[i - 1]);
  const integrands: Integrands = {
    at(u) {
      const point = pointAt(u);
      const { product, lead, side } = transform.at(point);
      return {
        values: [product, over(product, point.z), times(product, side)],
        downhill: { re: MEAN_SUM - lead.re, im: lead.im },
      };
    },
    scale: 1 / tilted.deviation,
    // Only a rate that rises can give a law several peaks, and so its transform a narrow one away from z = 1.
    longestStep: rises ? 16 / (rates.length * Math.sqrt(ring.servers)) : Number.POSITIVE_INFINITY,
    mostNodes: Math.min(MOST_NODES, MOST_WORK / transform.cost),
  };
  const affordable = (15 * Math.PI) / integrands.longestStep < integrands.mostNodes;
  const found = affordable && integrateRound(integrands);
  if (!found || Math.min(...found.means) < SMALLEST_SUM) {
    throw new LimitError(
      `With these rates, the leads of ${formatCount(ring.servers)} unequal servers cannot be computed to eight digits.`,
      'Let no rate rise with the lead, use fewer rates or distinct speeds, or run "simulate".',
      ["strategy"],
    );
  }
  const [level, oneAhead, moment] = found.means;
  // Rounding must not lift T past what the slowest server allows.
  const most = rises ? Number.POSITIVE_INFINITY : capacityOf(ring, profile.behind);
  return {
    throughput: Math.min(most, (ring.servers * tilted.tilt * oneAhead) / level),
    balance: moment / level,
    leadLaw: () => listMixedLeads(tilted, transform, level),
    meanLeads() {
      const leads = transform.factors.map(() => 0);
      for (const { u, weight } of found.nodes) {
        const { re, im } = times(weight, transform.at(pointAt(u)).product);
        if (re === 0 && im === 0) continue;
        for (const [i, { leadRe, leadIm }] of transform.factors.entries()) leads[i] += re * leadIm + im * leadRe;
      }
      return leads.map((lead) => lead / level);
    },
  };
}
