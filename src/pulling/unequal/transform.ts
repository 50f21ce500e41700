import { type Complex, polar } from "../../numeric/complex.js";
import type { TiltedLaw } from "../tilted-law.js";
import type { TiltedRing } from "./tilted-ring.js";

/** Chances below this are left out, which shortens a long table and keeps clear of slow, subnormal numbers. */
const SMALLEST_TERM = 1e-280;
/** What a transform costs beyond its table, in steps of Horner's rule. */
const FIXED_COST = 12;

/** The point z = e^log, with z − 1 and 1/z − 1 to full relative precision. */
export interface Point {
  readonly log: Complex;
  readonly z: Complex;
  readonly forward: Complex;
  readonly back: Complex;
}

export function pointAt(log: Complex): Point {
  const [versine, sine] = [2 * Math.sin(log.im / 2) ** 2, Math.sin(log.im)];
  const lessOne = (side: number): Complex => ({
    re: Math.expm1(side * log.re) * (1 - versine) - versine,
    im: side * Math.exp(side * log.re) * sine,
  });
  return { log, z: polar(Math.exp(log.re), log.im), forward: lessOne(1), back: lessOne(-1) };
}

/**
 * φ(z) = Σ p(n) zⁿ of one law, with its tails summed in closed form, so that it holds off the unit circle too.
 * This is the hot loop, so it works in place and on plain numbers.
 */
export class LeadTransform {
  /** The lead of the first term kept. A far-off one would overflow, so its power of z is kept apart. */
  readonly offset: number;
  readonly cost: number;
  /** φ(z) / z^offset. */
  re = 0;
  im = 0;
  /** Σ n p(n) zⁿ / φ(z). */
  leadRe = 0;
  leadIm = 0;
  /** Σ |n| p(n) zⁿ / φ(z) over one side of 0. Leads add up to 0, so either side gives B. */
  sideRe = 0;
  sideIm = 0;
  private readonly terms: Float64Array;
  /** Each tail's ratio from one lead to the next, and 1 less that ratio. */
  private readonly ahead: number;
  private readonly aheadGap: number;
  private readonly behind: number;
  private readonly behindGap: number;
  /** The side that holds a whole tail. */
  private readonly side: 1 | -1;
  /** ln p(0), where that tail also covers lead 0. */
  private readonly logLevel: number;

  constructor(law: TiltedLaw) {
    const { core, start, end, decayAhead, decayBehind } = law;
    const [first, last] = [core.findIndex((p) => p > SMALLEST_TERM), core.findLastIndex((p) => p > SMALLEST_TERM)];
    this.terms = core.length === last - first + 1 ? core : core.subarray(first, last + 1);
    this.offset = start + first;
    this.cost = FIXED_COST + this.terms.length;
    const up = last === core.length - 1 ? decayAhead : Number.POSITIVE_INFINITY;
    const down = first === 0 ? decayBehind : Number.POSITIVE_INFINITY;
    [this.ahead, this.aheadGap] = [Math.exp(-up), -Math.expm1(-up)];
    [this.behind, this.behindGap] = [Math.exp(-down), -Math.expm1(-down)];
    this.side = end < -1 ? 1 : -1;
    this.logLevel = Math.log(law.at(0));
  }

