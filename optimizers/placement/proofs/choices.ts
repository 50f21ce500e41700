// The tree that branch-and-bound walks: one level a job, one branch a set of servers.
import { groupBy, smallest, sum } from "../../../src/numeric/arrays.js";
import type { Placement } from "../problem.js";
import type { Tally } from "../rules/rule.js";
import type { Space } from "../space.js";
import { jobMark } from "./symmetry.js";

export interface Choice {
  readonly set: readonly number[];
  /** With one bit for each open server. */
  readonly mask: number;
  /** For each open server, how much it matters to the job: 0 not at all, 1 as a copy, and more as the first or the next. */
  readonly roles: readonly number[];
  /** What it adds to each of the tallies of the whole pool. */
  readonly amounts: readonly number[];
}

/** A placement that is built and taken apart job by job. */
export interface Brancher {
  /** Whether `value` is the objective itself, and whether `mayBeat` ever says no. */
  readonly exact: boolean;
  readonly prunes: boolean;
  readonly nodeWork: number;
  /** Called before the choices at a depth are tried. */
  enter(depth: number): void;
  /** False if the traffic no longer fits. Either way, `undo` follows. */
  place(job: number, choice: Choice): boolean;
  undo(job: number, choice: Choice, depth: number): void;
  /** Whether any completion of the placement so far can get below a value. */
  mayBeat(toBeat: number, sets: Placement): boolean;
  /** Once every job is placed. If that is sure not to beat `toBeat`, any greater value will do. */
  value(sets: Placement, toBeat: number): number;
  /** While no job is placed: the value of a valid placement. */
  valueOfWhole(placement: Placement): number;
}

/** One job, with the least that the jobs after it will add to the pool's tallies. */
export interface Level {
  readonly job: number;
  readonly choices: readonly Choice[];
  /** Whether it can trade places with the job before it. */
  readonly twin: boolean;
  later: readonly number[];
}

export function poolTallies({ tallies }: Space): Tally[] {
  return tallies.filter(({ scope }) => scope === "pool");
}

/** Every list of servers that keeps the job's own rules and could carry it alone, in each order that can matter. */
export function setsFor(space: Space, job: number): (readonly number[])[] {
  const { maxReplicas, minReplicas, current } = space.problem.jobs[job];
  const { lossIndex, ordered, losses } = space;
  const servers = space.choices(job);
  const sets: (readonly number[])[] = [];
  const extend = (set: readonly number[], from: number): void => {
    if (set.length >= minReplicas) sets.push(set);
    if (set.length < maxReplicas) for (let i = from; i < servers.length; i++) extend([...set, servers[i]], i + 1);
  };
  if (ordered && space.isFixed(job) && space.suits(job, current)) return space.carries(job, current) ? [current] : [];
  extend([], 0);
  const led = (set: readonly number[], first: number): number[][] => {
    const rest = set.filter((k) => k !== first);
    const heirs = rest.filter((k) => lossIndex[k] !== lossIndex[first]);
    return losses.length > 0
      ? heirs.map((heir) => [first, heir, ...rest.filter((k) => k !== heir)])
      : [[first, ...rest]];
  };
  const lists = ordered ? sets.flatMap((set) => set.flatMap((first) => led(set, first))) : sets;
  return lists.filter((set) => space.suits(job, set) && space.carries(job, set));
}

function choicesFor(space: Space, job: number): Choice[] {
  const { open, ordered, losses, tallies, typical } = space;
  const { current } = space.problem.jobs[job];
  let sets = setsFor(space, job);
  // Copies that take no traffic and no room can be anywhere, so one way to place them is enough: today's, or else by turns.
  const idle = ordered && losses.length === 0 && tallies.length === 0 && typical.writes[job] === 0;
  if (idle) {
    sets = [...groupBy(sets, ([first]) => first).values()].map((alike) => {
      const added = alike.map((set) => set.filter((k) => !current.includes(k)).length);
      const nearest = alike.filter((_, i) => added[i] === smallest(added));
      return nearest[job % nearest.length];
    });
  }
  const roleAt = (slot: number): number => {
    if (slot < 0 || !ordered) return Number(slot >= 0);
    return slot === 0 ? 3 : idle ? 0 : slot === 1 && losses.length > 0 ? 2 : 1;
  };
  const choices = sets.map((set) => ({
    set,
    mask: sum(set.map((k) => 1 << open.indexOf(k))),
    roles: open.map((k) => roleAt(set.indexOf(k))),
    amounts: poolTallies(space).map((tally) => sum(set.map((k) => tally.amount(job, k)))),
  }));
  // The order in which earlier servers have the greater roles is the one that the ties between servers assume.
  return choices.sort((a, b) => {
    const at = a.roles.findIndex((role, i) => role !== b.roles[i]);
    return at < 0 ? 0 : b.roles[at] - a.roles[at];
  });
}

/** Jobs with one choice come first and then the heaviest, which settle most of the delay. */
export function listLevels(space: Space): Level[] {
  const levels: Level[] = space.heaviestFirst
    .map((job) => {
      const choices = choicesFor(space, job);
      return { job, choices, kind: `${jobMark(space, job, true)} ${choices.map(({ roles }) => roles.join(""))}` };
    })
    .sort((a, b) => Number(a.choices.length > 1) - Number(b.choices.length > 1))
    .map(({ job, choices, kind }, i, all) => ({
      job,
      choices,
      twin: kind === all[i - 1]?.kind,
      later: poolTallies(space).map(() => 0),
    }));
  for (let i = levels.length - 2; i >= 0; i--) {
    const { choices, later } = levels[i + 1];
    levels[i].later = later.map((total, t) => total + smallest(choices.map(({ amounts }) => amounts[t])));
  }
  return levels;
}

/** Roughly, counting a budget of moves but no other rule that jobs share. */
export function countPlacements(space: Space, levels: readonly Level[]): number {
  const t = poolTallies(space).findIndex(({ countsNew }) => countsNew);
  const tally = poolTallies(space)[t];
  const step = !tally || tally.whole ? 1 : tally.most(0) / 24;
  let bySpent = [1];
  for (const { choices } of levels) {
    const next: number[] = [];
    for (const [added, alike] of groupBy(choices, ({ amounts }) => (tally ? Math.floor(amounts[t] / step || 0) : 0))) {
      bySpent.forEach((count, spent) => {
        if (!tally || added === 0 || (spent + added) * step <= tally.most(0))
          next[spent + added] = (next[spent + added] ?? 0) + count * alike.length;
      });
    }
    bySpent = next;
  }
  return sum(bySpent.filter(Boolean));
}
