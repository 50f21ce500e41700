// The proof for small problems: every placement is either visited or shown by a bound to be no better.
import type { TaskControl } from "../../../src/control.js";
import { Ledger } from "../local/ledger.js";
import { modelOf } from "../models/index.js";
import type { Placement } from "../problem.js";
import type { Space } from "../space.js";
import { type Brancher, type Choice, countPlacements, type Level, listLevels, poolTallies } from "./choices.js";
import { alikeServers } from "./symmetry.js";

export interface Proof {
  /** Whether the search ran to its end, so that `best` is optimal or, if absent, no design exists. */
  readonly complete: boolean;
  readonly best?: Placement;
  readonly nodes: number;
}

const MOST_SERVERS = 16;
const MOST_JOBS = 400;
const MOST_CHOICES = 1e6;
/** Bounds and symmetry have not been seen to save more than these factors: with a bound, and by symmetry alone. */
const MOST_SAVING = { pruned: 1e9, unpruned: 1e3 };
/** A design counts as better only by more than rounding. */
const TIE = 1e-12;

/** Whether a proof is worth a try. With no design in hand it always is, since rules that cannot hold often fail early. */
export function mayBranch(space: Space, work: number, hasDesign: boolean): boolean {
  const [jobs, servers] = [space.problem.jobs.length, space.open.length];
  if (servers > MOST_SERVERS || jobs > MOST_JOBS || Math.max(jobs, space.traffics.length) * 2 ** servers > MOST_CHOICES)
    return false;
  if (!hasDesign) return true;
  const { exact, prunes, nodeWork } = modelOf(space.problem).brancher(space);
  return (
    exact &&
    countPlacements(space, listLevels(space)) * nodeWork < (prunes ? MOST_SAVING.pruned : MOST_SAVING.unpruned) * work
  );
}

/** Where no formula gives the objective, it ends, incomplete, at the first placement that keeps the rules. */
export function branchAndBound(space: Space, known: Placement | undefined, work: number, control: TaskControl): Proof {
  return new Search(space, work, control).run(known);
}

/** Whether a placement will do, or undefined to give up. It must not tell apart what the problem's symmetry does not. */
export type Test = (placement: Placement) => boolean | undefined;

/** Ends, incomplete, at the first valid placement that passes a test. None whose objective reaches `below` may pass it. */
export function firstPassing(space: Space, below: number, test: Test, work: number, control: TaskControl): Proof {
  return new Search(space, work, control, test, below).run();
}

/** A choice, with the pairs of alike servers in which it favours the second, and those in which it favours the first. */
type Branch = Choice & { readonly mirrors: number; readonly unties: number };

class Search {
  private readonly brancher: Brancher;
  private readonly levels: (Level & { readonly branches: readonly Branch[] })[];
  /** Pairs of alike servers. While both have the same roles, the second takes no greater one than the first. */
  private readonly pairs: number;
  private readonly ledger: Ledger;
  private readonly budgets: readonly number[];
  private readonly sets: (readonly number[])[];
  private best?: Placement;
  private nodes = 0;
  private readonly nodesAPoll: number;

  constructor(
    space: Space,
    private readonly work: number,
    private readonly control: TaskControl,
    private readonly test?: Test,
    private toBeat = Number.POSITIVE_INFINITY,
  ) {
    this.brancher = modelOf(space.problem).brancher(space);
    this.nodesAPoll = Math.min(1024, Math.ceil(1e7 / this.brancher.nodeWork));
    const pairs = alikeServers(space, true).flatMap((group) =>
      group.slice(1).map((k, i) => [group[i], k].map((one) => space.open.indexOf(one))),
    );
    const where = ({ roles }: Choice, sign: number): number =>
      pairs.reduce((bits, [a, b], i) => (sign * (roles[a] - roles[b]) > 0 ? bits | (1 << i) : bits), 0);
    this.pairs = pairs.length;
    this.levels = listLevels(space).map((level) => ({
      ...level,
      branches: level.choices.map((choice) => ({ ...choice, mirrors: where(choice, -1), unties: where(choice, 1) })),
    }));
    this.ledger = new Ledger(space.tallies.filter(({ scope }) => scope !== "pool"));
    this.budgets = poolTallies(space).map((tally) => tally.most(0));
    this.sets = space.problem.jobs.map(() => []);
  }

  run(known?: Placement): Proof {
    if (known) [this.best, this.toBeat] = [known, this.brancher.valueOfWhole(known) * (1 - TIE)];
    const complete = this.extend(
      0,
      0,
      2 ** this.pairs - 1,
      this.budgets.map(() => 0),
    );
    return { complete, best: this.best, nodes: this.nodes };
  }

  /** Tries the choices of one job from `first` on. `tied` marks the pairs still alike. False once it has to end. */
  private extend(depth: number, first: number, tied: number, spent: readonly number[]): boolean {
    const { brancher, ledger, budgets, sets } = this;
    const { job, branches, later } = this.levels[depth];
    const next = this.levels[depth + 1];
    const counted = ledger.accounts.length > 0;
    brancher.enter(depth);
    for (let c = first; c < branches.length; c++) {
      const branch = branches[c];
      const { set, amounts } = branch;
      if ((tied & branch.mirrors) !== 0) continue;
      if (budgets.length > 0 && budgets.some((most, t) => spent[t] + amounts[t] + later[t] > most)) continue;
      if (counted && !set.every((k) => ledger.fits(job, k))) continue;
      if (++this.nodes % this.nodesAPoll === 0 && this.isSpent()) return false;
      sets[job] = set;
      if (brancher.place(job, branch) && (!next || !brancher.exact || brancher.mayBeat(this.toBeat, sets))) {
        if (counted) for (const k of set) ledger.add(job, k, 1);
        const total = budgets.length > 0 ? spent.map((amount, t) => amount + amounts[t]) : spent;
        if (next ? !this.extend(depth + 1, next.twin ? c : 0, tied & ~branch.unties, total) : !this.finish())
          return false;
        if (counted) for (const k of set) ledger.add(job, k, -1);
      }
      brancher.undo(job, branch, depth);
    }
    sets[job] = [];
    return true;
  }

  /** A whole placement that is better becomes the best. False if the search has to end with it. */
  private finish(): boolean {
    if (this.ledger.excess > 0) return true;
    const { exact } = this.brancher;
    const value = exact ? this.brancher.value(this.sets, this.toBeat) : 0;
    if (!(value < this.toBeat)) return true;
    const passes = this.test ? this.test(this.sets) : true;
    if (!passes) return passes === false;
    this.best = this.sets.slice();
    this.toBeat = value * (1 - TIE);
    return exact && !this.test;
  }

  private isSpent(): boolean {
    const done = (this.nodes * this.brancher.nodeWork) / this.work;
    this.control.progress(Math.min(1, done));
    return done > 1 || this.control.stopped();
  }
}
