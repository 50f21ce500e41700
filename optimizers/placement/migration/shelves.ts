import { Ledger } from "../local/ledger.js";
import { currentOf, type Placement } from "../problem.js";
import type { Space } from "../space.js";
import { afterMove, type Move } from "./moves.js";

/** A rule that a step breaks for a while, and by how much, if it is a limit. */
export interface Strain {
  readonly rule: string;
  readonly by?: number;
}

/** What each server holds while moves are made. A move begins by making its new copy, and ends by dropping the old. */
export class Shelves {
  readonly sets: (readonly number[])[];
  private readonly ledger: Ledger;
  private readonly keys: readonly string[];
  /** By server, the copies that moves under way will drop. */
  private readonly leaving: Int32Array;

  constructor(
    private readonly space: Space,
    private readonly design: Placement,
  ) {
    const limits = space.constraints.filter(({ tally }) => tally && tally.scope !== "pool");
    this.keys = limits.map(({ key }) => key);
    this.ledger = new Ledger(limits.flatMap(({ tally }) => tally ?? []));
    this.sets = currentOf(space.problem).slice();
    this.leaving = new Int32Array(space.rates.length);
    for (const [job, set] of this.sets.entries()) for (const k of set) this.ledger.add(job, k, 1);
  }

  hasRoom({ job, to }: Move): boolean {
    return to < 0 || this.ledger.fits(job, to);
  }

  /** Whether the job has the old copy. Where the order matters, a new job starts on its first server. */
  isDue({ job, from, to }: Move): boolean {
    const set = this.sets[job];
    return from >= 0 ? set.includes(from) : set.length > 0 || !this.space.ordered || to === this.design[job][0];
  }

  keepsJobRules(move: Move): boolean {
    return this.isDue(move) && this.brokenJobRule(move) === undefined;
  }

  /** A job keeps its spread if it has it, and as many live copies and domains as it has both now and in the design. */
  private brokenJobRule(move: Move): string | undefined {
    const { space } = this;
    if (move.to >= 0 && !space.spread) return undefined;
    const { job } = move;
    const [set, after] = [this.sets[job], afterMove(this.sets[job], move)];
    const live = (servers: readonly number[]): number[] => servers.filter((k) => !space.problem.servers[k].down);
    const lowers = (count: (servers: readonly number[]) => number): boolean =>
      count(after) < Math.min(count(set), count(this.design[job]));
    if (move.to < 0 && lowers((servers) => live(servers).length)) return "replicas";
    if (!space.spread) return undefined;
    const narrows = lowers((servers) => new Set(live(servers).map((k) => space.domains[k])).size);
    return narrows || (!space.isArranged(job, after) && space.isArranged(job, set)) ? space.spreadKeys[0] : undefined;
  }

  /** How far below a floor the move's source would be, once all moves under way and this one have ended. */
  shortfall({ job, from }: Move): Strain | undefined {
    for (const [i, account] of this.ledger.accounts.entries()) {
      const { tally } = account;
      if (from < 0 || !tally.least) continue;
      const bin = tally.bin(job, from);
      const by = tally.least(bin) - (account.used(bin) - (this.leaving[from] + 1) * tally.amount(job, from));
      if (by > 0) return { rule: this.keys[i], by };
    }
  }

  /** The first rule that the move would break. */
  strain(move: Move): Strain | undefined {
    const { job, to } = move;
    for (const [i, account] of this.ledger.accounts.entries()) {
      if (to < 0 || account.fits(job, to)) continue;
      const bin = account.tally.bin(job, to);
      const by = account.used(bin) + account.tally.amount(job, to) - account.tally.most(bin);
      return { rule: this.keys[i], by: Number(by.toPrecision(6)) };
    }
    const rule = this.brokenJobRule(move);
    return rule === undefined ? this.shortfall(move) : { rule };
  }

  /** A `sign` of −1 takes the step back. */
  begin({ job, from, to }: Move, sign = 1): void {
    if (to >= 0) this.ledger.add(job, to, sign);
    if (from >= 0) this.leaving[from] += sign;
  }

  end(move: Move): void {
    const { job, from } = move;
    if (from >= 0) this.ledger.add(job, from, -1);
    if (from >= 0) this.leaving[from]--;
    this.sets[job] = afterMove(this.sets[job], move);
  }

  /** Makes a move whole, runs `look`, and takes the move back. */
  after<Seen>(move: Move, look: () => Seen): Seen {
    const { job, from, to } = move;
    const set = this.sets[job];
    this.begin(move);
    this.end(move);
    const seen = look();
    if (to >= 0) this.ledger.add(job, to, -1);
    if (from >= 0) this.ledger.add(job, from, 1);
    this.sets[job] = set;
    return seen;
  }
}
