import { LossLoads } from "../costs/loss-loads.js";
import { SplitLoads } from "../costs/split-loads.js";
import type { SplitGoal } from "../goals/goal.js";
import type { Placement } from "../problem.js";
import type { Brancher } from "../proofs/choices.js";
import type { Space } from "../space.js";

/** A placement that is built job by job, on the loads of each server in each profile. */
export function splitBrancher(space: Space, form: SplitGoal, exact: boolean): Brancher {
  const loads = space.traffics.map((traffic) => new SplitLoads(space, traffic));
  const tests = space.traffics.map((traffic) => form.mayBeat?.(space, traffic));
  const after = new LossLoads(space);
  const saved: Float64Array[][] = [];
  const valueIn = (all: readonly SplitLoads[], sets: Placement): number =>
    Math.max(...all.map((one) => form.value(one, sets)));
  const lossy = space.losses.length > 0;
  return {
    exact,
    prunes: true,
    nodeWork: space.traffics.length * (150 + 40 * space.open.length) * (form.stepWork?.(space) ?? 1) * (lossy ? 3 : 1),
    enter: (depth) => {
      saved[depth] ??= loads.map(({ sums }) => sums.slice());
      for (let p = 0; p < loads.length; p++) saved[depth][p].set(loads[p].sums);
    },
    place: (job, { set }) => {
      let within = true;
      for (let p = 0; p < loads.length; p++) {
        loads[p].place(job, set, 1);
        for (const k of set) within &&= loads[p].utilization(k) < space.loadCap;
      }
      if (lossy) after.place(job, set, 1);
      return within && (!lossy || set.every((k) => after.holds(k)));
    },
    undo: (job, { set }, depth) => {
      for (let p = 0; p < loads.length; p++) loads[p].sums.set(saved[depth][p]);
      if (lossy) after.place(job, set, -1);
    },
    mayBeat: (toBeat, sets) => loads.every((one, p) => tests[p]?.(one, toBeat) ?? form.value(one, sets) < toBeat),
    value: (sets, toBeat) =>
      loads.every((one, p) => tests[p]?.(one, toBeat) ?? true) ? valueIn(loads, sets) : Number.POSITIVE_INFINITY,
    valueOfWhole: (placement) =>
      valueIn(
        space.traffics.map((traffic) => new SplitLoads(space, traffic, placement)),
        placement,
      ),
  };
}
