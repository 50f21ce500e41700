// One search on one formula: over the profiles that bind, and within the cap.
import { largest } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";
import type { Effort } from "./descent/effort.js";
import { type Landscape, type LocalMinimum, searchLocally, settle } from "./descent/exact-search.js";
import { type Goal, worstOf } from "./descent/goal.js";
import { searchOnBinding } from "./focus.js";
import { Loads } from "./load/loads.js";
import { Routes } from "./load/routes.js";
import { narrowed, type WeightsProblem } from "./problem.js";
import { between, type ShareSpace } from "./space.js";
import type { Guide } from "./terms/terms.js";

/** Enough to show which profiles bind. */
const ROUGH_TOLERANCE = 1e-3;

export interface Setting {
  readonly problem: WeightsProblem;
  readonly space: ShareSpace;
  /** On the bottleneck load. Null leaves only stability. */
  readonly cap: number | null;
  /** The point of least load, which keeps the cap. */
  readonly safe: Float64Array;
  readonly effort: Effort;
  readonly seed: number;
}

export interface FormulaMinimum extends Pick<LocalMinimum, "residual" | "secondOrder" | "restarts"> {
  readonly point: Float64Array;
  readonly value: number;
  /** For a convex formula, no allowed point has a lower value. */
  readonly floor: number;
  /** The profiles that it was last searched on. */
  readonly profiles: readonly number[];
}

/** From the best of some points that keep the cap. With `restarts`, it also looks for other minima and leaves saddles. */
export function searchFormula(
  setting: Setting,
  guide: Guide,
  starts: readonly Float64Array[],
  { tolerance, restarts }: { readonly tolerance: number; readonly restarts: boolean },
): FormulaMinimum {
  const { problem, space, cap, effort, seed } = setting;
  const [terms, loads] = [guide.build(), new Loads(problem)];
  const known = new Map<Float64Array, number[]>();
  const loadsAt = (point: Float64Array): number[] => loads.byProfile(space.sharesOf(point));
  const valuesAt = (point: Float64Array): number[] => {
    const [shares, each] = [space.fractionsOf(point), cap === null ? [] : loadsAt(point)];
    const valueIn = (p: number): number =>
      largest(
        (!(each[p] > (cap ?? 1) * (1 + 1e-14)) && terms(problem.demands[p], shares)?.values) || [
          Number.POSITIVE_INFINITY,
        ],
      );
    if (!known.has(point))
      known.set(
        point,
        problem.demands.map((_, p) => valueIn(p)),
      );
    return known.get(point) as number[];
  };
  const [start] = starts.toSorted((a, b) => largest(valuesAt(a)) - largest(valuesAt(b)));
  const scale = largest(valuesAt(start));
  // Nothing is late, or the formula's series does not settle here.
  if (!(scale > 0 && Number.isFinite(scale)))
    return { point: start, value: scale, floor: 0, residual: 1, secondOrder: null, restarts: 0, profiles: [] };

  let floor = 0;
  const search = (
    profiles: readonly number[],
    from: Float64Array,
    thorough: boolean,
  ): LocalMinimum & { point: Float64Array } => {
    const part = narrowed(problem, profiles);
    const minimize = (landscape: Landscape, point: Float64Array): LocalMinimum => {
      const wanted = thorough ? tolerance : Math.max(tolerance, ROUGH_TOLERANCE);
      const found =
        thorough && restarts
          ? searchLocally(landscape, point, wanted, new Random(seed, 0x3e1647))
          : { ...settle(landscape, landscape.newGoal(), point, wanted), secondOrder: null, restarts: 0 };
      floor = Math.max(floor, found.floor);
      return found;
    };
    const newGoal = (): Goal => worstOf(terms, part.demands, space, guide, scale);
    return withinCap(setting, part, newGoal, from, minimize);
  };
  const focus = { valuesAt, loadsAt, search, slack: tolerance / 4, mayGoOn: () => effort.allows() };
  const { point, value, found, profiles } = searchOnBinding(focus, start);
  const residual = found.residual + Math.abs(value / found.value - 1);
  return { point, value, floor, residual, secondOrder: found.secondOrder, restarts: found.restarts, profiles };
}

/** The cap joins the search only if the minimum without it breaks it. */
function withinCap(
  { problem, space, cap, safe, effort }: Setting,
  part: WeightsProblem,
  newGoal: () => Goal,
  start: Float64Array,
  minimize: (landscape: Landscape, start: Float64Array) => LocalMinimum,
): LocalMinimum & { point: Float64Array } {
  const loads = new Loads(part);
  const loadAt = (point: Float64Array): number => loads.worst(space.sharesOf(point));
  let found = minimize({ space, newGoal, effort }, start);
  let point = space.withHeld(found.iterate.point);
  if (cap === null || loadAt(point) <= cap) return { ...found, point };
  if (problem.demands.length === 1 && !loads.queues && !newGoal().rough) {
    const routes = new Routes(problem, space, cap);
    found = minimize({ space: routes.space, newGoal: () => routes.capped(newGoal()), effort }, routes.routesOf(start));
    point = routes.pointOf(found.iterate.point);
  } else {
    found = minimize({ space, newGoal: () => loads.capped(newGoal(), space, cap), effort }, start);
    point = space.withHeld(found.iterate.point);
  }
  // A search that was cut short may be over its cap. The load is convex, so the way to the least load fixes that.
  const [load, least] = [loadAt(point), loadAt(safe)];
  if (load > cap) point = between(point, safe, Math.min(1, (1.001 * (load - cap)) / (load - least)));
  return { ...found, point };
}
