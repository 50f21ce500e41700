import { groupBy } from "../../../src/numeric/arrays.js";
import { ExactCost } from "../costs/exact-cost.js";
import { exactGoalWork } from "../costs/exact-goals.js";
import { Layout } from "../local/layout.js";
import type { Placement } from "../problem.js";
import { relabelForFewerMoves } from "../proofs/symmetry.js";
import type { Rules } from "../space.js";

/** Jobs of one kind are compared pair by pair only up to this many. */
const MOST_TWINS = 300;
const MOST_EXACT_WORK = 2e9;

/**
 * The same design or a better one, with fewer moves. It relabels alike servers, trades the servers of alike jobs, and
 * takes back each move that gains nothing. Past the size at which that can be told exactly, those are idle jobs' moves.
 */
export function withoutNeedlessMoves(rules: Rules, placement: Placement): Placement {
  const layout = new Layout(rules, relabelForFewerMoves(rules, placement));
  tradeTwins(layout);
  const cost =
    (4 * layout.moves + 10) * exactGoalWork(rules) < MOST_EXACT_WORK && rules.open.length <= 22
      ? new ExactCost(layout)
      : undefined;
  const takeBack = (job: number, set: readonly number[]): boolean => {
    if (!rules.suits(job, set)) return false;
    const idle = rules.problem.jobs[job].traffic === 0 && rules.problem.goal.name !== "max-response-time";
    layout.stage(job, set);
    const needless =
      layout.excess === 0 && (cost ? cost.delta() < 1e-13 * cost.value : idle && rules.carries(job, set));
    if (needless) cost?.commit();
    if (needless) layout.commit();
    else layout.drop();
    return needless;
  };
  for (let changed = true; changed; ) {
    changed = false;
    for (const [job, { current }] of rules.problem.jobs.entries()) {
      const set = layout.sets[job];
      const [added, left] = [set.filter((k) => !current.includes(k)), current.filter((k) => !set.includes(k))];
      if (added.length + left.length === 0) continue;
      const without = added.map((copy) => set.filter((k) => k !== copy));
      const nearer = [
        current,
        ...without.flatMap((rest) => [...left.map((k) => [...rest, k]), rest]),
        ...left.map((k) => [...set, k]),
      ];
      // Dropping a new copy or keeping an old one always brings the job nearer, so this ends.
      if (nearer.some((option) => takeBack(job, option))) changed = true;
    }
  }
  return layout.sets;
}

function tradeTwins(layout: Layout): void {
  const { rules, sets } = layout;
  const { jobs } = rules.problem;
  for (const twins of groupBy(jobs.keys(), (j) => [jobs[j].traffic, jobs[j].work, jobs[j].size].join()).values()) {
    for (let changed = twins.length <= MOST_TWINS; changed; ) {
      changed = false;
      for (const [i, a] of twins.entries()) {
        for (const b of twins.slice(0, i)) {
          const now = layout.newCopies(a, sets[a]) + layout.newCopies(b, sets[b]);
          const traded = layout.newCopies(a, sets[b]) + layout.newCopies(b, sets[a]);
          if (traded >= now || !rules.suits(a, sets[b]) || !rules.suits(b, sets[a])) continue;
          layout.stage(a, sets[b]);
          layout.stage(b, sets[a]);
          layout.commit();
          changed = true;
        }
      }
    }
  }
}
