// The order of the moves, best for their size first, so that an operator can stop early and keep most of the gain.
import type { Cost } from "../local/cost.js";
import { Layout } from "../local/layout.js";
import { modelOf } from "../models/index.js";
import { currentOf } from "../problem.js";
import { Space } from "../space.js";
import { afterMove, type Move } from "./moves.js";

/** Each round ranks the moves left and takes the best few. Up to this many moves, that is one a round. */
const MOST_ROUNDS = 150;
const MOST_RANKINGS = 600_000;
const MOST_WORK = 3e9;

/** A new job's first copy comes first, as nothing has a delay before that. */
export function orderByGain(given: Space, moves: readonly Move[]): Move[] {
  const sets = currentOf(given.problem).slice();
  const ordered: Move[] = [];
  let left: Move[] = [];
  for (const move of moves) {
    if (sets[move.job].length > 0) left.push(move);
    else sets[ordered[ordered.push(move) - 1].job] = [move.to];
  }
  // The states on the way need keep no rule, but only a stable one has a delay.
  const lifted = given.constraints
    .filter(({ key, loadCap = 0 }) => key !== "replicas" && loadCap < 1 - 1e-11)
    .map(({ key }) => key);
  const problem = { ...(modelOf(given.problem).guide?.(given.problem, 0) ?? given.problem), lifted, hedged: false };
  const [space, model] = [new Space(problem), modelOf(problem)];
  const [layout, headroom] = [new Layout(space, sets), model.headroom(space)];
  const rounds = Math.min(
    MOST_ROUNDS,
    Math.ceil(MOST_RANKINGS / left.length),
    Math.ceil(2e7 / sets.length / space.traffics.length),
  );
  const batch = Math.ceil(left.length / rounds);
  const stage = (move: Move): void => layout.stage(move.job, afterMove(layout.sets[move.job], move));
  let [cost, stable]: [Cost | undefined, boolean] = [undefined, false];
  while (left.length > 0) {
    if (!stable && headroom.holds(layout)) {
      const { gauge, work } = model.gauge(layout, left.length ** 2 / batch, true);
      if ((work * left.length ** 2) / batch / 2 < MOST_WORK) [cost, stable] = [gauge, true];
    }
    cost ??= headroom.cost(layout, 0);
    const changes = new Map<Move, number>();
    for (const move of left) {
      cost.visit?.(move.job);
      stage(move);
      const size = problem.jobs[move.job].size / space.typicalSize + 1e-6;
      changes.set(move, Math.min(Number.MAX_VALUE, cost.delta(Number.POSITIVE_INFINITY) / size));
      layout.drop();
    }
    left.sort((a, b) => Math.sign((changes.get(a) ?? 0) - (changes.get(b) ?? 0)));
    for (const move of left.slice(0, batch)) {
      stage(move);
      if (cost && Number.isFinite(cost.delta(Number.POSITIVE_INFINITY))) cost.commit();
      else [cost, stable] = [undefined, false];
      layout.commit();
      ordered.push(move);
    }
    left = left.slice(batch);
  }
  return ordered;
}
