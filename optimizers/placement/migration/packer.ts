// Fills one wave after another, as full as the limits allow.
import { groupBy } from "../../../src/numeric/arrays.js";
import type { Placement } from "../problem.js";
import type { Space } from "../space.js";
import type { Move } from "./moves.js";
import { Shelves, type Strain } from "./shelves.js";
import type { Detours } from "./unblock.js";

export interface Step extends Move {
  /** From 1 up. */
  readonly wave: number;
  readonly strain?: Strain;
}

export interface WaveLimits {
  /** The most copies that a server gets, gives up or sends in one wave. */
  readonly perServer: number;
  /** Whether a new copy is read from the job's first server. */
  readonly fromFirst: boolean;
}

export interface Packing {
  /** Whether the servers with most left to do always go first. Otherwise only those that set the number of waves do. */
  readonly busiestFirst?: boolean;
  /** Whether the moves to one server, those from one, and those of one job must keep their order. */
  readonly keepOrder?: boolean;
  readonly detours?: Detours;
}

/** A move that is still to be made, with its lanes: one each for getting, giving up and sending, or −1. */
interface Pending {
  readonly move: Move;
  readonly rank: number;
  readonly lanes: readonly [number, number, number];
  need: number;
  done: boolean;
}

export class Packer {
  private readonly shelves: Shelves;
  /** By lane, the moves left and those in this wave. By job, the moves left and the last wave that had one. */
  private readonly left: Int32Array;
  private readonly busy: Int32Array;
  private readonly jobLeft: Int32Array;
  private readonly jobWave: Int32Array;
  /** Each move waits in the queue of its busiest lane, last first, so that a wave need look only at the ends. */
  private queues: Pending[][];
  private readonly into: Map<number, Pending[]>;
  private readonly earlier = new Map<Pending, Pending[]>();
  private readonly lookahead: number;
  private wave: Pending[] = [];
  private number = 1;

  constructor(
    private readonly space: Space,
    design: Placement,
    moves: readonly Move[],
    private readonly limits: WaveLimits,
    private readonly options: Packing,
  ) {
    this.shelves = new Shelves(space, design);
    [this.left, this.busy] = [0, 1].map(() => new Int32Array(3 * space.rates.length));
    [this.jobLeft, this.jobWave] = [0, 1].map(() => new Int32Array(space.problem.jobs.length));
    const all = moves.map((move, rank) => this.enter(move, rank));
    const busiest = ({ lanes }: Pending): number =>
      lanes.reduce((a, b) => (a < 0 || (b >= 0 && this.left[b] > this.left[a]) ? b : a));
    this.queues = [...groupBy(all.toReversed(), busiest).values()];
    this.into = groupBy(space.tallies.some(({ least }) => least) ? all : [], ({ move }) => move.to);
    this.lookahead = 2 * limits.perServer + Math.floor(2e6 / (moves.length + 1));
    for (const [i, one] of options.keepOrder ? all.entries() : []) {
      const { job, from, to } = one.move;
      const isTied = ({ move }: Pending): boolean =>
        move.job === job || (to >= 0 && move.to === to) || (from >= 0 && move.from === from && this.into.size > 0);
      this.earlier.set(one, all.slice(0, i).filter(isTied));
    }
  }

  private enter(move: Move, rank: number): Pending {
    const { job, from, to } = move;
    const [first = -1] = this.space.problem.jobs[job].current;
    const lanes = [
      to < 0 ? -1 : 3 * to,
      from < 0 ? -1 : 3 * from + 1,
      to < 0 || first < 0 || !this.limits.fromFirst ? -1 : 3 * first + 2,
    ] as const;
    for (const lane of lanes) if (lane >= 0) this.left[lane]++;
    this.jobLeft[job]++;
    return { move, rank, lanes, need: 0, done: false };
  }

  run(): Step[] {
    const steps: Step[] = [];
    while (this.queues.length > 0) {
      this.fill(this.lookahead, true);
      if (this.wave.length === 0) this.fill(Number.POSITIVE_INFINITY, false);
      const forced = this.wave.length === 0 ? this.unblock() : undefined;
      for (const one of this.wave.sort((a, b) => a.rank - b.rank)) {
        const { job, from, to } = one.move;
        steps.push(
          one === forced?.one
            ? { job, from, to, wave: this.number, strain: forced.strain }
            : { job, from, to, wave: this.number },
        );
        this.shelves.end(one.move);
        this.retire(one);
      }
      this.busy.fill(0);
      this.wave = [];
      this.number++;
      for (const queue of this.queues) while (queue.at(-1)?.done) queue.pop();
      this.queues = this.queues.filter((queue) => queue.length > 0);
    }
    return steps;
  }

