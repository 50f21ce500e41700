// The search under a fixed split, where a move is priced in constant time.
import { largest, sum } from "../../../src/numeric/arrays.js";
import { isStableLoad } from "../../../src/stability.js";
import { idealLoads } from "../bounds/water-filling.js";
import { guarded, penalized, worstOf } from "../costs/combined-costs.js";
import { overload, queueing } from "../costs/loss-charges.js";
import { SplitLoads } from "../costs/split-loads.js";
import { SplitOverload } from "../costs/split-overload.js";
import type { SplitGoal } from "../goals/goal.js";
import { goalOf } from "../goals/index.js";
import { meanResponseTime } from "../goals/mean-response-time.js";
import type { Gauge } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import type { Restart } from "../local/restart.js";
import { hasCurrent, isLarge } from "../problem.js";
import { sizesOf } from "../sizes.js";
import type { Space } from "../space.js";
import { heaviestCopyFirst, repairedCurrent } from "../starts/baselines.js";
import { measuredSteps, refineByMeasuring } from "./measured.js";
import { type Model, OVERLOADED, type Plan, splitEffort } from "./model.js";
import { splitBrancher } from "./split-brancher.js";

const MOST_STEPS = 2e6;
/** The work of pricing one move in one profile. */
const STEP_WORK = 600;

function formOf({ problem }: Space): SplitGoal {
  return goalOf(problem.goal).split ?? meanResponseTime.split;
}

/** Whether the form is the problem's own objective, for every placement. */
function isExact(space: Space): boolean {
  const [goal, { oneMean, singleWorkers, chained }] = [goalOf(space.problem.goal), sizesOf(space)];
  return goal.direct !== undefined || oneMean || (singleWorkers && !chained && !goal.percentiles);
}

function gaugeOf(layout: Layout, form: SplitGoal, smooth: boolean): Gauge {
  const { space } = layout;
  const gauge = worstOf(
    space.traffics.map((traffic) => form.gauge(layout, traffic, smooth)),
    smooth ? 5 : 9,
  );
  return space.losses.length > 0 ? guarded(gauge, new SplitOverload(layout)) : gauge;
}

function stepWorkOf(space: Space): number {
  return (
    (formOf(space).stepWork?.(space) ?? 1) * (0.5 + 0.5 * space.traffics.length) * (space.losses.length > 0 ? 1.5 : 1)
  );
}

function plan(space: Space, effort: number): Plan {
  const { problem } = space;
  const { breadth, depth } = splitEffort(effort);
  const neighbours =
    sum(problem.jobs.map((_, j) => Math.min(space.fewestCopies[j], space.mostCopies(j)))) * space.open.length;
  const large = isLarge(problem);
  const restarts = breadth * (large ? (hasCurrent(problem) ? 2 : 1) : effort < 0.25 ? 1 : neighbours < 500 ? 4 : 2);
  // A lone run has the steps of two.
  const most = ((large ? 0.4 : restarts === 1 ? 2 : 1) * MOST_STEPS) / Math.sqrt(stepWorkOf(space));
  const modelSteps = Math.max(
    3000,
    depth *
      Math.min((space.sharesRoom ? 2000 : 1000) * neighbours, most / Math.sqrt(Math.max(1, stepWorkOf(space) / 8))),
  );
  const measured = isExact(space) ? 0 : measuredSteps(space, depth);
  const work = restarts * modelSteps * stepWorkOf(space) * STEP_WORK;
  return {
    ...{ effort, restarts, modelSteps, exactSteps: 0, sampledRounds: 0, measuredSteps: measured },
    quick: measured === 0 && work < (large ? 3e9 : 1e8),
    method:
      isExact(space) || measured > 0
        ? "annealing on the exact objective"
        : "annealing on an approximate formula for each server",
  };
}

