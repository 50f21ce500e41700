import type { TaskControl } from "../../../src/control.js";
import type { Random } from "../../../src/numeric/random.js";
import { burdenOf } from "../migration/moves.js";
import { hasCurrent } from "../problem.js";
import { audit } from "./audit.js";
import type { Cost } from "./cost.js";
import type { Layout } from "./layout.js";
import { Proposer } from "./proposals.js";

export interface Schedule {
  readonly steps: number;
  /** The first and last temperatures, as shares of the typical rise in cost of a random move. 0 is a descent. */
  readonly hot: number;
  readonly cold: number;
  /** Given, it stands in for that typical rise. */
  readonly scale?: number;
  /** The cost of each unit of the layout's excess. By default no move may add to it. */
  readonly excessCost?: number;
  /** The cost of a new copy of typical size. By default it only breaks ties. */
  readonly moveCost?: number;
  /** Given, the run ends on the layout where this was least. It is called after every step. */
  readonly keepLeast?: () => number;
  /** Whether to come back often to the jobs that differ from today's. */
  readonly revisit?: boolean;
}

const STAGES = 40;
export const TRIES_PER_VISIT = 12;
const VISITS_PER_POLL = 16;

/** Simulated annealing on a layout, in place. */
export function anneal(layout: Layout, cost: Cost, schedule: Schedule, random: Random, control: TaskControl): void {
  const { steps, hot, cold, excessCost = Number.POSITIVE_INFINITY, keepLeast, revisit } = schedule;
  const { problem } = layout.space;
  const nextJob = jobSequence(layout, random);
  if (!nextJob) return;
  const proposer = new Proposer(layout, random);
  const scale =
    schedule.scale ?? (hot === 0 ? 0 : typicalRise(layout, cost, proposer, nextJob, Math.min(300, steps / 20)));
  const moveCost = hasCurrent(problem) ? (schedule.moveCost ?? scale * cold) : 0;
  const visits = Math.ceil(steps / TRIES_PER_VISIT / STAGES);
  let least = keepLeast?.() ?? Number.POSITIVE_INFINITY;
  if (least < Number.POSITIVE_INFINITY) layout.mark();

  stages: for (let stage = 0; stage < STAGES && !cost.settled?.(); stage++) {
    const temperature = stage === STAGES - 1 || hot === 0 ? 0 : scale * hot * (cold / hot) ** (stage / (STAGES - 2));
    for (let visit = 0; visit < visits; visit++) {
      if (visit % VISITS_PER_POLL === 0 && control.stopped()) break stages;
      const again = revisit && visit % 4 === 3 ? layout.changed.draw(random) : -1;
      const job = again < 0 ? nextJob() : again;
      cost.visit?.(job);
      for (let tried = 0; tried < TRIES_PER_VISIT; tried++) {
        const excess = layout.excess;
        const burden = moveCost === 0 ? 0 : burdenOf(layout.space, layout);
        proposer.propose(job);
        if (layout.staged === 0) continue;
        const added = layout.excess - excess;
        const charge =
          (added === 0 ? 0 : added * excessCost) +
          (moveCost === 0 ? 0 : moveCost * (burdenOf(layout.space, layout) - burden));
        const threshold = temperature * random.exponential() - charge;
        const delta = threshold > Number.NEGATIVE_INFINITY ? cost.delta(threshold) : Number.POSITIVE_INFINITY;
        if (!(delta < threshold)) {
          layout.drop();
          continue;
        }
        cost.commit();
        layout.commit();
        if (problem.audit) audit(layout, cost);
        const value = keepLeast ? keepLeast() : least;
        if (!(value < least)) continue;
        least = value;
        layout.mark();
      }
    }
    cost.retune?.();
    control.progress((stage + 1) / STAGES);
  }
  layout.rewind();
}

/** Takes turns between a sweep over the jobs that can move and a draw that favours the heavy ones. */
function jobSequence({ space }: Layout, random: Random): (() => number) | undefined {
  const free = space.heaviestFirst.filter((j) => !space.isFixed(j));
  if (free.length === 0) return undefined;
  const sweep = random.shuffle(space.heaviestFirst.slice());
  let total = 0;
  const cumulative = free.map((j) => {
    total += Math.sqrt(space.weights[j]);
    return total;
  });
  let turn = 0;
  return () => {
    if (++turn % 3 !== 0) return sweep[Math.floor((2 * turn) / 3) % sweep.length];
    const point = random.uniform() * total;
    let [low, high] = [0, free.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] < point) low = middle + 1;
      else high = middle;
    }
    return free[low];
  };
}

/** The median size of the changes that random moves make, which sets the scale of temperature. */
function typicalRise(layout: Layout, cost: Cost, proposer: Proposer, nextJob: () => number, samples: number): number {
  const sizes: number[] = [];
  for (let sample = 0; sample < samples; sample++) {
    proposer.propose(nextJob());
    const size = layout.staged > 0 ? Math.abs(cost.delta(Number.POSITIVE_INFINITY)) : 0;
    if (size > 0 && size < Number.POSITIVE_INFINITY) sizes.push(size);
    layout.drop();
  }
  return sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? 0;
}
