// With many profiles: search on the few that bind, check all, add those that fail, and repeat.
import { largest, range } from "../../src/numeric/arrays.js";
import type { Run } from "../run-control.js";
import { bestOf, DesignFinder, type FindOptions } from "./find-design.js";
import { findUnderCap, type Search } from "./load-cap.js";
import { modelOf } from "./models/index.js";
import type { Placement, PlacementProblem } from "./problem.js";
import { brokenRules } from "./rules/check.js";
import { spaceOf } from "./space.js";
import type { Contender } from "./tasks.js";

/** Up to this many profiles are searched on together from the start. */
const FEW_PROFILES = 8;
const [FIRST, ADDED, ROUNDS] = [4, 4, 5];

export interface FocusedSearch extends Search {
  /** The positions of the profiles that were searched on. */
  readonly active: readonly number[];
}

export function focusOn(problem: PlacementProblem, active: readonly number[]): PlacementProblem {
  return active.length === problem.demands.length
    ? problem
    : { ...problem, demands: active.map((p) => problem.demands[p]) };
}

/** The profiles, worst first, for a placement in which every job has a server. */
export function rankProfiles(
  problem: PlacementProblem,
  placement: Placement,
): { order: number[]; values: number[]; exact: boolean } {
  const { values, exact } = modelOf(problem).screen(spaceOf(problem), placement);
  return { order: range(values.length).sort((a, b) => values[b] - values[a]), values, exact };
}

/** What is impossible for some profiles is so for all, and a design that is best for some and no worse in the rest is best. */
export async function findOverProfiles(
  problem: PlacementProblem,
  effort: number,
  run: Run,
  options: FindOptions = {},
): Promise<FocusedSearch> {
  const all = range(problem.demands.length);
  if (all.length <= FEW_PROFILES || options.keep)
    return { ...(await findUnderCap(problem, effort, run, options)), active: all };
  const { traffics } = spaceOf(problem);
  let active = all.toSorted((a, b) => traffics[b].total - traffics[a].total).slice(0, FIRST);
  const designs: Pick<Contender, "entry" | "placement">[] = [];
  let [first, proof]: [Search | undefined, string | undefined] = [undefined, undefined];
  for (let round = 0; round < ROUNDS; round++) {
    const focused = focusOn(first ? { ...first.finder.problem, demands: problem.demands } : problem, active);
    const start = designs.at(-1)?.placement ?? options.start;
    const search = await findUnderCap(focused, effort / 3, run, { ...options, start });
    const { placement } = search.finding;
    first ??= search;
    if (!placement && (designs.length === 0 || search.finding.proof))
      return { ...search, finding: { ...search.finding, baselines: [] }, active };
    if (!placement) break;
    designs.push({ entry: 0, placement });
    const whole = { ...search.finder.problem, demands: problem.demands };
    const { order, values, exact } = rankProfiles(problem, placement);
    const worst = largest(active.map((p) => values[p]));
    const breaks = (p: number): boolean => brokenRules(focusOn(whole, [p]), placement).length > 0;
    const valid = brokenRules(whole, placement).length === 0;
    const failing = [...(valid ? [] : order.filter(breaks)), ...order.filter((p) => values[p] > worst * (1 + 1e-12))];
    if (failing.length === 0 && exact) proof = search.finding.proof;
    if (failing.length === 0 || run.stopped()) break;
    active = [...active, ...[...new Set(failing)].slice(0, valid ? ADDED : 2 * ADDED)];
  }
  const { finder: focused, finding } = first as Search;
  const finder = new DesignFinder(
    focused.problem.settings === problem.settings ? problem : { ...problem, settings: focused.problem.settings },
    effort,
    run,
  );
  const scored = await finder.rescore([
    ...(proof ? designs.slice(-1) : designs),
    ...finding.baselines.map(({ entry, placement }) => ({ entry, placement })),
  ]);
  const best = bestOf(finder.space, scored);
  const baselines = scored.filter(({ entry }) => typeof entry === "string");
  return {
    finder,
    finding: { placement: best?.placement, score: best?.score, proof, baselines, conflicts: [] },
    active,
  };
}
