import { sum } from "../../../src/numeric/arrays.js";
import { Timers } from "../../../src/simulation/timers.js";
import type { Space } from "../space.js";

/** Packing copies of unequal sizes needs some slack. */
const PACKED = 0.9;

/** What each job must have, as far as it can. */
export function leastCounts(space: Space): number[] {
  return space.fewestCopies.map((count, j) => Math.min(count, space.mostCopies(j)));
}

/**
 * Starts from what each job must have, then gives each further copy to the job with the most reads per copy, while
 * there is room and it relieves more than its writes add. With `tight`, room for copies of one size is used to the last.
 */
export function replicaCounts(space: Space, tight = false): number[] {
  const { open, typical, share, problem } = space;
  const counts = leastCounts(space);
  if (counts.every((count, j) => count === space.mostCopies(j))) return counts;
  const budgets = space.tallies
    .filter(({ scope, countsNew }) => scope !== "part" && !countsNew)
    .map((tally) => {
      const bins = tally.scope === "pool" ? [0] : open;
      const amounts = counts.map((_, j) => tally.amount(j, open[0]));
      const used = sum(amounts.map((amount, j) => amount * counts[j]));
      const exact = tally.scope === "pool" || (tight && amounts.every((amount) => amount === amounts[0]));
      const whole = (most: number): number =>
        exact && amounts[0] > 0 ? Math.floor(most / amounts[0]) * amounts[0] : most;
      const room = (sum(bins.map((bin) => whole(tally.most(bin)))) - used) * (exact ? 1 + 1e-12 : PACKED);
      return { amounts, room, lack: sum(bins.map((bin) => tally.least?.(bin) ?? 0)) - used };
    });
  // The earliest timer is that of the job with the most reads per copy.
  const queue = new Timers(counts.length);
  const enqueue = (j: number): void => {
    if (counts[j] < space.mostCopies(j)) queue.set(j, -typical.reads[j] / counts[j]);
    else if (Number.isFinite(queue.due[j])) queue.clear(j);
  };
  for (const j of problem.jobs.keys()) enqueue(j);
  for (let job = queue.first; Number.isFinite(queue.due[job]); job = queue.first) {
    const relief = typical.reads[job] * (share ? share(counts[job], counts[job] + 1) : 1 / (counts[job] + 1));
    const needed = budgets.some(({ lack }) => lack > 0);
    const useful = relief >= 4 * typical.writes[job] && (relief > 0 || !space.ordered);
    if (needed || (useful && budgets.every(({ amounts, room }) => amounts[job] <= Math.max(0, room)))) {
      counts[job]++;
      for (const budget of budgets)
        [budget.room, budget.lack] = [budget.room - budget.amounts[job], budget.lack - budget.amounts[job]];
      enqueue(job);
    } else queue.clear(job);
  }
  return counts;
}
