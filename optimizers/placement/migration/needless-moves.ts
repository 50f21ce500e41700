import { goalOf } from "../goals/index.js";
import type { Gauge } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import { modelOf } from "../models/index.js";
import type { Placement } from "../problem.js";
import { brokenRules } from "../rules/check.js";
import type { Space } from "../space.js";
import { relabelled } from "./relabel.js";

/**
 * The same design or a better one, with fewer moves. It relabels alike servers, trades the servers of alike jobs, and
 * takes back each move that gains nothing. Past the size at which that can be told exactly, those are idle jobs' moves.
 */
export function withoutNeedlessMoves(space: Space, placement: Placement): Placement {
  const layout = relabelled(space, placement);
  const model = modelOf(space.problem);
  const tries = 4 * (layout.moves + layout.flips) + 10;
  const exact =
    !model.guide && (space.share || space.open.length <= 22) ? model.gauge(layout, tries, false) : undefined;
  if (exact?.exact && exact.work * tries < 3e9) takeBack(layout, exact.gauge, exact.gauge.value() * (1 + 1e-13));
  else if (!goalOf(space.problem.goal).byJob) takeBack(layout, undefined, 0);
  return exact?.exact && !exact.guarded && brokenRules(space.problem, layout.sets).length > 0 ? placement : layout.sets;
}

/** Takes back changes, the largest first, while the gauge's value stays within `limit`. With no gauge, only those of idle jobs. */
export function takeBack(layout: Layout, gauge: Gauge | undefined, limit: number): void {
  const { space, sets } = layout;
  const { jobs } = space.problem;
  const put = (job: number, set: readonly number[], most: number): boolean => {
    layout.stage(job, set);
    const fits =
      layout.excess === 0 &&
      (gauge ? gauge.delta(Number.MAX_VALUE) < most : space.weights[job] === 0 && space.carries(job, set));
    if (fits) gauge?.commit();
    if (fits) layout.commit();
    else layout.drop();
    return fits;
  };
  let value = gauge?.value() ?? 0;
  const tryOut = (job: number, set: readonly number[]): boolean => {
    const old = sets[job];
    gauge?.visit?.(job);
    // The level may be a stand-in for the value, so it only rules out what is far too much.
    if (!space.suits(job, set) || !put(job, set, 2 * (limit - value) + 1e-3 * limit)) return false;
    const after = gauge?.value() ?? 0;
    if (after <= limit || !put(job, old, Number.POSITIVE_INFINITY)) value = after;
    return sets[job] === set;
  };
  const bySize = [...jobs.keys()].filter((j) => jobs[j].current.length > 0).sort((a, b) => jobs[b].size - jobs[a].size);
  for (let changed = true; changed; ) {
    changed = false;
    for (const job of bySize) {
      const [{ current }, set] = [jobs[job], sets[job]];
      if (!layout.isChanged(job, set) && set.length === current.length) continue;
      const [added, left] = [set.filter((k) => !current.includes(k)), current.filter((k) => !set.includes(k))];
      const led =
        space.ordered && set[0] !== current[0] && set.includes(current[0])
          ? [[current[0], ...set.filter((k) => k !== current[0])]]
          : [];
      // Each of these drops a new copy, keeps an old one or restores the first, so this ends.
      const nearer = [
        current,
        ...(space.ordered && current.includes(set[0]) && added.length > 0
          ? [[set[0], ...current.filter((k) => k !== set[0])]]
          : []),
        ...added.flatMap((copy) => [
          ...left.map((old) => set.map((k) => (k === copy ? old : k))),
          set.filter((k) => k !== copy),
        ]),
        ...left.map((k) => [...set, k]),
        ...led,
      ];
      if (nearer.some((option) => tryOut(job, option))) changed = true;
    }
  }
}
