import { Ledger } from "../local/ledger.js";
import type { Placement } from "../problem.js";
import type { Space } from "../space.js";
import { Lightest } from "./lightest.js";

type Test = (server: number) => boolean;

/** One copy that is to be placed, with the load that it brings. */
export interface Slot {
  readonly job: number;
  readonly piece: number;
  readonly choices: readonly number[];
  /** Whether the job's spread allows a server's domain, and whether the server can take the copy. */
  readonly admits: Test;
  readonly fits: Test;
}

/** Chooses a server among the slot's choices that passes both of its tests, or gives −1. */
export type Chooser = (slot: Slot, lightest: Lightest) => number;

export const LIGHTEST: Chooser = ({ piece, choices, admits, fits }, lightest) =>
  lightest.find(piece, choices, admits, fits);

export interface Filling {
  readonly order: Iterable<number>;
  readonly choose: Chooser;
  readonly counts: readonly number[];
  /** The copies to start from. */
  readonly kept?: Placement;
  /** What a server's load is held against. By default its rate. */
  readonly speeds?: ArrayLike<number>;
}

/** Gives every job its count of copies. It keeps the rules on single jobs, and the servers' limits while some server has room. */
export function fill(space: Space, { order, choose, counts, kept, speeds = space.rates }: Filling): Placement {
  const { jobs } = space.problem;
  const { spread, share, typical } = space;
  const ledger = new Ledger(space.tallies.filter(({ scope }) => scope !== "pool"));
  const lightest = new Lightest(speeds, space.open, spread?.domains);
  const sets: number[][] = jobs.map(() => []);
  // Without a fixed split, any one server may have to take all of a job's reads.
  const pieceOf = (j: number, slot: number): number =>
    typical.writes[j] + typical.reads[j] * (share ? share(slot, counts[j]) : 1);
  const put = (j: number, k: number): void => {
    lightest.add(k, pieceOf(j, sets[j].length));
    ledger.add(j, k, 1);
    sets[j].push(k);
  };
  for (const [j, { current }] of jobs.entries()) {
    const fixed = space.isFixed(j) && space.suits(j, current);
    for (const k of fixed ? current : (kept?.[j] ?? [])) put(j, k);
  }
  const anywhere: Test = () => true;
  for (const job of order) {
    const [set, choices] = [sets[job], space.choices(job)];
    const admits: Test = spread ? (k) => spread.admits(set, k, counts[job]) : anywhere;
    const free: Test = (k) => !set.includes(k);
    const fits: Test = (k) => !set.includes(k) && ledger.fits(job, k);
    while (set.length < counts[job]) {
      const slot = { job, piece: pieceOf(job, set.length), choices, admits, fits };
      let server = choose(slot, lightest);
      if (server < 0) server = choose({ ...slot, fits: free }, lightest);
      if (server < 0) server = choose({ ...slot, fits: free, admits: anywhere }, lightest);
      put(job, server);
    }
  }
  // A list that has been pushed to keeps room for 16 more, which is most of a large placement's memory.
  return sets.map((set) => set.slice());
}
