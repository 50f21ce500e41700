import { smallest } from "../../../src/numeric/arrays.js";
import type { Random } from "../../../src/numeric/random.js";
import type { Layout } from "./layout.js";
import type { Account } from "./ledger.js";

/** The most jobs that one move changes. */
const LARGEST_MOVE = 4;

/** Draws random moves. One that breaks a shared rule gets further changes that aim to make up for it. */
export class Proposer {
  private readonly ranks: Int32Array;

  constructor(
    private readonly layout: Layout,
    private readonly random: Random,
  ) {
    this.ranks = new Int32Array(layout.sets.length);
    for (const [rank, job] of layout.space.heaviestFirst.entries()) this.ranks[job] = rank;
  }

  /** Stages a move that changes `job`. It may stage nothing. */
  propose(job: number): void {
    const { layout, random } = this;
    const { minReplicas, maxReplicas } = layout.space.problem.jobs[job];
    const set = layout.sets[job];
    const excess = layout.excess;
    const kind = random.uniform();
    if (layout.space.ordered && set.length > 1 && random.below(3) === 0) this.promote(job);
    else if (kind < 0.24 && minReplicas < maxReplicas) {
      if (kind < 0.14) this.offer(job, [...set, this.anyChoice(job)]);
      else if (kind < 0.21 || !this.leaveSlow(job)) this.offer(job, set.toSpliced(random.below(set.length), 1));
    } else if (kind < 0.55) this.offer(job, this.replaced(set, this.anyChoice(job)));
    else if (kind < 0.8) this.swapCopies(job);
    else if (kind < 0.88) this.swapSets(job);
    else if (kind < 0.93 && layout.isChanged(job, set)) this.revert(job);
    else this.offer(job, this.replaced(this.replaced(set, this.anyChoice(job)), this.anyChoice(job)));

    for (
      let tries = 0;
      tries < 5 && layout.staged > 0 && layout.staged < LARGEST_MOVE && layout.excess > excess;
      tries++
    ) {
      this.compensate();
    }
  }

  private anyChoice(job: number): number {
    const choices = this.layout.space.choices(job);
    return choices[this.random.below(choices.length)];
  }

  /** The set with `server` in place of the copy in its domain, or else of `preferred` or a random one. */
  private replaced(set: readonly number[], server: number, preferred = -1): number[] {
    const { domains, spread } = this.layout.space;
    // Where a domain may hold several copies, any of them may be the one to go, or none.
    const several = spread !== undefined && spread.most(set.length) > 1;
    const first = preferred >= 0 ? set.indexOf(preferred) : several ? this.random.below(set.length) : -1;
    const next = set.slice();
    if (several) {
      const rest = set.toSpliced(first, 1);
      if (spread.admits(rest, server, set.length)) return next.fill(server, first, first + 1);
    }
    let slot = several ? first : 0;
    let looked = 0;
    for (; looked < set.length && domains[set[slot]] !== domains[server]; looked++) slot = (slot + 1) % set.length;
    if (looked === set.length) slot = first >= 0 ? first : this.random.below(set.length);
    next[slot] = server;
    return next;
  }

  private offer(job: number, set: readonly number[]): boolean {
    const { layout } = this;
    const old = layout.sets[job];
    const { ordered, losses } = layout.space;
    // Only the first server counts, unless the next must take over after a loss.
    let same =
      set.length === old.length && (!ordered || (set[0] === old[0] && (losses.length === 0 || set[1] === old[1])));
    for (let i = 0; same && i < set.length; i++) same = old.includes(set[i]);
    if (same || layout.isStaged(job) || !layout.space.suits(job, set)) return false;
    layout.stage(job, set);
    return true;
  }

  /**
   * Drops all of a job's copies on its slowest servers, and may add some on faster ones. Under an even split, dropping
   * one at a time would overload those that are left.
   */
  private leaveSlow(job: number): boolean {
    const { layout, random } = this;
    const { rates, problem } = layout.space;
    const old = layout.sets[job];
    const slowest = smallest(old.map((k) => rates[k]));
    if (!layout.space.share || slowest === rates[layout.space.fastest(job)[0]]) return false;
    const set = old.filter((k) => rates[k] > slowest);
    const fewest = Math.max(set.length, problem.jobs[job].minReplicas);
    const copies = fewest + random.below(Math.max(1, old.length - fewest + 1));
    for (let draw = 0; draw < 8 * copies && set.length < copies; draw++) {
      const server = this.anyChoice(job);
      if (rates[server] > slowest && !set.includes(server)) set.push(server);
    }
    return this.offer(job, set);
  }

