// Waves for a placement from nothing. Copies are only added, so no limit can block one, and first fit will do.
import type { Space } from "../space.js";
import type { Move } from "./moves.js";
import type { Step, WaveLimits } from "./packer.js";

/** The moves of one job must follow one another, its first server's first. */
export function freshWaves({ rates }: Space, moves: readonly Move[], { perServer, fromFirst }: WaveLimits): Step[] {
  const [getting, sending] = [0, 1].map(() => Array.from(rates, () => new Lane(perServer)));
  const byWave: Step[][] = [];
  let [first, taken] = [moves[0], [] as number[]];
  for (const move of moves) {
    const { job, from, to } = move;
    if (job !== first.job) [first, taken] = [move, []];
    const sender = fromFirst && move !== first ? sending[first.to] : undefined;
    let wave = Math.max(getting[to].open, sender ? Math.max(sender.open, taken[0] + 1) : 0);
    while (getting[to].isFull(wave) || sender?.isFull(wave) || taken.includes(wave)) wave++;
    getting[to].book(wave);
    sender?.book(wave);
    taken.push(wave);
    byWave[wave] ??= [];
    byWave[wave].push({ job, from, to, wave: wave + 1 });
  }
  return byWave.flat();
}

/** What one server gets, or sends, in each wave. */
class Lane {
  /** Every wave before this one is full. */
  open = 0;
  private readonly counts: number[] = [];

  constructor(private readonly most: number) {}

  isFull(wave: number): boolean {
    return wave < this.counts.length && this.counts[wave] >= this.most;
  }

  book(wave: number): void {
    while (this.counts.length <= wave) this.counts.push(0);
    this.counts[wave]++;
    while (this.isFull(this.open)) this.open++;
  }
}
