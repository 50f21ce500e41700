import type { Random } from "../../../src/numeric/random.js";
import type { Layout } from "./layout.js";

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
    for (const [rank, job] of layout.rules.heaviestFirst.entries()) this.ranks[job] = rank;
  }

  /** Stages a move that changes `job`. It may stage nothing. */
  propose(job: number): void {
    const { layout, random } = this;
    const { minReplicas, maxReplicas } = layout.rules.problem.jobs[job];
    const set = layout.sets[job];
    const excess = layout.excess;
    const kind = random.uniform();
    if (kind < 0.24 && minReplicas < maxReplicas) {
      if (kind < 0.14) this.offer(job, [...set, this.anyChoice(job)]);
      else this.offer(job, set.toSpliced(random.below(set.length), 1));
    } else if (kind < 0.55) this.offer(job, this.replaced(set, this.anyChoice(job)));
    else if (kind < 0.8) this.swapCopies(job);
    else if (kind < 0.88) this.swapSets(job);
    else if (kind < 0.93 && layout.newCopies(job, set) > 0) this.revert(job);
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
    const choices = this.layout.rules.choices(job);
    return choices[this.random.below(choices.length)];
  }

  /** The set with `server` in place of the copy in its domain, or else of `preferred` or a random one. */
  private replaced(set: readonly number[], server: number, preferred = -1): number[] {
    const { domains } = this.layout.rules;
    let slot = 0;
    while (slot < set.length && domains[set[slot]] !== domains[server]) slot++;
    if (slot === set.length) slot = preferred >= 0 ? set.indexOf(preferred) : this.random.below(set.length);
    const next = set.slice();
    next[slot] = server;
    return next;
  }

  private offer(job: number, set: readonly number[]): boolean {
    const { layout } = this;
    const old = layout.sets[job];
    let same = set.length === old.length;
    for (let i = 0; same && i < set.length; i++) same = old.includes(set[i]);
    if (same || layout.isStaged(job) || !layout.rules.suits(job, set)) return false;
    layout.stage(job, set);
    return true;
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
    const order = layout.rules.heaviestFirst;
    const reach = Math.ceil(order.length ** random.uniform());
    const partner = order[this.ranks[job] + (random.below(2) ? reach : -reach) + (reach > 1 ? random.below(2) : 0)];
    if (partner !== undefined && this.offer(job, layout.sets[partner])) this.offer(partner, layout.sets[job]);
  }

  /** Takes one new copy back to where the job is now, or drops it. */
  private revert(job: number): void {
    const { layout, random } = this;
    const { current } = layout.rules.problem.jobs[job];
    const set = layout.sets[job];
    const added = set.filter((k) => !current.includes(k));
    const left = current.filter((k) => !set.includes(k));
    const copy = added[random.below(added.length)];
    if (left.length > 0) this.offer(job, this.replaced(set, left[random.below(left.length)], copy));
    else this.offer(job, set.toSpliced(set.indexOf(copy), 1));
  }

  private compensate(): void {
    const { layout, random } = this;
    const { maxMoves, totalReplicas } = layout.rules.problem;
    for (let i = layout.staged - 1; i >= 0; i--) {
      for (const k of layout.stagedSets[i]) {
        if (layout.stored[k] <= layout.rules.room[k] || layout.held[k].length === 0) continue;
        this.evict(k);
        return;
      }
    }
    const tooManyCopies = layout.copies > totalReplicas;
    const job = tooManyCopies ? layout.surplus.draw(random) : layout.moves > maxMoves ? layout.moved.draw(random) : -1;
    if (job < 0) return;
    if (tooManyCopies) this.offer(job, layout.sets[job].toSpliced(random.below(layout.sets[job].length), 1));
    else this.revert(job);
  }

  /** Takes a job off an overfull server: to one that the move has freed, to any other, or to none. */
  private evict(server: number): void {
    const { layout, random } = this;
    const job = layout.held[server][random.below(layout.held[server].length)];
    const set = layout.sets[job];
    if (random.below(2) && this.offer(job, set.toSpliced(set.indexOf(server), 1))) return;
    const freed = layout.sets[layout.stagedJobs[0]].find((k) => !layout.stagedSets[0].includes(k));
    this.offer(job, this.replaced(set, freed !== undefined && random.below(4) ? freed : this.anyChoice(job), server));
  }
}