  /** Moves a copy up the job's list, and sometimes has a job that is first there hand over to the server that it frees. */
  private promote(job: number): void {
    const { layout, random } = this;
    const set = layout.sets[job];
    const place = layout.space.losses.length > 0 && set.length > 2 ? random.below(2) : 0;
    const slot = place + 1 + random.below(set.length - place - 1);
    if (!this.offer(job, set.toSpliced(slot, 1).toSpliced(place, 0, set[slot])) || place > 0 || random.below(2)) return;
    const tenants = layout.held[set[slot]];
    for (let draw = 0; draw < 6; draw++) {
      const partner = tenants[random.below(tenants.length)];
      const own = layout.sets[partner];
      if (own[0] !== set[slot] || own.length < 2 || (draw < 4 && !own.includes(set[0]))) continue;
      const heir = own.includes(set[0]) ? set[0] : own[1 + random.below(own.length - 1)];
      if (this.offer(partner, [heir, ...own.filter((k) => k !== heir)])) return;
    }
  }

  /** Trades one copy's server with a job of similar traffic, which leaves both servers' loads much as they were. */
  private swapCopies(job: number): void {
    const { layout, random, ranks } = this;
    const server = this.anyChoice(job);
    const set = this.replaced(layout.sets[job], server);
    const tenants = layout.held[server];
    if (!this.offer(job, set) || tenants.length === 0) return;
    let partner = tenants[random.below(tenants.length)];
    for (let draws = random.below(4); draws > 0; draws--) {
      const other = tenants[random.below(tenants.length)];
      if (Math.abs(ranks[other] - ranks[job]) < Math.abs(ranks[partner] - ranks[job])) partner = other;
    }
    this.offer(partner, this.replaced(layout.sets[partner], layout.sets[job][set.indexOf(server)], server));
  }

  private swapSets(job: number): void {
    const { layout, random } = this;
    const order = layout.space.heaviestFirst;
    const reach = Math.ceil(order.length ** random.uniform());
    const partner = order[this.ranks[job] + (random.below(2) ? reach : -reach) + (reach > 1 ? random.below(2) : 0)];
    if (partner !== undefined && this.offer(job, layout.sets[partner])) this.offer(partner, layout.sets[job]);
  }

  /** Takes one new copy back to where the job is now, or drops it. With none, it restores the first server. */
  private revert(job: number): void {
    const { layout, random } = this;
    const { current } = layout.space.problem.jobs[job];
    const set = layout.sets[job];
    const added = set.filter((k) => !current.includes(k));
    const left = current.filter((k) => !set.includes(k));
    const copy = added[random.below(added.length)];
    if (copy === undefined)
      this.offer(
        job,
        current.filter((k) => set.includes(k)),
      );
    else if (left.length > 0) this.offer(job, this.replaced(set, left[random.below(left.length)], copy));
    else this.offer(job, set.toSpliced(set.indexOf(copy), 1));
  }

  /** Acts on one limit that the staged move has left broken: first on those of a server, then on those of the pool. */
  private compensate(): void {
    const { layout, random } = this;
    const { accounts } = layout.ledger;
    for (let i = layout.staged - 1; i >= 0; i--) {
      const job = layout.stagedJobs[i];
      for (const account of accounts) {
        const { tally } = account;
        if (tally.scope === "pool") continue;
        for (const k of layout.stagedSets[i])
          if (account.fault(tally.bin(job, k)) > 0 && this.evict(account, tally.bin(job, k), k)) return;
        for (const k of tally.least ? layout.sets[job] : []) {
          if (account.fault(tally.bin(job, k)) >= 0) continue;
          this.refill(k);
          return;
        }
      }
    }
    const tally = accounts.find((account) => account.tally.scope === "pool" && account.fault(0) > 0)?.tally;
    const job = tally ? (tally.countsNew ? layout.changed : layout.surplus).draw(random) : -1;
    if (job < 0) return;
    if (tally?.countsNew) this.revert(job);
    else this.offer(job, layout.sets[job].toSpliced(random.below(layout.sets[job].length), 1));
  }

  /** Takes a job out of an overfull bin: to a server that the move has freed, to any other, or to none. */
  private evict({ tally }: Account, bin: number, server: number): boolean {
    const { layout, random } = this;
    const tenants = layout.held[server];
    if (tenants.length === 0) return false;
    let at = random.below(tenants.length);
    const counts = (job: number): boolean => tally.bin(job, server) === bin && tally.amount(job, server) > 0;
    for (let looked = 1; looked < tenants.length && !counts(tenants[at]); looked++) at = (at + 1) % tenants.length;
    const job = tenants[at];
    const set = layout.sets[job];
    if (random.below(2) && this.offer(job, set.toSpliced(set.indexOf(server), 1))) return true;
    const freed = layout.sets[layout.stagedJobs[0]].find((k) => !layout.stagedSets[0].includes(k));
    this.offer(job, this.replaced(set, freed !== undefined && random.below(4) ? freed : this.anyChoice(job), server));
    return true;
  }

  /** Brings a copy to a server that has too few: a further one of a heavy job, or one that another server gives up. */
  private refill(server: number): void {
    const { layout, random } = this;
    const order = layout.space.heaviestFirst;
    const heavy = order[Math.floor((order.length + 1) ** random.uniform()) - 1];
    if (this.offer(heavy, [...layout.sets[heavy], server])) return;
    const job = random.below(order.length);
    this.offer(job, this.replaced(layout.sets[job], server));
  }
}
