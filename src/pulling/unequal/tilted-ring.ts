import { LimitError } from "../../errors.js";
import { sum } from "../../numeric/arrays.js";
import { formatCount, formatNumber } from "../../text.js";
import type { RateProfile } from "../rate-profile.js";
import { type Ring, rateCeiling } from "../ring.js";
import { PULLING_LIMITS } from "../strategy.js";
import { findLogit, splitRoom, TiltedLaw } from "../tilted-law.js";

/** The laws p(n) ∝ f(n) (speed / t)ⁿ of all speeds, under one t. The leads are independent draws, given a sum of 0. */
export interface TiltedRing {
  readonly ring: Ring;
  /** In the order of the ring's groups. */
  readonly laws: readonly TiltedLaw[];
  readonly tilt: number;
  /** Of the sum of all draws. */
  readonly deviation: number;
}

/** T needs the chances of a sum of 0 and of 1. Halfway between them neither is rare, even where leads hardly vary. */
export const MEAN_SUM = 0.5;
/** Any tilt gives the same figures, so one this many deviations off is near enough. */
const NEAR_ENOUGH = 0.1;

/** ln(a / b) for a ≥ b, to full precision where they are close. */
function logRatio(a: number, b: number): number {
  return Math.log1p((a - b) / b);
}

export function tiltRing(ring: Ring, profile: RateProfile): TiltedRing {
  const { groups, slowest, fastest } = ring;
  const ceiling = rateCeiling(ring, profile.behind);
  checkReach(ring, profile, ceiling);
  const room = logRatio(ceiling, profile.ahead);
  const lawAt = TiltedLaw.family(profile);
  const tried = new Map<number, TiltedRing & { drift: number }>();
  const at = (logit: number): TiltedRing & { drift: number } => {
    const known = tried.get(logit);
    if (known) return known;
    // The slowest servers have the longest tail behind, and the fastest the longest ahead.
    const [behind, ahead] = splitRoom(room, logit);
    const laws = groups.map(({ speed }) => lawAt(behind + logRatio(speed, slowest), ahead + logRatio(fastest, speed)));
    const mean = sum(laws.map((law, i) => groups[i].count * law.mean));
    const deviation = Math.sqrt(sum(laws.map((law, i) => groups[i].count * law.deviation ** 2)));
    const drift = Math.asinh((mean - MEAN_SUM) / (deviation + 1e-100));
    const tilted = { ring, laws, tilt: slowest * laws[0].tilt, deviation, drift };
    // The root finder returns to its last few points, and more would only take memory.
    if (tried.size > 2) tried.delete(tried.keys().next().value as number);
    tried.set(logit, tilted);
    return tilted;
  };
  return at(
    findLogit((logit) => {
      const { drift } = at(logit);
      return Math.abs(drift) < NEAR_ENOUGH ? 0 : drift;
    }),
  );
}

function checkReach({ groups }: Ring, { steps, ahead }: RateProfile, ceiling: number): void {
  const { ceilingGap, distinctSpeeds, speedsTimesRates } = PULLING_LIMITS;
  if (ahead > ceiling * (1 - ceilingGap)) {
    throw new LimitError(
      `The rate far ahead, ${ahead}, is within a share of ${formatNumber(ceilingGap)} of its ceiling, ${ceiling}. ` +
        "Rounding would decide the imbalance, which is in the billions of jobs.",
      "Lower that rate.",
      ["strategy"],
    );
  }
  if (groups.length > distinctSpeeds) {
    const problem = `Got ${formatCount(groups.length)} distinct speeds, and the limit is ${formatCount(distinctSpeeds)}.`;
    throw new LimitError(problem, "Round the speeds to fewer values.", ["servers"]);
  }
  if (groups.length * steps.length > speedsTimesRates) {
    throw new LimitError(
      `There are ${formatCount(groups.length)} distinct speeds and ${formatCount(steps.length)} leads at which the ` +
        `rate changes. The limit on their product is ${formatCount(speedsTimesRates)}.`,
      "Round the speeds to fewer values, or use a window or a shorter table.",
      ["servers"],
    );
  }
}
