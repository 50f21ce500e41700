import type { TaskControl } from "../../../src/control.js";
import type { Random } from "../../../src/numeric/random.js";
import { hasCurrent, type Placement } from "../problem.js";
import type { Layout } from "./layout.js";
import { Proposer } from "./proposals.js";

/** What a search minimizes. It sees a move as the layout's staged jobs, while `sets` still holds their old servers. */
export interface Cost {
  /** The change that the staged move would make. Once that is sure to pass `threshold`, any greater value will do. */
  delta(threshold: number): number;
  /** Takes on the staged move, for which `delta` was the last call. */
  commit(): void;
  /** Brings what is known of one job up to date, before moves of it are tried. */
  visit?(job: number): void;
  /** Recomputes what changes slowly, between stages. */
  retune?(): void;
  /** Whether there is nothing more to gain. */
  settled?(): boolean;
}

export interface Schedule {
  readonly steps: number;
  /** The first and last temperatures, as shares of the typical rise in cost of a random move. 0 is a descent. */
  readonly hot: number;
  readonly cold: number;
  /** Given, it stands in for that typical rise. */
  readonly scale?: number;
  /** The cost of each unit of the layout's excess. By default no move may add to it. */
  readonly excessCost?: number;
  /** Whether to end on the best layout seen, which is worth it when the cost is exact. */
  readonly keepBest?: boolean;
}

const STAGES = 40;
const TRIES_PER_VISIT = 12;
const VISITS_PER_POLL = 16;

/** Simulated annealing on a layout, in place. */
export function anneal(layout: Layout, cost: Cost, schedule: Schedule, random: Random, control: TaskControl): void {
  const { steps, hot, cold, excessCost = Number.POSITIVE_INFINITY, keepBest } = schedule;
  const nextJob = jobSequence(layout, random);
  if (!nextJob) return;
  const proposer = new Proposer(layout, random);
  const scale =
    schedule.scale ?? (hot === 0 ? 0 : typicalRise(layout, cost, proposer, nextJob, Math.min(300, steps / 20)));
  // Between equally good designs, this prefers the one with fewer moves.
  const moveCost = hasCurrent(layout.rules.problem) ? scale * cold : 0;
  const visits = Math.ceil(steps / TRIES_PER_VISIT / STAGES);
  let aboveBest = 0;
  let best: Placement | undefined;

  stages: for (let stage = 0; stage < STAGES && !cost.settled?.(); stage++) {
    const temperature = stage === STAGES - 1 || hot === 0 ? 0 : scale * hot * (cold / hot) ** (stage / (STAGES - 2));
    for (let visit = 0; visit < visits; visit++) {
      if (visit % VISITS_PER_POLL === 0 && control.stopped()) break stages;
      const job = nextJob();
      cost.visit?.(job);
      for (let tried = 0; tried < TRIES_PER_VISIT; tried++) {
        const { excess, moves } = layout;
        proposer.propose(job);
        if (layout.staged === 0) continue;
        const added = layout.excess - excess;
        const charge = (added === 0 ? 0 : added * excessCost) + moveCost * (layout.moves - moves);
        const threshold = temperature * random.exponential() - charge;
        const delta = threshold > Number.NEGATIVE_INFINITY ? cost.delta(threshold) : Number.POSITIVE_INFINITY;
        if (!(delta < threshold)) {
          layout.drop();
          continue;
        }
        aboveBest += delta + charge;
        if (!(aboveBest > 0)) [aboveBest, best] = [0, undefined];
        else if (keepBest) best ??= layout.sets.slice();
        cost.commit();
        layout.commit();
      }
    }
    cost.retune?.();
    control.progress((stage + 1) / STAGES);
  }
  if (best) layout.reset(best);
}

/** Takes turns between a sweep over the jobs that can move and a draw that favours the heavy ones. */
function jobSequence({ rules }: Layout, random: Random): (() => number) | undefined {
  const { jobs } = rules.problem;
  if (jobs.every(({ pinned }) => pinned)) return undefined;
  const sweep = random.shuffle(rules.heaviestFirst.slice());
  const free = rules.heaviestFirst.filter((j) => !jobs[j].pinned);
  let total = 0;
  const cumulative = free.map((j) => {
    total += Math.sqrt(jobs[j].traffic);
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