  moveTo({ log, z, forward, back }: Point): void {
    const { terms, offset, ahead, behind } = this;
    // With its tail, the last term is u = 1 / (1 − ahead·z) times as large. q is u − 1.
    let [re, im] = [this.aheadGap - ahead * forward.re, -ahead * forward.im];
    let size = re * re + im * im;
    const uRe = re / size;
    const uIm = -im / size;
    const qRe = ahead * (z.re * uRe - z.im * uIm);
    const qIm = ahead * (z.re * uIm + z.im * uRe);
    // v and r are the same for the first term.
    re = this.behindGap - behind * back.re;
    im = -behind * back.im;
    size = re * re + im * im;
    const vRe = re / size;
    const vIm = -im / size;
    const rRe = (behind * (z.re * vRe + z.im * vIm)) / (z.re * z.re + z.im * z.im);
    const rIm = (behind * (z.re * vIm - z.im * vRe)) / (z.re * z.re + z.im * z.im);
    const uqRe = uRe * qRe - uIm * qIm;
    const uqIm = uRe * qIm + uIm * qRe;
    const vrRe = vRe * rRe - vIm * rIm;
    const vrIm = vRe * rIm + vIm * rRe;

    const top = terms.length - 1;
    re = terms[top] * uRe;
    im = terms[top] * uIm;
    let slopeRe = terms[top] * uqRe;
    let slopeIm = terms[top] * uqIm;
    let sideRe = Math.max(0, -offset - top) * terms[top];
    let sideIm = 0;
    for (let i = top - 1; i >= 0; i--) {
      let next = (slopeRe + re) * z.re - (slopeIm + im) * z.im;
      slopeIm = (slopeRe + re) * z.im + (slopeIm + im) * z.re;
      slopeRe = next;
      next = re * z.re - im * z.im + terms[i];
      im = re * z.im + im * z.re;
      re = next;
      if (offset + i >= 0) continue;
      next = sideRe * z.re - sideIm * z.im - (offset + i) * terms[i];
      sideIm = sideRe * z.im + sideIm * z.re;
      sideRe = next;
    }
    re += terms[0] * rRe;
    im += terms[0] * rIm;
    slopeRe -= terms[0] * vrRe;
    slopeIm -= terms[0] * vrIm;

    if (this.side < 0 && offset <= 0) {
      sideRe += terms[0] * (vrRe - offset * rRe);
      sideIm += terms[0] * (vrIm - offset * rIm);
    } else {
      const level = polar(Math.exp(this.logLevel - offset * log.re), -offset * log.im);
      const tailRe = this.side < 0 ? vrRe : uqRe;
      const tailIm = this.side < 0 ? vrIm : uqIm;
      sideRe = level.re * tailRe - level.im * tailIm;
      sideIm = level.re * tailIm + level.im * tailRe;
    }

    // Callers divide the whole ring's product by φ, so an exact 0 would lose the other factors.
    if (re * re + im * im < 1e-200) re = 1e-100;
    size = re * re + im * im;
    this.re = re;
    this.im = im;
    this.leadRe = offset + (slopeRe * re + slopeIm * im) / size;
    this.leadIm = (slopeIm * re - slopeRe * im) / size;
    this.sideRe = (sideRe * re + sideIm * im) / size;
    this.sideIm = (sideIm * re - sideRe * im) / size;
  }
}

/** Φ(z), the product of all servers' transforms, and the sums over all servers of their `lead` and `side`. */
export interface RingValue {
  readonly product: Complex;
  readonly lead: Complex;
  readonly side: Complex;
}

/** The transform of the sum of all leads. */
export class RingTransform {
  /** One for each of the ring's groups. They stay at the last point asked for. */
  readonly factors: readonly LeadTransform[];
  readonly cost: number;
  private readonly counts: readonly number[];
  private readonly offset: number;

  constructor({ ring, laws }: TiltedRing) {
    this.factors = laws.map((law) => new LeadTransform(law));
    this.counts = ring.groups.map(({ count }) => count);
    this.cost = this.factors.reduce((total, { cost }) => total + cost, 10 * FIXED_COST);
    this.offset = this.factors.reduce((total, { offset }, i) => total + this.counts[i] * offset, 0);
  }

  at(point: Point): RingValue {
    const { factors, counts } = this;
    let [logSize, angle] = [this.offset * point.log.re, this.offset * point.log.im];
    let [re, im, leadRe, leadIm, sideRe, sideIm] = [1, 0, 0, 0, 0, 0];
    for (let i = 0; i < factors.length; i++) {
      const factor = factors[i];
      const count = counts[i];
      factor.moveTo(point);
      leadRe += count * factor.leadRe;
      leadIm += count * factor.leadIm;
      sideRe += count * factor.sideRe;
      sideIm += count * factor.sideIm;
      if (count > 1) {
        logSize += (count / 2) * Math.log(factor.re * factor.re + factor.im * factor.im);
        angle += count * Math.atan2(factor.im, factor.re);
        continue;
      }
      // Multiplying is far cheaper than a logarithm, which is needed only now and then to stay in range.
      const next = re * factor.re - im * factor.im;
      im = re * factor.im + im * factor.re;
      re = next;
      const size = Math.abs(re) + Math.abs(im);
      if (size > 1e-50 && size < 1e50) continue;
      logSize += Math.log(size);
      re /= size;
      im /= size;
    }
    return {
      product: polar(Math.exp(logSize + Math.log(Math.hypot(re, im))), angle + Math.atan2(im, re)),
      lead: { re: leadRe, im: leadIm },
      side: { re: sideRe, im: sideIm },
    };
  }
}
