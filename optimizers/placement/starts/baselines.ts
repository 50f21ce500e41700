// The usual heuristics, and the starts of a search.
import { largest } from "../../../src/numeric/arrays.js";
import type { Random } from "../../../src/numeric/random.js";
import { currentOf, hasCurrent, type Placement } from "../problem.js";
import type { Space } from "../space.js";
import { type Chooser, fill, LIGHTEST, type Slot } from "./fill.js";
import { leastCounts, replicaCounts } from "./replica-counts.js";

const FEW = 5;

function nextFitting({ choices, admits, fits }: Slot, start: number): number {
  for (let i = 0; i < choices.length; i++) {
    const k = choices[(start + i) % choices.length];
    if (admits(k) && fits(k)) return k;
  }
  return -1;
}

/** Heaviest job first, each copy on the server with the least (traffic, this copy's included) / rate. */
export function leastLoaded(space: Space): Placement {
  return fill(space, { order: space.heaviestFirst, choose: LIGHTEST, counts: replicaCounts(space) });
}

/** Every spare slot to the job with the most reads a copy, then the heaviest copy on the lightest server with room. */
export function heaviestCopyFirst(space: Space, speeds?: ArrayLike<number>): Placement {
  const [counts, { reads, writes }] = [replicaCounts(space, true), space.typical];
  const pieces = Float64Array.from(counts, (count, j) => writes[j] + reads[j] * (space.share?.(0, count) ?? 1 / count));
  return fill(space, {
    order: space.heaviestFirst.toSorted((a, b) => pieces[b] - pieces[a]),
    choose: LIGHTEST,
    counts,
    speeds,
  });
}

/**
 * As `leastLoaded`, but among a few servers drawn by speed. It is as even and repeats few sets of servers, so it is
 * the better start where requests use all copies and there are too many jobs to move each.
 */
export function leastLoadedOfFew(space: Space, random: Random): Placement {
  const top = largest(space.rates);
  const choose: Chooser = (slot, lightest) => {
    const { choices, admits, fits } = slot;
    const few: number[] = [];
    for (let draw = 0; draw < 20 * FEW && few.length < FEW; draw++) {
      const k = choices[random.below(choices.length)];
      if (admits(k) && fits(k) && (space.rates[k] === top || top * random.uniform() < space.rates[k])) few.push(k);
    }
    return lightest.find(slot.piece, few.length === FEW ? few : choices, admits, fits);
  };
  return fill(space, { order: space.heaviestFirst, choose, counts: replicaCounts(space) });
}

/** Job i takes server i of the ring and those that follow. */
function roundRobin(space: Space): Placement {
  return fill(space, {
    order: space.problem.jobs.keys(),
    choose: (slot) => nextFitting(slot, slot.job),
    counts: replicaCounts(space),
  });
}

function randomPlacement(space: Space, random: Random): Placement {
  const choose: Chooser = (slot) => {
    const { choices, admits, fits } = slot;
    for (let draw = 0; draw < 20; draw++) {
      const k = choices[random.below(choices.length)];
      if (admits(k) && fits(k)) return k;
    }
    return nextFitting(slot, random.below(choices.length));
  };
  return fill(space, { order: space.problem.jobs.keys(), choose, counts: replicaCounts(space) });
}

/** The current placement less the copies that break a job's own rules, completed greedily with the fewest moves. */
export function repairedCurrent(space: Space, speeds?: ArrayLike<number>): Placement {
  const { jobs } = space.problem;
  const counts = leastCounts(space);
  const kept = jobs.map(({ current }, j) => {
    if (current.length >= counts[j] && space.suits(j, current)) {
      counts[j] = current.length;
      return current;
    }
    const keep = (copies: number): number[] => {
      const set: number[] = [];
      for (const k of current)
        if (set.length < copies && space.permits(j, k) && (space.spread?.admits(set, k, copies) ?? true)) set.push(k);
      return set;
    };
    let count = Math.max(counts[j], Math.min(current.length, space.mostCopies(j)));
    while (count > counts[j] && keep(count).length < count) count--;
    counts[j] = count;
    return keep(count);
  });
  return fill(space, { order: space.heaviestFirst, choose: LIGHTEST, counts, kept, speeds });
}

interface Heuristic {
  build(space: Space, random: Random): Placement;
  applies?(space: Space): boolean;
}

/** In the order of a result. */
export const BASELINES = {
  current: { build: ({ problem }) => currentOf(problem), applies: ({ problem }) => hasCurrent(problem) },
  "least-loaded greedy": { build: leastLoaded },
  "round-robin": { build: roundRobin },
  random: { build: randomPlacement },
  // The method of DeepSeek's expert-parallel load balancer, which is for an even split.
  "EPLB greedy": {
    build: (space) => heaviestCopyFirst(space),
    applies: ({ share, ordered, problem }) =>
      share !== undefined && !ordered && problem.jobs.some((job) => job.minReplicas < job.maxReplicas),
  },
} satisfies Record<string, Heuristic>;

export type BaselineName = keyof typeof BASELINES;

export function baselinesFor(space: Space): BaselineName[] {
  return (Object.keys(BASELINES) as BaselineName[]).filter(
    (name) => (BASELINES[name] as Heuristic).applies?.(space) ?? true,
  );
}
