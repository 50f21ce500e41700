import { largest } from "../numeric/arrays.js";
import { findRoot } from "../numeric/root.js";
import type { RateProfile } from "./rate-profile.js";

/** Past this, a tail's variance would overflow. */
const STEEPEST_LOGIT = 300;

/** The decays behind and ahead, which add up to `room`. A logit splits it, so that each keeps its digits when tiny. */
export function splitRoom(room: number, logit: number): [number, number] {
  if (!Number.isFinite(room)) return [Math.log1p(Math.exp(logit)), room];
  return [room / (1 + Math.exp(-logit)), room / (1 + Math.exp(logit))];
}

/** The logit at which a rising `drift` is 0. */
export function findLogit(drift: (logit: number) => number): number {
  const toward = drift(0) > 0 ? -1 : 1;
  let [near, far] = [0, toward];
  for (; drift(far) * toward < 0; [near, far] = [far, toward * Math.min(2 * Math.abs(far), STEEPEST_LOGIT)]) {
    if (Math.abs(far) === STEEPEST_LOGIT) return far;
  }
  // The shift turns the root finder's relative tolerance into an absolute one.
  const shift = 2 * STEEPEST_LOGIT;
  return findRoot((shifted) => drift(shifted - shift), near + shift, far + shift, 1e-12) - shift;
}

/**
 * The law p(n) ∝ f(n) / tⁿ, where f(n + 1) = λ(n) f(n). The leads of K servers are K independent draws from it, given
 * that they add up to 0, whatever t is. It is a finite core with a geometric tail on each side.
 */
export class TiltedLaw {
  /** The core holds the leads from `start` to `end`. */
  readonly start: number;
  readonly end: number;
  readonly core: Float64Array;
  readonly massBehind: number;
  readonly massAhead: number;
  readonly mean: number;
  readonly deviation: number;
  private readonly logTotal: number;

  private constructor(
    private readonly profile: RateProfile,
    /** ln f over the core, with rates in units of `profile.behind`. */
    private readonly logShape: Float64Array,
    /** ln p falls by this much with each lead below the core: ln(behind / t). */
    readonly decayBehind: number,
    /** The same above the core: ln(t / ahead), which is infinite where servers pause. */
    readonly decayAhead: number,
  ) {
    this.start = profile.start;
    this.end = profile.start + profile.steps.length;
    const core = logShape.map((shape, i) => shape + i * decayBehind);
    const peak = largest(core);
    let total = 0;
    for (let i = 0; i < core.length; i++) {
      core[i] = Math.exp(core[i] - peak);
      total += core[i];
    }
    const behind = core[0] / Math.expm1(decayBehind);
    const ahead = core[core.length - 1] / Math.expm1(decayAhead);
    total += behind + ahead;
    this.core = core.map((weight) => weight / total);
    this.massBehind = behind / total;
    this.massAhead = ahead / total;
    this.logTotal = peak + Math.log(total);

    // A tail whose mean distance from the core is d has variance d(d − 1).
    const [back, on] = [-1 / Math.expm1(-decayBehind), -1 / Math.expm1(-decayAhead)];
    let mean = this.massBehind * (this.start - back) + this.massAhead * (this.end + on);
    for (let i = 0; i < core.length; i++) mean += this.core[i] * (this.start + i);
    let variance = this.massBehind * ((this.start - back - mean) ** 2 + back * (back - 1));
    variance += this.massAhead * ((this.end + on - mean) ** 2 + on * (on - 1));
    for (let i = 0; i < core.length; i++) variance += this.core[i] * (this.start + i - mean) ** 2;
    this.mean = mean;
    this.deviation = Math.sqrt(variance);
  }

  /** The laws of a profile under every tilt, each given by the decays of its two tails. */
  static family(profile: RateProfile): (decayBehind: number, decayAhead: number) => TiltedLaw {
    const { behind, steps } = profile;
    const logShape = new Float64Array(steps.length + 1);
    for (let i = 0; i < steps.length; i++) logShape[i + 1] = logShape[i] + Math.log(steps[i] / behind);
    return (decayBehind, decayAhead) => new TiltedLaw(profile, logShape, decayBehind, decayAhead);
  }

  /** The law with mean 0, under which a sum of 0 is as likely as it can be, so nothing overflows. */
  static centred(profile: RateProfile): TiltedLaw {
    const lawAt = TiltedLaw.family(profile);
    const room = Math.log1p((profile.behind - profile.ahead) / profile.ahead);
    const at = (logit: number): TiltedLaw => lawAt(...splitRoom(room, logit));
    return at(
      findLogit((logit) => {
        const { mean, deviation } = at(logit);
        return mean / (deviation + Number.MIN_VALUE);
      }),
    );
  }

  /** t, which is each server's throughput in the limit of many servers. */
  get tilt(): number {
    return this.profile.behind * Math.exp(-this.decayBehind);
  }

  at(lead: number): number {
    if (lead < this.start) return this.core[0] * Math.exp(-this.decayBehind * (this.start - lead));
    if (lead <= this.end) return this.core[lead - this.start];
    return this.core[this.core.length - 1] * Math.exp(-this.decayAhead * (lead - this.end));
  }

  /** The lowest and highest lead outside which each side holds at most `mass`. */
  span(mass: number): [number, number] {
    const tail = (held: number, decay: number): number => (held > mass ? Math.ceil(Math.log(held / mass) / decay) : 0);
    let [low, high] = [this.start, this.end];
    for (let held = this.massBehind + this.at(low); held <= mass; held += this.at(low)) low++;
    for (let held = this.massAhead + this.at(high); held <= mass; held += this.at(high)) high--;
    return [low - tail(this.massBehind, this.decayBehind), high + tail(this.massAhead, this.decayAhead)];
  }

  /** Chernoff's bound: a sum of up to `draws` draws passes this distance on one side with probability under e^−level. */
  reachOfSum(draws: number, level: number, side: 1 | -1): number {
    const limit = 0.9 * (side > 0 ? this.decayAhead : this.decayBehind);
    const reach = (slope: number): number => {
      const shift = side * slope;
      const moved = new TiltedLaw(this.profile, this.logShape, this.decayBehind + shift, this.decayAhead - shift);
      return (draws * Math.max(0, moved.logTotal - this.logTotal + shift * this.start) + level) / slope;
    };
    let slope = Math.min(limit, level, Math.sqrt((2 * level) / draws) / this.deviation);
    let best = reach(slope);
    for (const factor of [0.5, 2]) {
      for (let next = reach(Math.min(limit, slope * factor)); next < 0.99 * best; ) {
        [best, slope] = [next, Math.min(limit, slope * factor)];
        next = reach(Math.min(limit, slope * factor));
      }
    }
    return Math.ceil(best);
  }
}

/** The law of one server's lead: `probabilities[i]` is that of `from + i`. */
export interface LeadLaw {
  readonly from: number;
  readonly probabilities: number[];
}

/** What a general solver finds. */
export interface RingSolution {
  readonly throughput: number;
  readonly balance: number;
  /** Null when the law is too wide to list. */
  leadLaw(): LeadLaw | null;
}
