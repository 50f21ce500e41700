import { STABILITY_MARGIN } from "../../../src/stability.js";
import type { Space } from "../space.js";

/** Each server's traffic under a fixed split, and what each loss would add to it, in every profile. */
export class LossLoads {
  readonly profiles: number;
  /** By server, then by profile. */
  readonly now: Float64Array;
  /** By server, then by the position of a loss: where its row starts in `added`. */
  readonly rows: Map<number, number>[];
  /** A row has one figure a profile, and then the number of jobs that add to it. At none, it is used again. */
  added = new Float64Array(0);
  private readonly spare: number[] = [];
  private readonly reads: Float64Array;

  constructor(private readonly space: Space) {
    this.profiles = space.traffics.length;
    this.now = new Float64Array(space.rates.length * this.profiles);
    this.rows = space.losses.length > 0 ? Array.from(space.rates, () => new Map()) : [];
    this.reads = new Float64Array(this.profiles);
  }

  /** A `sign` of −1 takes the job off. */
  place(job: number, set: readonly number[], sign: number): void {
    const { lossIndex, losses, traffics, share = () => 1 } = this.space;
    const { profiles, now, reads } = this;
    for (let p = 0; p < profiles; p++) reads[p] = sign * traffics[p].reads[job];
    for (let slot = 0; slot < set.length; slot++) {
      const part = share(slot, set.length);
      for (let p = 0; p < profiles; p++)
        now[set[slot] * profiles + p] += reads[p] * part + sign * traffics[p].writes[job];
    }
    for (let i = 0; i < set.length && losses.length > 0; i++) {
      const loss = lossIndex[set[i]];
      let left = 0;
      let seen = false;
      for (let slot = 0; slot < set.length; slot++) {
        if (lossIndex[set[slot]] !== loss) left++;
        else seen ||= slot < i;
      }
      for (let slot = 0, place = 0; !seen && slot < set.length; slot++) {
        if (lossIndex[set[slot]] === loss) continue;
        const more = share(place++, left) - share(slot, set.length);
        if (more !== 0) this.add(this.rows[set[slot]], loss, more, sign);
      }
    }
  }

  private add(rows: Map<number, number>, loss: number, share: number, sign: number): void {
    const { profiles, reads } = this;
    let row = rows.get(loss);
    if (row === undefined) {
      row = this.spare.pop() ?? this.grow();
      rows.set(loss, row);
    }
    const { added } = this;
    for (let p = 0; p < profiles; p++) added[row + p] += reads[p] * share;
    added[row + profiles] += sign;
    if (added[row + profiles] !== 0) return;
    for (let p = 0; p < profiles; p++) added[row + p] = 0;
    rows.delete(loss);
    this.spare.push(row);
  }

  /** Doubles the rows, and gives the first new one. */
  private grow(): number {
    const [old, width] = [this.added, this.profiles + 1];
    this.added = new Float64Array(Math.max(16 * width, 2 * old.length));
    this.added.set(old);
    for (let row = this.added.length - width; row > old.length; row -= width) this.spare.push(row);
    return old.length;
  }

  /** Whether a server is within the cap now, and stable after each loss. */
  holds(server: number): boolean {
    const { rates, loadCap } = this.space;
    const { profiles, now, added, rows } = this;
    const stable = rates[server] * (1 - STABILITY_MARGIN);
    const most = Math.min(rates[server] * loadCap, rows.length > 0 ? stable : Number.POSITIVE_INFINITY);
    for (let p = 0; p < profiles; p++) if (!(now[server * profiles + p] < most)) return false;
    for (const row of rows[server]?.values() ?? [])
      for (let p = 0; p < profiles; p++) if (!(now[server * profiles + p] + added[row + p] < stable)) return false;
    return true;
  }
}
