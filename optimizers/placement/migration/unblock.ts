// What to do when full servers block every move that is left.
import { groupBy } from "../../../src/numeric/arrays.js";
import { Random } from "../../../src/numeric/random.js";
import type { Placement } from "../problem.js";
import type { Space } from "../space.js";
import type { Move } from "./moves.js";
import { Shelves } from "./shelves.js";

const MOST_BACKTRACKED = 500;
const BACKTRACKING_STEPS = 200_000;

/**
 * An order in which each move, made alone, finds room, and with `floors` leaves its source enough copies. What is held
 * depends only on which are made, so dead ends are remembered.
 */
export function orderWithRoom(
  space: Space,
  design: Placement,
  moves: readonly Move[],
  floors: boolean,
): Move[] | undefined {
  if (moves.length > MOST_BACKTRACKED) return undefined;
  const shelves = new Shelves(space, design);
  const random = new Random(1);
  const tags = moves.map(() => random.below(2 ** 43));
  const made = new Set<Move>();
  const deadEnds = new Set<number>();
  const extend = (state: number): boolean => {
    if (made.size === moves.length) return true;
    if (deadEnds.has(state) || deadEnds.size > Math.min(BACKTRACKING_STEPS, (50 * BACKTRACKING_STEPS) / moves.length))
      return false;
    for (const [i, move] of moves.entries()) {
      if (made.has(move) || !shelves.hasRoom(move) || !shelves.keepsJobRules(move)) continue;
      if (floors && shelves.shortfall(move)) continue;
      made.add(move);
      if (shelves.after(move, () => extend(state + tags[i]))) return true;
      made.delete(move);
    }
    deadEnds.add(state);
    return false;
  };
  return extend(0) ? [...made] : undefined;
}

/** Finds servers with room to park a copy on, as far as the budgets of moves allow the further copy. */
export class Detours {
  private readonly budgets: { readonly tally: Space["tallies"][number]; left: number }[];
  private readonly parked = new Set<Move>();

  constructor(
    private readonly space: Space,
    private readonly design: Placement,
  ) {
    this.budgets = space.tallies
      .filter(({ countsNew }) => countsNew)
      .map((tally) => ({
        tally,
        left: design.reduce(
          (left, set, job) => set.reduce((rest, k) => rest - tally.amount(job, k), left),
          tally.most(0),
        ),
      }));
  }

  /** A blocked move, and the two that replace it. The smallest copy that frees another move is tried first, and then the largest. */
  find(shelves: Shelves, blocked: readonly Move[]): { replaced: Move; legs: [Move, Move] } | undefined {
    const { jobs } = this.space.problem;
    const waiting = groupBy(blocked, ({ to }) => to);
    const options = blocked.filter(
      (move) => move.to >= 0 && move.from >= 0 && waiting.has(move.from) && !this.parked.has(move),
    );
    const frees = (move: Move): boolean =>
      shelves.after(
        { ...move, to: -1 },
        () => waiting.get(move.from)?.some((other) => shelves.hasRoom(other)) === true,
      );
    const bySize = options.toSorted((a, b) => jobs[a.job].size - jobs[b.job].size);
    for (const replaced of [...bySize.filter(frees), ...bySize.toReversed()]) {
      const { job, from, to } = replaced;
      const via = this.space.choices(job).find((k) => {
        const leg = { job, from, to: k };
        if (
          shelves.sets[job].includes(k) ||
          jobs[job].current.includes(k) ||
          this.design[job].includes(k) ||
          !shelves.hasRoom(leg) ||
          !shelves.keepsJobRules(leg)
        )
          return false;
        return (
          this.budgets.every(({ tally, left }) => tally.amount(job, k) <= left) &&
          shelves.after(leg, () => shelves.keepsJobRules({ job, from: k, to }))
        );
      });
      if (via === undefined) continue;
      for (const budget of this.budgets) budget.left -= budget.tally.amount(job, via);
      const legs: [Move, Move] = [
        { job, from, to: via },
        { job, from: via, to },
      ];
      for (const leg of legs) this.parked.add(leg);
      return { replaced, legs };
    }
  }
}
