// How the policies of one family are searched.
import type { Random } from "../../../src/numeric/random.js";
import type { Gauge } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import type { Headroom, Restart } from "../local/restart.js";
import type { Placement, PlacementProblem } from "../problem.js";
import type { Brancher } from "../proofs/choices.js";
import type { Space } from "../space.js";

/** How much work each stage gets. Work is counted in inner-loop steps, about 1e9 a second, and never in time. */
export interface Plan {
  readonly effort: number;
  readonly restarts: number;
  /** Moves to try on the fast cost, on the exact recursion, and on the evaluator itself. The last two may be 0. */
  readonly modelSteps: number;
  readonly exactSteps: number;
  readonly measuredSteps: number;
  /** Rounds of descent on sampled costs. */
  readonly sampledRounds: number;
  /** Whether to stay on the calling thread: the search is short, or copying the problem would cost more than it. */
  readonly quick: boolean;
  /** What a run does, as in "annealing on ...", and what the reader should know of that. */
  readonly method: string;
  readonly caveat?: string;
}

export interface Model {
  plan(space: Space, effort: number): Plan;
  /** The problem that a run searches on in place of the real one. */
  guide?(problem: PlacementProblem, restart: number): PlacementProblem;
  start(space: Space, random: Random, nearCurrent: boolean): Placement;
  headroom(space: Space): Headroom;
  /** From a valid layout to a better one. */
  improve(run: Restart, plan: Plan): void;
  /**
   * The best gauge that can be afforded for so many moves, on a layout whose traffic fits. `guarded` says that it keeps
   * it so, and `drifts` that its value strays with each move from that of a gauge made afresh.
   */
  gauge(
    layout: Layout,
    moves: number,
    smooth: boolean,
  ): { gauge: Gauge; exact: boolean; guarded: boolean; work: number; drifts?: boolean };
  /** The objective in each profile if that is quick, or else some measure that ranks them much alike. */
  screen(space: Space, placement: Placement): { values: number[]; exact: boolean };
  brancher(space: Space): Brancher;
}

/** Effort above 1 goes partly to more restarts, and mostly to longer ones. */
export function splitEffort(effort: number): { breadth: number; depth: number } {
  const breadth = Math.max(1, Math.round(Math.cbrt(effort)));
  return { breadth, depth: effort / breadth };
}

/** What `screen` gives an overloaded profile is above this. */
export const OVERLOADED = 1e200;
