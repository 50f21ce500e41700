// A plan as a sequence of changes to jobs' lists of servers, and the objective along it.
import { groupBy, largest, range } from "../../../src/numeric/arrays.js";
import { isStableLoad } from "../../../src/stability.js";
import { SplitLoads } from "../costs/split-loads.js";
import type { DesignFinder } from "../find-design.js";
import { type Score, scoreFrom } from "../goals/goal.js";
import { goalOf } from "../goals/index.js";
import { modelOf } from "../models/index.js";
import { currentOf, hasDown, isLarge, type Placement } from "../problem.js";
import { sizesOf } from "../sizes.js";
import type { Space } from "../space.js";
import { scoreState } from "../tasks.js";
import { afterMove } from "./moves.js";
import type { Step } from "./packer.js";

/** A job's whole list after a step, or with no step after a change of order alone. */
export interface Change {
  readonly job: number;
  readonly set: readonly number[];
  readonly wave: number;
  readonly step?: Step;
}

/** A job's list takes its final order with its last move. A new order alone comes with the first wave in which it evens the load. */
export function changesOf(space: Space, design: Placement, steps: readonly Step[]): Change[] {
  const sets = currentOf(space.problem).slice();
  const stepsLeft = new Int32Array(sets.length);
  for (const { job } of steps) stepsLeft[job]++;
  let reordered = range(sets.length).filter(
    (job) => stepsLeft[job] === 0 && design[job].some((k, i) => sets[job][i] !== k),
  );
  const loads = reordered.length > 0 ? new SplitLoads(space, space.peak, sets) : undefined;
  const changes: Change[] = [];
  const make = (change: Change): void => {
    loads?.place(change.job, sets[change.job], -1);
    loads?.place(change.job, change.set, 1);
    sets[change.job] = change.set;
    changes.push(change);
  };
  const waves = groupBy(steps, ({ wave }) => wave);
  const last = Math.max(1, waves.size);
  for (let wave = 1; wave <= last; wave++) {
    const helps = (job: number): boolean => {
      const [from, to] = [sets[job][0], design[job][0]];
      return (
        !loads ||
        from === to ||
        loads.utilization(to) + space.peak.reads[job] / space.rates[to] <= loads.utilization(from)
      );
    };
    // Waves 1, 2, 4 and so on are often enough to look.
    if (wave === last || (wave & (wave - 1)) === 0) {
      reordered = reordered.filter((job) =>
        wave === last || helps(job) ? void make({ job, set: design[job], wave }) : true,
      );
    }
    for (const step of waves.get(wave) ?? []) {
      const { job } = step;
      make({ job, set: --stepsLeft[job] === 0 ? design[job] : afterMove(sets[job], step), wave, step });
    }
  }
  return changes;
}

/** The most states to evaluate, where each needs the evaluator. */
function affordableStates({ problem, open }: Space): number {
  return isLarge(problem) ? 6 : open.length > 16 || modelOf(problem).guide ? 24 : 80;
}

/** Whether a fixed split's formula gives the objective on the way, where drained servers and spare copies still count. */
function hasFormula(space: Space): boolean {
  const { problem, typical } = space;
  if (!space.share || hasDown(problem) || !modelOf(problem).screen(space, []).exact) return false;
  if (goalOf(problem.goal).direct || sizesOf(space).oneMean) return true;
  return (
    problem.servers.every(({ workers }) => workers === 1) &&
    problem.jobs.every(({ current }, j) => current.length < 2 || typical.writes[j] === 0)
  );
}

/** The objective after so many changes, for as many of `counts` as can be afforded. Those that come first are dropped last. */
export async function scoresAfter(
  finder: DesignFinder,
  changes: readonly Change[],
  counts: readonly number[],
): Promise<Map<number, Score>> {
  const { space, problem } = finder;
  const goal = goalOf(problem.goal);
  const sets = currentOf(problem).slice();
  const form = hasFormula(space) ? goal.split : undefined;
  const loads = form ? space.traffics.map((traffic) => new SplitLoads(space, traffic, sets)) : [];
  const most = form
    ? Math.max(
        40,
        2e7 / space.traffics.length / (goal.byJob ? sets.length : space.rates.length * (goal.percentiles ? 30 : 1)),
      )
    : affordableStates(space);
  const wanted = new Set([...new Set(counts)].slice(0, most));
  const [scores, states] = [new Map<number, Score>(), [] as { count: number; placement: Placement }[]];
  let unplaced = sets.filter((set) => set.length === 0).length;
  for (const [i, { job, set }] of changes.entries()) {
    for (const one of loads) {
      one.place(job, sets[job], -1);
      one.place(job, set, 1);
    }
    if (sets[job].length === 0) unplaced--;
    sets[job] = set;
    if (!wanted.has(i + 1) || unplaced > 0) continue;
    if (!form) states.push({ count: i + 1, placement: sets.slice() });
    else {
      const stable =
        goal.mayOverload || loads.every((one) => space.rates.every((_, k) => isStableLoad(one.utilization(k))));
      scores.set(i + 1, scoreFrom(stable ? largest(loads.map((one) => form.value(one, sets))) : null));
    }
  }
  const quick = space.rates.length <= 16 && !modelOf(problem).guide && !space.share;
  for (const [i, score] of (await finder.each("Scoring the steps", scoreState, states, quick)).entries())
    if (score) scores.set(states[i].count, score);
  return scores;
}
