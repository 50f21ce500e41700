// From a design to the plan that leads there: moves in waves, and the objective on the way.
import { groupBy, range, sum } from "../../../src/numeric/arrays.js";
import type { Run } from "../../run-control.js";
import type { DesignFinder } from "../find-design.js";
import { focusOn } from "../focus.js";
import type { Score } from "../goals/goal.js";
import { hasCurrent, isLarge, type Placement } from "../problem.js";
import { spaceOf } from "../space.js";
import { orderByGain } from "./move-order.js";
import { movesTo } from "./moves.js";
import type { WaveLimits } from "./packer.js";
import { type Change, changesOf, scoresAfter } from "./timeline.js";
import { inWaves } from "./waves.js";

/** The objective once so many new copies, of so much data, are made. */
export interface CurvePoint extends Score {
  readonly moves: number;
  readonly movedSize: number;
}

export interface MigrationPlan {
  readonly changes: readonly Change[];
  /** By wave, from the first: the objective after it, where that was evaluated. */
  readonly afterWaves: readonly (Score | undefined)[];
  readonly curve?: readonly CurvePoint[];
}

export interface PlanRequest extends WaveLimits {
  readonly active: readonly number[];
  /** The objective today and with the design. */
  readonly ends: readonly [Score, Score];
  readonly curve: boolean;
}

export async function planMigration(
  finder: DesignFinder,
  design: Placement,
  request: PlanRequest,
  run: Run,
): Promise<MigrationPlan> {
  const { space, problem } = finder;
  const moving = hasCurrent(problem);
  const moves = movesTo(space, design);
  const order =
    moving && moves.length > 1 && !run.stopped()
      ? orderByGain(spaceOf(focusOn(problem, request.active)), moves)
      : moves;
  const changes = changesOf(space, design, inWaves(space, design, order, request));
  const ends = [...groupBy(changes.keys(), (i) => changes[i].wave).values()].map((wave) => wave[wave.length - 1] + 1);
  if (!moving || changes.length === 0) return { changes, afterWaves: ends.map(() => undefined) };

  const copying = range(changes.length).filter((i) => (changes[i].step?.to ?? -1) >= 0);
  const most = isLarge(problem) ? 4 : problem.servers.length > 16 ? 10 : 40;
  // Closer together at the start, where most is gained.
  const picked = range(Math.min(most, copying.length)).map((i) =>
    copying.length <= most ? i : Math.floor(copying.length * ((i + 1) / (most + 1)) ** 2),
  );
  const points = request.curve ? [...new Set(picked)].filter((i) => i < copying.length - 1) : [];
  const scores = await scoresAfter(
    finder,
    changes,
    interleaved(
      evenlyFirst(ends.slice(0, -1)),
      points.map((i) => copying[i] + 1),
    ),
  );
  scores.set(changes.length, request.ends[1]);
  const sizes = copying.map((i) => problem.jobs[changes[i].job].size);
  const between = points.flatMap((i) => {
    const score = scores.get(copying[i] + 1);
    return score ? [{ moves: i + 1, movedSize: sum(sizes.slice(0, i + 1)), ...score }] : [];
  });
  const curve = [
    { moves: 0, movedSize: 0, ...request.ends[0] },
    ...between,
    { moves: copying.length, movedSize: sum(sizes), ...request.ends[1] },
  ];
  return { changes, afterWaves: ends.map((count) => scores.get(count)), ...(request.curve && { curve }) };
}

/** The items in an order of which every beginning is spread over them all. */
function evenlyFirst(items: readonly number[]): number[] {
  const lowestBit = (i: number): number => (i === 0 ? Number.MAX_SAFE_INTEGER : i & -i);
  return range(items.length)
    .sort((a, b) => lowestBit(b) - lowestBit(a))
    .map((i) => items[i]);
}

function interleaved(first: readonly number[], second: readonly number[]): number[] {
  return range(Math.max(first.length, second.length)).flatMap((i) =>
    [first[i], second[i]].filter((item) => item !== undefined),
  );
}
