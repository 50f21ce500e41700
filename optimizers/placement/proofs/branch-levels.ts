// The tree that branch-and-bound walks: one level a job, one branch a set of servers.
import { groupBy, smallest, sum } from "../../../src/numeric/arrays.js";
import type { SetTable } from "../costs/set-table.js";

interface Choice {
  readonly mask: number;
  readonly set: readonly number[];
  readonly moves: number;
}

/** One job, with the least that the jobs after it will need. */
export interface Level {
  readonly job: number;
  readonly choices: readonly Choice[];
  /** Whether it can trade places with the job before it. */
  readonly twin: boolean;
  laterMoves: number;
  laterCopies: number;
}

/** Jobs with one choice come first and then the heaviest, which settle most of the delay. */
export function listLevels(table: SetTable): Level[] {
  const { problem, heaviestFirst } = table.rules;
  const levels = heaviestFirst
    .map((job) => {
      const { current, traffic, work, size } = problem.jobs[job];
      const choices = table.choices(job).map((mask) => {
        const set = table.setOf(mask);
        return {
          mask,
          set,
          moves: Number.isFinite(problem.maxMoves) ? set.filter((k) => !current.includes(k)).length : 0,
        };
      });
      // The order in which sets with earlier servers come first is the one that the ties between servers assume.
      choices.sort((a, b) => (a.mask & (a.mask ^ b.mask) & -(a.mask ^ b.mask) ? -1 : 1));
      return { job, choices, kind: [traffic, work, size, choices.map(({ mask, moves }) => `${mask}:${moves}`)].join() };
    })
    .sort((a, b) => Number(a.choices.length > 1) - Number(b.choices.length > 1))
    .map(({ job, choices, kind }, i, all) => ({
      job,
      choices,
      twin: kind === all[i - 1]?.kind,
      laterMoves: 0,
      laterCopies: 0,
    }));
  for (let i = levels.length - 2; i >= 0; i--) {
    const { choices, laterMoves, laterCopies } = levels[i + 1];
    levels[i].laterMoves = laterMoves + smallest(choices.map(({ moves }) => moves));
    levels[i].laterCopies = laterCopies + smallest(choices.map(({ set }) => set.length));
  }
  return levels;
}

export function countPlacements(levels: readonly Level[], maxMoves: number): number {
  let byMoves = [1];
  for (const { choices } of levels) {
    const next: number[] = [];
    for (const [added, alike] of groupBy(choices, ({ moves }) => moves)) {
      byMoves.forEach((count, moves) => {
        if (moves + added <= maxMoves) next[moves + added] = (next[moves + added] ?? 0) + count * alike.length;
      });
    }
    byMoves = next;
  }
  return sum(byMoves.filter(Boolean));
}
