import { currentOf, type Placement } from "../problem.js";
import { brokenRules } from "../rules/check.js";
import type { Space } from "../space.js";

/** A copy that is made on `to` and then removed from `from`. −1 stands for a copy that is only added or only dropped. */
export interface Move {
  readonly job: number;
  readonly from: number;
  readonly to: number;
}

export interface Expense {
  readonly moves: number;
  readonly movedSize: number;
  /** The jobs whose first server changes, where that matters. */
  readonly flips: number;
}

/** What it takes to get there, in new copies of typical size. */
export function burdenOf({ typicalSize }: Space, { moves, movedSize, flips }: Expense): number {
  return movedSize / typicalSize + 0.05 * moves + 0.02 * flips;
}

export function costOfMoving(space: Space, placement: Placement): Expense & { readonly burden: number } {
  const expense = { moves: 0, movedSize: 0, flips: 0 };
  for (const [j, { current, size }] of space.problem.jobs.entries()) {
    const added = placement[j].filter((k) => !current.includes(k)).length;
    expense.moves += added;
    expense.movedSize += added * size;
    if (space.ordered && current.length > 0 && placement[j][0] !== current[0]) expense.flips++;
  }
  return { ...expense, burden: burdenOf(space, expense) };
}

/** The fewest moves that take one job from its current servers to others. */
function movesOf({ problem, domains, ordered }: Space, job: number, set: readonly number[]): Move[] {
  const { current } = problem.jobs[job];
  if (current.length === 0) return set.map((to) => ({ job, from: -1, to }));
  const leaving = current.filter((k) => !set.includes(k));
  const take = (test: (server: number) => boolean): number | undefined => {
    const slot = leaving.findIndex(test);
    return slot < 0 ? undefined : leaving.splice(slot, 1)[0];
  };
  // A copy that stays in its zone moves there, so that the spread holds at each step. A new first server replaces the old.
  const paired = set
    .filter((k) => !current.includes(k))
    .map((to) => ({ to, from: take((k) => domains[k] === domains[to]) }));
  for (const pair of paired) if (ordered && pair.to === set[0]) pair.from ??= take((k) => k === current[0]);
  const moves = paired.map(({ to, from }) => ({ job, from: from ?? leaving.shift() ?? -1, to }));
  return [...moves, ...leaving.map((from) => ({ job, from, to: -1 }))];
}

export function movesTo(space: Space, placement: Placement): Move[] {
  return placement.flatMap((set, job) => (set === space.problem.jobs[job].current ? [] : movesOf(space, job, set)));
}

/** A new copy takes the place of the one that it replaces. */
export function afterMove(set: readonly number[], { from, to }: Move): number[] {
  if (from < 0) return set.concat(to);
  return to < 0 ? set.filter((k) => k !== from) : set.map((k) => (k === from ? to : k));
}

/** The same design with each job's list in today's order, but for a first server that the search chose. */
export function inListedOrder(space: Space, placement: Placement): Placement {
  const { ordered, losses, problem } = space;
  const listed = (chosen: number): Placement =>
    currentOf(problem).map((current, job) => {
      const set = placement[job];
      if (current.length === 0) return ordered ? set : set.toSorted((a, b) => a - b);
      const natural =
        set === current ? current : movesOf(space, job, set).reduce<readonly number[]>(afterMove, current);
      const front = set.slice(0, chosen);
      return front.every((k, i) => natural[i] === k)
        ? natural
        : [...front, ...natural.filter((k) => !front.includes(k))];
    });
  const natural = listed(ordered ? 1 : 0);
  // The next in line may matter too, for the loss of the first.
  return ordered && losses.length > 0 && (problem.hedged || brokenRules(problem, natural).length > 0)
    ? listed(Number.POSITIVE_INFINITY)
    : natural;
}
