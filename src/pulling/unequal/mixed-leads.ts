import { largest, range, smallest, sum } from "../../numeric/arrays.js";
import { type Complex, fourierSynthesis, over, polar, times } from "../../numeric/complex.js";
import { MOST_LEADS_LISTED, UNLISTED_MASS } from "../fourier.js";
import type { LeadLaw } from "../tilted-law.js";
import type { TiltedRing } from "./tilted-ring.js";
import { type Point, pointAt, type RingTransform } from "./transform.js";

/** In steps of Horner's rule: about a second. */
const MOST_WORK = 2e8;
const MOST_ALIASED = 1e-9;
const NEGLIGIBLE = 1e-30;

/** Φ on a grid round the upper half of the unit circle, doubled where a point also stands for its mirror image. */
function sample(transform: RingTransform, grid: number): { index: number; point: Point; product: Complex }[] {
  return range(grid / 2 + 1).flatMap((index) => {
    const point = pointAt({ re: 0, im: (2 * Math.PI * index) / grid });
    const { product } = transform.at(point);
    if (Math.abs(product.re) + Math.abs(product.im) < NEGLIGIBLE) return [];
    return { index, point, product: times(product, { re: index % (grid / 2) === 0 ? 1 : 2, im: 0 }) };
  });
}

/**
 * The law of the lead of a server picked at random, or null when it is too much work to list. P(lead = n) is p(n) times
 * the chance that the other leads add up to −n, over `level`, the chance that all add up to 0.
 */
export function listMixedLeads(tilted: TiltedRing, transform: RingTransform, level: number): LeadLaw | null {
  const { ring, laws, deviation } = tilted;
  const spans = laws.map((law) => law.span(UNLISTED_MASS));
  const [from, to] = [smallest(spans.map(([low]) => low)), largest(spans.map(([, high]) => high))];
  const least = 2 ** Math.ceil(Math.log2(Math.max(16, to - from + 1, 8 * deviation)));
  const work = (grid: number): number => grid * (transform.cost + laws.length * Math.log2(grid));
  for (let grid = least; grid <= MOST_LEADS_LISTED && work(grid) <= MOST_WORK; grid *= 2) {
    const nodes = sample(transform, grid);
    // A grid counts every multiple of its size as a sum of 0, so the excess over `level` is its whole error.
    if (!(Math.abs(sum(nodes.map(({ product }) => product.re)) / (grid * level) - 1) < MOST_ALIASED)) continue;
    const probabilities = new Array<number>(to - from + 1).fill(0);
    for (const [g, factor] of transform.factors.entries()) {
      const [re, im] = [new Float64Array(grid), new Float64Array(grid)];
      for (const { index, point, product } of nodes) {
        factor.moveTo(point);
        ({ re: re[index], im: im[index] } = over(product, times(factor, polar(1, factor.offset * point.log.im))));
      }
      fourierSynthesis(re, im);
      const share = ring.groups[g].count / (ring.servers * grid * level);
      for (let lead = spans[g][0]; lead <= spans[g][1]; lead++) {
        probabilities[lead - from] += share * laws[g].at(lead) * Math.max(0, re[lead & (grid - 1)]);
      }
    }
    return { from, probabilities };
  }
  return null;
}
