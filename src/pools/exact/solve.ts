import { LimitError } from "../../errors.js";
import { alphaCost, alphaRatios } from "../../light-traffic/alpha.js";
import { range, sum } from "../../numeric/arrays.js";
import { type AnyPool, groupsOf, trafficOf } from "../pool.js";
import { type Part, splitParts } from "../structure/parts.js";
import { cheapest, exactPlans } from "./choose.js";
import { addCopies, certainCount } from "./count-law.js";
import type { Plan, TailTransform, Work } from "./plan.js";

export interface PlannedPart extends Part {
  readonly plans: readonly Plan[];
  /** The cheapest plan for the means, if it is affordable. */
  readonly chosen?: Plan;
}

/** A part this cheap, for each of its servers, is solved whatever the budget: sampling it would cost more. */
const ALWAYS_AFFORDABLE = 20_000;

/**
 * Splits a pool into parts and chooses an exact method for as many as the budget allows, cheapest first.
 * Classes with no traffic change nothing for the others, so they are left out of a part that they make too costly.
 */
export function planParts(pool: AnyPool, waiting: boolean, budget: number): PlannedPart[] {
  const traffic = trafficOf(pool);
  let left = budget;
  const plan = (classes: readonly number[]): PlannedPart[] =>
    splitParts(pool, classes)
      .map((part) => {
        const plans = exactPlans(part.pool, waiting);
        const best = cheapest(plans.map((each) => ({ plan: each, cost: each.means.cost })));
        return { ...part, plans, best, cost: best?.cost ?? Number.MAX_VALUE };
      })
      .sort((a, b) => a.cost - b.cost)
      .map(({ best, cost, ...part }) => {
        if (cost > Math.max(left, ALWAYS_AFFORDABLE * part.places[0].servers.length)) return part;
        left -= cost;
        return { ...part, chosen: best?.plan };
      });
  const parts = plan(range(traffic.length));
  const unsolved = parts.flatMap(({ chosen, places }) => (chosen ? [] : places.flatMap(({ classes }) => classes)));
  if (unsolved.every((i) => traffic[i] > 0)) return parts;
  return [...parts.filter(({ chosen }) => chosen), ...plan(unsolved.filter((i) => traffic[i] > 0))];
}

/** Figures by class and by server. NaN marks one that no exact method gave. */
export interface ExactMeans {
  readonly delays: Float64Array;
  readonly utilization: Float64Array;
  /** Σ λ_i × delay_i over the `solved` classes. */
  readonly delayed: number;
  readonly solved: Uint8Array;
  /** Null unless every part is solved. */
  readonly logEmpty: number | null;
  /** ln ψ of each part. */
  readonly logEmpties: readonly number[];
}

export function exactMeans(pool: AnyPool, parts: readonly PlannedPart[], spare: number): ExactMeans {
  const solved = new Uint8Array(trafficOf(pool).length);
  const delays = new Float64Array(solved.length).fill(Number.NaN);
  const utilization = new Float64Array(groupsOf(pool).length);
  const totals: number[] = [];
  const logEmpties = parts.map(({ pool: part, places, chosen }) => {
    const means = chosen?.means.run(spare);
    for (const { classes, servers } of places) {
      for (const [j, k] of servers.entries()) utilization[k] = means?.utilization[j] ?? Number.NaN;
      for (const [j, i] of classes.entries())
        [delays[i], solved[i]] = [means?.delays?.[j] ?? Number.NaN, means ? 1 : 0];
    }
    if (!means) return Number.NaN;
    const total = means.delayed ?? sum(trafficOf(part).map((traffic, j) => traffic * (means.delays?.[j] ?? 0)));
    if (!Number.isFinite(total + means.logEmpty)) {
      throw new LimitError(
        "These rates are so far apart, or the load so near 1, that the exact method leaves the range of a double.",
        "Leave out the servers that are too slow to matter, or lower the load.",
      );
    }
    totals.push(places.length * total);
    return means.logEmpty;
  });
  const logEmpty = sum(logEmpties.map((log, p) => log * parts[p].places.length));
  return {
    delays,
    utilization,
    delayed: sum(totals),
    solved,
    logEmpty: Number.isNaN(logEmpty) ? null : logEmpty,
    logEmpties,
  };
}

/** One transform for all classes of a pool, if every class is in a part that has one. */
export function exactTails(parts: readonly PlannedPart[], classCount: number): Work<TailTransform> | undefined {
  const works = parts.flatMap(({ plans }) => cheapest(plans.map(({ tails }) => tails)) ?? []);
  const covered = sum(parts.map(({ places }) => places.length * places[0].classes.length));
  if (works.length < parts.length || covered < classCount) return undefined;
  const run = (): TailTransform => {
    const transforms = works.map((work) => work.run());
    const scratch = parts.map(({ places }) => [0, 1].map(() => new Float64Array(places[0].classes.length)));
    return (re, im, outRe, outIm) => {
      for (const [p, { places }] of parts.entries()) {
        const [partRe, partIm] = scratch[p];
        transforms[p](re, im, partRe, partIm);
        for (const { classes } of places) {
          for (let j = 0; j < classes.length; j++) {
            outRe[classes[j]] = partRe[j];
            outIm[classes[j]] = partIm[j];
          }
        }
      }
    };
  };
  return { cost: sum(works.map(({ cost }) => cost)) + 200 * parts.length, run };
}

/** P(Q = 0) to P(Q = most), if the budget allows. The parts' counts are independent, so their laws convolve. */
export function exactCounts(
  parts: readonly PlannedPart[],
  logEmpties: readonly number[],
  { most, waiting, budget }: { readonly most: number; readonly waiting: boolean; readonly budget: number },
): Float64Array | undefined {
  const convolving = sum(parts.map(({ places }) => (1 + 2 * Math.log2(places.length)) * most ** 2));
  if (convolving > budget || logEmpties.some(Number.isNaN)) return undefined;
  const works = parts.map(({ plans }) => cheapest(plans.map(({ counts }) => counts?.(most))));
  const share = budget / Math.max(1, works.filter((work) => !work || work.cost > budget / parts.length).length);
  let law = certainCount(most);
  for (const [p, { pool, places }] of parts.entries()) {
    const work = works[p];
    let each: Float64Array | undefined;
    if (work && work.cost <= share) each = work.run();
    else if (!waiting) each = countsFromAlpha(pool, logEmpties[p], most, share);
    if (!each) return undefined;
    law = addCopies(law, each, places.length);
  }
  return law;
}

/** P(Q = q) = ψ·α_q·(Λ/μ̄)^q. */
function countsFromAlpha(pool: AnyPool, logEmpty: number, most: number, budget: number): Float64Array | undefined {
  const [traffic, groups] = [sum(trafficOf(pool)), groupsOf(pool)];
  if (traffic === 0) return certainCount(most);
  if (!(alphaCost(pool, most) <= budget)) return undefined;
  const ratios = alphaRatios(pool, most, budget);
  const meanRate = sum(groups.map(({ count, rate }) => count * rate)) / sum(groups.map(({ count }) => count));
  const logs = [logEmpty];
  for (const [q, ratio] of ratios.entries()) logs.push(logs[q] + Math.log((ratio * traffic) / meanRate));
  return Float64Array.from(logs, Math.exp);
}
