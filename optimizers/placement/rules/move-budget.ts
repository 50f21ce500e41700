// A limit on the new copies, each counted by some amount, for the rules that set such a limit.
import { groupBy, sum } from "../../../src/numeric/arrays.js";
import { listNames } from "../../../src/text.js";
import type { Placement, PlacementProblem } from "../problem.js";
import { type Conflict, type Constraint, named, ROUNDING } from "./rule.js";

export interface MoveBudget {
  readonly key: string;
  readonly most: number;
  readonly whole: boolean;
  /** What one new copy of a job counts for. */
  amount(job: number): number;
  /** An amount with its noun, as in "3 moves". */
  format(amount: number): string;
}

export function moveBudget(
  { jobs, servers }: PlacementProblem,
  { key, most, whole, amount, format }: MoveBudget,
): Constraint {
  const spent = (placement: Placement): number =>
    sum(placement.map((set, j) => amount(j) * set.filter((k) => !jobs[j].current.includes(k)).length));
  const allow = (total: number): Pick<Conflict, "mend" | "change"> => {
    const to = whole ? total : Number((total * (1 + 1e-11)).toPrecision(11));
    return {
      mend: whole ? `Allow at least ${format(total)}.` : `Raise ${key} to at least ${to}.`,
      change: { key, to },
    };
  };
  let holders: number[][] | undefined;
  const heldBy = (server: number): number[] => {
    if (!holders) {
      holders = servers.map(() => []);
      for (const [j, { current }] of jobs.entries()) for (const k of current) holders[k].push(j);
    }
    return holders[server];
  };
  return {
    key,
    words: `at most ${format(most)}`,
    broken: (placement) => (spent(placement) > most * (1 + 2 * ROUNDING) ? format(spent(placement)) : undefined),
    tellsApart: { server: heldBy, job: (j) => [amount(j), jobs[j].current.toSorted()] },
    tally: {
      ...{
        scope: "pool",
        bins: 1,
        countsNew: true,
        whole,
        unit: sum(jobs.map((_, j) => amount(j))) / jobs.length || 1,
      },
      bin: () => 0,
      amount: (j, k) => (jobs[j].current.includes(k) ? 0 : amount(j)),
      most: () => most * (1 + ROUNDING),
    },
    conflict: (room, counts) => {
      const forced = jobs.map(({ current }, j) => {
        const kept = groupBy(
          current.filter((k) => room.permits(j, k)),
          (k) => room.domains[k],
        );
        return (
          amount(j) *
          Math.max(0, counts[j] - sum([...kept.values()].map(({ length }) => Math.min(length, room.mostInDomain(j)))))
        );
      });
      const total = sum(forced);
      if (total <= most * (1 + 2 * ROUNDING)) return undefined;
      const moving = room.heaviestFirst.filter((j) => forced[j] > 0);
      const names = named(room, moving, [
        ...new Set(moving.flatMap((j) => jobs[j].current.filter((k) => !room.permits(j, k)))),
      ]);
      return {
        ...{ rules: [key, "replicas", ...room.spreadKeys, ...room.narrowing(moving)], ...names, ...allow(total) },
        problem: `The rules force ${format(total)}, for ${listNames(names.jobs)}, but ${key} allows ${format(most)}.`,
      };
    },
    fix: (room, design, least) => {
      const names = named(
        room,
        room.heaviestFirst.filter((j) => design[j].some((k) => !jobs[j].current.includes(k))),
        [],
      );
      const needs = `${least ? "A design needs at least" : "A design was found with"} ${format(spent(design))}`;
      const problem = `${needs}, but ${key} allows ${format(most)}. One such design moves ${listNames(names.jobs)}.`;
      return { rules: [key], ...names, problem, ...allow(spent(design)) };
    },
  };
}
