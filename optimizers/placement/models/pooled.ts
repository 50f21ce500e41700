// The search where a request may use any of its copies: anneal on the fast model, then refine on sampled or exact costs.
import { standingOf } from "../../../src/systems/standing.js";
import { CavityCost } from "../costs/cavity-cost.js";
import { guarded, penalized, worstOf } from "../costs/combined-costs.js";
import { ExactCost } from "../costs/exact-cost.js";
import { MeasuredCost } from "../costs/measured-cost.js";
import { SampledCost } from "../costs/sampled-cost.js";
import { SetTable } from "../costs/set-table.js";
import { goalOf } from "../goals/index.js";
import type { Gauge } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import type { Restart } from "../local/restart.js";
import { isLarge } from "../problem.js";
import { leastLoaded, leastLoadedOfFew, repairedCurrent } from "../starts/baselines.js";
import { systemOf } from "../system.js";
import { refineByMeasuring } from "./measured.js";
import type { Model, Plan } from "./model.js";
import { TableBrancher } from "./pooled-brancher.js";
import { isTableExact, MOST_EXACT_SERVERS, planPooled, tableFormOf, tableWorkOf } from "./pooled-effort.js";
import { PooledHeadroom } from "./pooled-headroom.js";

const MODEL_ROUNDS = 6;
const [SAMPLES, STEPS_A_SAMPLE] = [4000, 4000];
/** The most work for all the moves that a table is asked to price, and for screening the profiles on tables. */
const MOST_TABLE_WORK = 2e9;

function onTables(layout: Layout, smooth: boolean): Gauge {
  const { space } = layout;
  const costs = space.traffics.map(
    (traffic) => new ExactCost(layout, traffic, (table) => tableFormOf(space).on(table, smooth)),
  );
  return worstOf(costs, smooth ? 6 : 30);
}

function onModel(layout: Layout): Gauge | undefined {
  const { cavity } = goalOf(layout.space.problem.goal);
  return (
    cavity &&
    worstOf(
      layout.space.traffics.map((traffic) => new CavityCost(layout, traffic, cavity)),
      5,
    )
  );
}

/** The model knows nothing of caps or losses. Each round that ends past one puts a higher price on overload. */
function annealOnModel(run: Restart, plan: Plan): void {
  const { space, layout, headroom } = run;
  const valid = layout.sets.slice();
  const share = plan.exactSteps + plan.sampledRounds > 0 ? 0.3 : 1;
  const schedule = { steps: plan.modelSteps, hot: isLarge(space.problem) ? 0.01 : 0.1, cold: 0.001 };
  const model = onModel(layout);
  run.anneal(model ?? headroom.cost(layout, 0), schedule, 0, share);
  // Roughly what a unit of traffic costs, over the room that there is for it.
  const price = space.open.length / space.peak.arrivals / (space.loadCap * space.capacity - space.peak.total);
  for (let round = 0; !run.isValid(); round++) {
    if (!model || round === MODEL_ROUNDS || run.control.stopped()) {
      if (!run.repair(plan.modelSteps)) layout.reset(valid);
      return;
    }
    const cost = penalized(model, headroom.cost(layout, 0.7), 4 ** round * price);
    run.anneal(cost, { steps: plan.modelSteps / 4, hot: 0.02 / 3 ** round, cold: 0.001 / 3 ** round }, share, share);
  }
}

function annealOnTables(run: Restart, plan: Plan): void {
  const { space, layout } = run;
  const edges = goalOf(space.problem.goal).hasEdges === true || space.traffics.length > 1;
  const steps = plan.exactSteps * (edges ? 0.7 : 1);
  // A short run has no time to recover from much heat.
  const hot = Math.min(space.sharesRoom ? 0.2 : 0.1, steps / layout.sets.length / 3e4);
  const first = onTables(layout, edges);
  run.anneal(first, { steps, hot, cold: hot / 200, keepLeast: () => first.value() }, 0.3, 1);
  if (!edges) return;
  const second = onTables(layout, false);
  run.anneal(second, { steps: 0.4 * steps, hot: hot / 20, cold: hot / 500, keepLeast: () => second.value() });
}

export const pooled: Model = {
  plan: planPooled,
  start: (space, random, nearCurrent) =>
    nearCurrent
      ? repairedCurrent(space)
      : isLarge(space.problem)
        ? leastLoadedOfFew(space, random)
        : leastLoaded(space),
  headroom: (space) => new PooledHeadroom(space),
  improve: (run, plan) => {
    const { layout, control } = run;
    if (!control.stopped()) annealOnModel(run, plan);
    for (let round = 0; round < plan.sampledRounds && !control.stopped(); round++) {
      const cost = guarded(new SampledCost(layout, SAMPLES, run.random), run.headroom.guard(layout));
      const part = (done: number): number => 0.3 + (0.7 * done) / plan.sampledRounds;
      run.anneal(cost, { steps: STEPS_A_SAMPLE, hot: 0, cold: 0 }, part(round), part(round + 1));
    }
    if (plan.exactSteps > 0 && !control.stopped()) annealOnTables(run, plan);
    refineByMeasuring(run, plan.measuredSteps);
  },
  gauge: (layout, moves, smooth) => {
    const { space } = layout;
    const work = space.open.length <= MOST_EXACT_SERVERS + 4 ? tableWorkOf(space) : Number.POSITIVE_INFINITY;
    if (moves * work <= MOST_TABLE_WORK) {
      const exact = isTableExact(space) && !(smooth && goalOf(space.problem.goal).hasEdges);
      return { gauge: onTables(layout, smooth), exact, guarded: true, work };
    }
    const model = onModel(layout);
    if (model) return { gauge: model, exact: false, guarded: false, drifts: true, work: 2000 * space.traffics.length };
    const gauge = new MeasuredCost(layout, (placement) => Math.max(...pooled.screen(space, placement).values));
    return { gauge, exact: true, guarded: false, work: 3000 * layout.sets.length * space.traffics.length };
  },
  screen: (space, placement) => {
    const { problem, traffics } = space;
    const loads = problem.demands.map((demand) => standingOf(systemOf(problem, placement, demand)).load);
    const usable =
      placement.every((set) => set.every((k) => space.open.includes(k))) && loads.every((load) => load < 0.9999);
    if (!goalOf(problem.goal).cavity) return { values: loads, exact: true };
    if (!usable || space.open.length > MOST_EXACT_SERVERS || tableWorkOf(space) > MOST_TABLE_WORK / 20)
      return { values: loads, exact: false };
    const values = traffics.map((traffic) => {
      const table = new SetTable(space, traffic);
      table.load(placement);
      return tableFormOf(space).on(table, false)();
    });
    return { values, exact: isTableExact(space) };
  },
  brancher: (space) => new TableBrancher(space),
};
