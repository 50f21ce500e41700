// The order of the moves, best first, so that an operator can stop early and keep most of the gain.
import { findBottleneck } from "../../../src/pools/stability/bottleneck.js";
import { isStableLoad } from "../../../src/stability.js";
import { CavityCost } from "../costs/cavity-cost.js";
import { ExactCost } from "../costs/exact-cost.js";
import { exactGoalWork } from "../costs/exact-goals.js";
import { RoutingCost } from "../costs/routing-cost.js";
import type { Cost } from "../local/anneal.js";
import { Layout } from "../local/layout.js";
import { type PlacementProblem, poolOf } from "../problem.js";
import { Rules } from "../space.js";
import { afterMove, type Move } from "./moves.js";

const MOST_EXACT_WORK = 1e9;
/** Each round ranks the moves left and takes the best few. Up to this many moves, that is one a round. */
const MOST_ROUNDS = 150;
const MOST_RANKINGS = 600_000;

/** A new job's first copy comes first, as nothing has a delay before that. */
export function orderByGain(problem: PlacementProblem, moves: readonly Move[]): Move[] {
  const sets = problem.jobs.map(({ current }) => current);
  const ordered: Move[] = [];
  let left: Move[] = [];
  for (const move of moves) {
    if (sets[move.job].length > 0) left.push(move);
    else sets[ordered[ordered.push(move) - 1].job] = [move.to];
  }
  // The states on the way need keep no rule.
  const servers = problem.servers.map((server) => ({ ...server, drain: false }));
  const rules = new Rules({ ...problem, servers, survive: undefined, maxBottleneckLoad: 1 });
  const layout = new Layout(rules, sets);
  const rounds = Math.min(MOST_ROUNDS, Math.ceil(MOST_RANKINGS / left.length));
  const batch = Math.ceil(left.length / rounds);
  const exact = (exactGoalWork(rules) * left.length ** 2) / batch / 2 < MOST_EXACT_WORK && servers.length <= 18;
  const stage = (move: Move): void => layout.stage(move.job, afterMove(layout.sets[move.job], move));
  let [cost, stable]: [Cost | undefined, boolean] = [undefined, false];
  while (left.length > 0) {
    if (!stable) {
      stable = isStableLoad(findBottleneck(poolOf(problem, layout.sets)).load);
      cost = stable ? (exact ? new ExactCost(layout, true) : new CavityCost(layout)) : cost;
    }
    cost ??= new RoutingCost(layout, [{ lost: [], target: rules.traffic / rules.capacity, enough: 0 }]);
    const changes = new Map<Move, number>();
    for (const move of left) {
      cost.visit?.(move.job);
      stage(move);
      changes.set(move, Math.min(Number.MAX_VALUE, cost.delta(Number.POSITIVE_INFINITY)));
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
