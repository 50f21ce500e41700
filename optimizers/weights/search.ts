import type { TaskControl } from "../../src/control.js";
import { Effort } from "./descent/effort.js";
import { type FormulaMinimum, type Setting, searchFormula } from "./formula-search.js";
import { ceilingAbove, expectedWork, planSearch, type SearchPlan } from "./plan.js";
import type { WeightsProblem } from "./problem.js";
import { searchBySampling } from "./sampled-search.js";
import { ShareSpace } from "./space.js";
import { lateShare } from "./terms/queue-tails.js";
import type { Guide } from "./terms/terms.js";

/** The relative gap, or first-order residual, at which a search on a formula has converged. */
export const TOLERANCE = 1e-8;
/** The same for a rough formula or an approximate one, and for a short search. */
const LOOSE_TOLERANCE = 1e-5;
/** The parts by which a percentile is lowered, in turn, to prove that no weights reach that. */
const TAIL_GAPS = [1e-7, 1e-4, 1e-2];

/** Work is in inner-loop steps, about 1e9 a second. */
const WORK = { formula: 3e10, proof: 1e10, sampled: 8e9 };

export interface SearchInput {
  readonly problem: WeightsProblem;
  /** Stable shares within the bounds and the cap. The first has the least bottleneck load. */
  readonly starts: readonly (readonly number[])[];
  /** On the bottleneck load. Null leaves only stability. */
  readonly cap: number | null;
  readonly seed: number;
  /** Multiplies the work. */
  readonly effort: number;
  /** One descent, and no proof. */
  readonly short: boolean;
}

export interface SearchOutput {
  readonly shares: readonly number[];
  /** What it followed: the objective itself, its differences, an approximation or samples. */
  readonly basis: "formula" | "differences" | "approximation" | "samples";
  /** The relative first-order residual, on a formula or its differences. */
  readonly residual: number | null;
  /** A proven lower bound, and the part of the objective by which the shares are above it. */
  readonly proven: { readonly bound: number; readonly gap: number } | null;
  readonly secondOrder: boolean | null;
  readonly restarts: number;
}

/** The search itself, as a task for a worker thread. */
export function searchShares(input: SearchInput, control: TaskControl): SearchOutput {
  const { problem, cap, seed, short } = input;
  const [{ guides, proof }, space] = [planSearch(problem, cap), new ShareSpace(problem.jobs)];
  const starts = input.starts.map((shares) => space.pointOf(shares));
  if (guides.length === 0) {
    const budget = input.effort * WORK.sampled;
    const shares = space.sharesOf(
      searchBySampling({ problem, space, cap: cap ?? 1, seed, budget, control }, starts[0]),
    );
    return { shares, basis: "samples", residual: null, proven: null, secondOrder: null, restarts: 0 };
  }
  const settingFor = (work: number): Setting => {
    return { problem, space, cap, safe: starts[0], seed, effort: new Effort(work, control) };
  };
  // The formula of α_q is its q-th root.
  const power = problem.goal.order ?? 1;
  const follow = (guide: Guide, from: readonly Float64Array[]): FormulaMinimum => {
    const needed = guide.unimodal ? 40 * guide.cost : 1.5 * expectedWork(problem, guide);
    const loose = short || guide.rough || !guide.exact;
    const tolerance = loose ? LOOSE_TOLERANCE : TOLERANCE / (guide.unimodal ? 2 * power : 1);
    const restarts = !short && !guide.unimodal && !guide.rough;
    return searchFormula(settingFor(input.effort * Math.max(WORK.formula, needed)), guide, from, {
      tolerance,
      restarts,
    });
  };
  let [guide, found] = [guides[0], follow(guides[0], starts)];
  for (const next of guides.slice(1)) {
    const better = follow(next, [found.point, ...starts]);
    if (Number.isFinite(better.value)) [guide, found] = [next, better];
  }
  const floor = proof && !short ? floorOf(settingFor(input.effort * WORK.proof), proof, guide, found) : 0;
  const ratio = Math.min(1, floor / found.value) ** power;
  const proven = ratio > 0 ? { bound: ratio * found.value ** power, gap: 1 - ratio } : null;
  return {
    shares: space.sharesOf(found.point),
    basis: guide.rough ? "differences" : guide.exact ? "formula" : "approximation",
    residual: proof === "convex" && proven ? proven.gap : guide.exact ? found.residual : null,
    proven,
    secondOrder: found.secondOrder,
    restarts: found.restarts,
  };
}

/** A value of the guide that no weights get below, or 0. */
function floorOf(
  setting: Setting,
  proof: NonNullable<SearchPlan["proof"]>,
  guide: Guide,
  found: FormulaMinimum,
): number {
  if (proof === "convex") return found.floor;
  const least = (convex: Guide): number =>
    searchFormula(setting, convex, [found.point], { tolerance: TOLERANCE, restarts: false }).floor;
  if (proof !== "tail") return least(proof);
  // If too many reads outlast a time under any weights, then the percentile lies beyond that time.
  const { problem, cap } = setting;
  const late = 1 - (problem.goal.percentile ?? 0) / 100;
  const isBound = (time: number): boolean =>
    least({ ...guide, cost: guide.cost / 8, build: () => lateShare(problem, time, ceilingAbove(cap)) }) > late;
  return TAIL_GAPS.map((gap) => found.value * (1 - gap)).find(isBound) ?? 0;
}