function improve(run: Restart, { modelSteps, measuredSteps: measured }: Plan): void {
  const { space, layout } = run;
  const [goal, form] = [goalOf(space.problem.goal), formOf(space)];
  const edges = goal.hasEdges === true || space.traffics.length > 1;
  // With many steps for each job the run can afford to melt its start; with few it must only polish it.
  const hot = Math.min(space.sharesRoom ? 0.3 : 0.15, (modelSteps / layout.sets.length / 2e4) ** 2 / 4);
  const anneal = (used: SplitGoal, smooth: boolean, share: number, heat: number, from: number): void => {
    if (run.control.stopped()) return;
    const gauge = gaugeOf(layout, used, smooth);
    // Among many servers the last, cold stages end at the best anyway, and the true value is dear.
    const few = space.rates.length * space.traffics.length <= (goal.percentiles ? 16 : 256);
    const keepLeast = few ? (goal.percentiles ? watch(gauge) : () => gauge.value()) : undefined;
    run.anneal(gauge, { steps: share * modelSteps, hot: heat, cold: heat / 3e3, keepLeast }, from, from + share);
  };
  if (goal.byJob) anneal(meanResponseTime.split, true, 0.2, hot, 0);
  anneal(form, true, edges ? 0.7 : 1, hot, 0);
  if (edges) anneal(form, false, 0.3, hot / 30, 0.7);
  if (space.problem.hedged && space.losses.length > 0) hedge(run, form, modelSteps);
  refineByMeasuring(run, measured);
}

/** The gauge's value, which is dear, at each level near the least: once for each, and after many only at new lows. */
function watch(gauge: Gauge): () => number {
  const seen = new Set<number>();
  let least = gauge.value();
  return () => {
    const level = Math.fround(gauge.level);
    if (level >= least * (seen.size < 500 ? 1 + 1e-3 : 1) || seen.has(level)) return least;
    seen.add(level);
    least = Math.min(least, gauge.value());
    return least;
  };
}

/** Evens out the loads after each loss, or shortens the queues then, at some cost to the objective without one. */
function hedge(run: Restart, form: SplitGoal, steps: number): void {
  const { space, layout } = run;
  const gauge = gaugeOf(layout, form, true);
  const workers = sum(space.open.map((k) => space.problem.servers[k].workers));
  const slack = Math.max(0.02, 1 - space.peak.total / space.capacity);
  const level = 30 * gauge.level;
  const { charge, weight, hot, cold } = goalOf(space.problem.goal).isTime
    ? { charge: queueing, weight: level / workers / space.traffics.length, hot: 0.03, cold: 3e-6 }
    : { charge: overload(0), weight: level / slack ** 2 / space.capacity, hot: 1e-3, cold: 1e-6 };
  run.anneal(penalized(gauge, new SplitOverload(layout, charge), weight), { steps: steps / 4, hot, cold });
}

export const split: Model = {
  plan,
  improve,
  brancher: (space) => splitBrancher(space, formOf(space), isExact(space)),
  start: (space, _, nearCurrent) => {
    const speeds = goalOf(space.problem.goal).isTime ? idealLoads(space) : space.rates;
    return nearCurrent ? repairedCurrent(space, speeds) : heaviestCopyFirst(space, speeds);
  },
  headroom: () => ({
    holds: (layout) => new SplitOverload(layout).holds(),
    cost: (layout, reach) => new SplitOverload(layout, overload(reach)),
    guard: (layout) => new SplitOverload(layout),
  }),
  gauge: (layout, _, smooth) => {
    const { space } = layout;
    return {
      gauge: gaugeOf(layout, formOf(space), smooth),
      exact: isExact(space),
      guarded: true,
      work: STEP_WORK * stepWorkOf(space),
    };
  },
  screen: (space, placement) => {
    const { mayOverload } = goalOf(space.problem.goal);
    const values = space.traffics.map((traffic) => {
      const loads = new SplitLoads(space, traffic, placement);
      const load = largest(space.rates.map((_, k) => loads.utilization(k)));
      // An overloaded profile ranks above all the others.
      return isStableLoad(load) || mayOverload ? formOf(space).value(loads, placement) : 2 * OVERLOADED * load;
    });
    return { values, exact: isExact(space) };
  },
};
