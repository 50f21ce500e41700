import { range } from "../../../src/numeric/arrays.js";
import { Random } from "../../../src/numeric/random.js";
import { type Placement, type PlacementProblem, storedBy } from "../problem.js";
import type { Rules } from "../space.js";

/** A copy that is made on `to` and then removed from `from`. −1 stands for a copy that is only added or only dropped. */
export interface Move {
  readonly job: number;
  readonly from: number;
  readonly to: number;
}

export interface Step extends Move {
  /** True when `to` is over its storage until a later step. */
  readonly overfills: boolean;
}

const MOST_BACKTRACKED = 500;
const BACKTRACKING_STEPS = 200_000;

/** The fewest moves from the current placement to a design. */
export function movesTo(rules: Rules, placement: Placement): Move[] {
  return rules.problem.jobs.flatMap(({ current }, job) => {
    const leaving = current.filter((k) => !placement[job].includes(k));
    // A copy that stays in its zone moves there, so that the spread holds at each step.
    const paired = placement[job]
      .filter((k) => !current.includes(k))
      .map((to) => {
        const slot = leaving.findIndex((k) => rules.domains[k] === rules.domains[to]);
        return { to, from: slot < 0 ? undefined : leaving.splice(slot, 1)[0] };
      });
    const moves = paired.map(({ to, from }) => ({ job, from: from ?? leaving.shift() ?? -1, to }));
    return [...moves, ...leaving.map((from) => ({ job, from, to: -1 }))];
  });
}

export function afterMove(set: readonly number[], { from, to }: Move): number[] {
  return [...set.filter((k) => k !== from), ...(to < 0 ? [] : [to])];
}

/** At most `most` states between the first and the last, closer together at the start. Each has every job placed. */
export function prefixesOf(
  problem: PlacementProblem,
  steps: readonly Move[],
  most: number,
): { moves: number; placement: Placement }[] {
  const total = steps.filter(({ to }) => to >= 0).length;
  const wanted = new Set(
    range(most).map((i) => (total <= most ? i + 1 : Math.ceil(total * ((i + 1) / (most + 1)) ** 2))),
  );
  const sets = problem.jobs.map(({ current }) => current);
  const prefixes: { moves: number; placement: Placement }[] = [];
  let moves = 0;
  for (const step of steps) {
    sets[step.job] = afterMove(sets[step.job], step);
    if (step.to < 0 || ++moves === total || !wanted.has(moves)) continue;
    if (sets.every((set) => set.length > 0)) prefixes.push({ moves, placement: sets.slice() });
  }
  return prefixes;
}

/** The servers' contents as moves are made. */
class Shelves {
  private readonly stored: Float64Array;

  constructor(private readonly rules: Rules) {
    const current = rules.problem.jobs.map((job) => job.current);
    this.stored = storedBy(rules.problem, current);
  }

  fits({ job, to }: Move): boolean {
    const { size } = this.rules.problem.jobs[job];
    return to < 0 || size === 0 || this.stored[to] + size <= this.rules.room[to];
  }

  /** Direction −1 takes the move back. */
  make({ job, from, to }: Move, direction = 1): void {
    const size = direction * this.rules.problem.jobs[job].size;
    if (from >= 0) this.stored[from] -= size;
    if (to >= 0) this.stored[to] += size;
  }
}

/** Orders moves so that each finds room, keeping as near to the given order as that allows. */
export function orderForStorage(rules: Rules, moves: readonly Move[]): Step[] {
  const steps = waitForRoom(rules, moves);
  if (moves.length > MOST_BACKTRACKED || !steps.some(({ overfills }) => overfills)) return steps;
  return backtrack(rules, moves) ?? steps;
}

/** A move that does not fit waits until a copy leaves its target. When all wait, the first goes anyway. */
function waitForRoom(rules: Rules, moves: readonly Move[]): Step[] {
  const shelves = new Shelves(rules);
  const waiting = rules.problem.servers.map(() => new Set<Move>());
  const steps: Step[] = [];
  const make = (move: Move): void => {
    steps.push({ ...move, overfills: !shelves.fits(move) });
    shelves.make(move);
    waiting[move.to]?.delete(move);
  };
  const makeAndWake = (first: Move): void => {
    make(first);
    for (let next = steps.length - 1; next < steps.length; next++) {
      for (const move of waiting[steps[next].from] ?? []) if (shelves.fits(move)) make(move);
    }
  };
  for (const move of moves) {
    if (shelves.fits(move)) makeAndWake(move);
    else waiting[move.to].add(move);
  }
  for (const move of moves) if (waiting[move.to]?.has(move)) makeAndWake(move);
  return steps;
}

/** Depth-first search over orders. What is stored depends only on which moves are made, so dead ends are remembered. */
function backtrack(rules: Rules, moves: readonly Move[]): Step[] | undefined {
  const shelves = new Shelves(rules);
  const random = new Random(1);
  const tags = moves.map(() => random.below(2 ** 43));
  const made = new Set<Move>();
  const deadEnds = new Set<number>();
  const extend = (state: number): boolean => {
    if (made.size === moves.length) return true;
    if (
      deadEnds.has(state) ||
      deadEnds.size * moves.length > BACKTRACKING_STEPS * 100 ||
      deadEnds.size > BACKTRACKING_STEPS
    )
      return false;
    for (const [i, move] of moves.entries()) {
      if (made.has(move) || !shelves.fits(move)) continue;
      made.add(move);
      shelves.make(move);
      if (extend(state + tags[i])) return true;
      shelves.make(move, -1);
      made.delete(move);
    }
    deadEnds.add(state);
    return false;
  };
  return extend(0) ? [...made].map((move) => ({ ...move, overfills: false })) : undefined;
}