  private retire(one: Pending): void {
    one.done = true;
    this.jobLeft[one.move.job]--;
    for (const lane of one.lanes) if (lane >= 0) this.left[lane]--;
  }

  /** The first so many moves of each queue, which it also clears of those that are made. */
  private heads(each: number): Pending[] {
    const heads: Pending[] = [];
    for (const queue of this.queues) {
      const first = heads.length;
      while (queue.length > 0 && heads.length - first < each) {
        const one = queue.pop() as Pending;
        if (!one.done) heads.push(one);
      }
      for (let i = heads.length - 1; i >= first; i--) queue.push(heads[i]);
    }
    return heads;
  }

  /** With `firstLast`, a job's first server gives up its copy only after the job's other moves, so that it hands over once. */
  private fill(lookahead: number, firstLast: boolean): void {
    const { left, jobLeft, limits, space } = this;
    const heads = this.heads(lookahead);
    let most = 0;
    for (const one of heads) {
      one.need = jobLeft[one.move.job];
      for (const lane of one.lanes) if (lane >= 0) one.need = Math.max(one.need, left[lane] / limits.perServer);
      most = Math.max(most, Math.ceil(one.need));
    }
    const urgency = ({ need }: Pending): number => (this.options.busiestFirst || need > most - 1 ? need : 0);
    for (const one of heads.sort((a, b) => urgency(b) - urgency(a) || a.rank - b.rank)) {
      const { job, from } = one.move;
      if (firstLast && limits.fromFirst && jobLeft[job] > 1 && from === space.problem.jobs[job].current[0]) continue;
      this.take(one);
    }
  }

  /** The lane that sends a move's copy now. */
  private senderOf({ job, to }: Move): number {
    const [first] = this.shelves.sets[job];
    return to < 0 || first === undefined || !this.limits.fromFirst ? -1 : 3 * first + 2;
  }

  /** Adds a move to the wave if it can run in it. One that would leave its source below a floor takes along a move to there. */
  private take(one: Pending): boolean {
    const { shelves, busy } = this;
    const { move, lanes } = one;
    if (one.done || this.jobWave[move.job] === this.number) return false;
    const isFull = (lane: number): boolean => lane >= 0 && busy[lane] >= this.limits.perServer;
    if (
      isFull(lanes[0]) ||
      isFull(lanes[1]) ||
      isFull(this.senderOf(move)) ||
      !shelves.hasRoom(move) ||
      !shelves.keepsJobRules(move)
    )
      return false;
    if (
      this.earlier
        .get(one)
        ?.some(
          ({ done, move: other }) =>
            !done && !(other.job !== move.job && this.wave.some((made) => made.move === other)),
        )
    )
      return false;
    const short = this.into.size > 0 && shelves.shortfall(move) !== undefined;
    this.book(one, 1);
    if (!short || this.into.get(move.from)?.some((other) => this.take(other))) return true;
    this.book(one, -1);
    return false;
  }

  private book(one: Pending, sign: number): void {
    for (const lane of [one.lanes[0], one.lanes[1], this.senderOf(one.move)]) if (lane >= 0) this.busy[lane] += sign;
    this.jobWave[one.move.job] = sign > 0 ? this.number : 0;
    this.shelves.begin(one.move, sign);
    if (sign > 0) this.wave.push(one);
    else this.wave.pop();
  }

  /** Starts a wave with a detour or, failing that, with the move that breaks a rule least. */
  private unblock(): { one: Pending; strain?: Strain } | undefined {
    const blocked = this.heads(Number.POSITIVE_INFINITY).sort((a, b) => a.rank - b.rank);
    const detour = this.options.detours?.find(
      this.shelves,
      blocked.map(({ move }) => move),
    );
    const replaced = blocked.find(({ move }) => move === detour?.replaced);
    if (detour && replaced) {
      this.retire(replaced);
      const legs = detour.legs.map((leg) => this.enter(leg, replaced.rank));
      this.queues.push(legs.toReversed());
      const strain = this.shelves.strain(legs[0].move);
      this.book(legs[0], 1);
      return { one: legs[0], strain };
    }
    const possible = blocked.filter(({ move }) => this.shelves.isDue(move));
    const [least] = possible
      .map((one) => ({ one, strain: this.shelves.strain(one.move) }))
      .sort((a, b) => Number(!a.strain?.by) - Number(!b.strain?.by) || (a.strain?.by ?? 0) - (b.strain?.by ?? 0));
    this.book(least.one, 1);
    return least;
  }
}
