import { sum } from "../../../src/numeric/arrays.js";
import { STABILITY_MARGIN } from "../../../src/stability.js";
import type { Cost } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import type { Space } from "../space.js";
import type { Traffic } from "../traffic.js";

/** Each server's traffic under a fixed split, and what each loss would add to it. */
export class LossLoads {
  readonly now: Float64Array;
  /** By server, then by the position of a loss. */
  readonly added: Map<number, number>[];

  constructor(
    private readonly space: Space,
    readonly traffic: Traffic,
  ) {
    this.now = new Float64Array(space.rates.length);
    this.added = space.losses.length > 0 ? Array.from(space.rates, () => new Map()) : [];
  }

  /** A `sign` of −1 takes the job off. */
  place(job: number, set: readonly number[], sign: number): void {
    const { lossIndex, losses, share = () => 1 } = this.space;
    const reads = sign * this.traffic.reads[job];
    for (let slot = 0; slot < set.length; slot++)
      this.now[set[slot]] += reads * share(slot, set.length) + sign * this.traffic.writes[job];
    for (let i = 0; i < set.length && losses.length > 0; i++) {
      const loss = lossIndex[set[i]];
      let [left, seen] = [0, false];
      for (let slot = 0; slot < set.length; slot++) {
        if (lossIndex[set[slot]] !== loss) left++;
        else seen ||= slot < i;
      }
      for (let slot = 0, place = 0; !seen && slot < set.length; slot++) {
        if (lossIndex[set[slot]] === loss) continue;
        const [more, added] = [reads * (share(place++, left) - share(slot, set.length)), this.added[set[slot]]];
        if (more === 0) continue;
        const total = (added.get(loss) ?? 0) + more;
        if (Math.abs(total) > 1e-13 * Math.abs(more)) added.set(loss, total);
        else added.delete(loss);
      }
    }
  }

  /** Whether a server is within the cap now, and stable after each loss. */
  holds(server: number): boolean {
    const { rates, loadCap } = this.space;
    let worst = 0;
    for (const more of this.added[server]?.values() ?? []) worst = Math.max(worst, more);
    const stable = this.added.length === 0 || this.now[server] + worst < rates[server] * (1 - STABILITY_MARGIN);
    return stable && this.now[server] < rates[server] * loadCap;
  }
}

/** The square of each server's load past a target, now and after each loss, under a fixed split. It also guards those limits. */
export class SplitOverload implements Cost {
  private readonly loads: LossLoads[];
  /** By profile: the utilization above which it costs now, and after each loss. */
  private readonly targets: { now: number; after: number[] }[];
  private readonly charges: Float64Array;
  private readonly touched = new Map<number, number>();

  /** The target lies `reach` of the way from even load to the most allowed. */
  constructor(
    private readonly layout: Layout,
    reach: number,
  ) {
    const { space, sets } = layout;
    this.loads = space.traffics.map((traffic) => new LossLoads(space, traffic));
    for (const [job, set] of sets.entries()) for (const loads of this.loads) loads.place(job, set, 1);
    const between = (even: number, most: number): number => Math.min(most, even + reach * (most - even));
    this.targets = this.loads.map(({ now, traffic }) => {
      const [total, reads] = [sum(now), sum(traffic.reads)];
      const after = space.losses.map(({ servers }) => {
        const left = space.capacity - sum(servers.map((k) => space.rates[k]));
        // A lost server's writes go with it.
        return between(reads / left + (total - reads) / space.capacity, 1);
      });
      return { now: between(total / space.capacity, space.loadCap), after };
    });
    this.charges = space.rates.map((_, k) => this.chargeOn(k));
  }

  private chargeOn(server: number): number {
    const rate = this.layout.space.rates[server];
    let charge = 0;
    for (let p = 0; p < this.loads.length; p++) {
      const { now, added } = this.loads[p];
      charge += Math.max(0, now[server] - this.targets[p].now * rate) ** 2;
      if (added.length === 0) continue;
      for (const [loss, more] of added[server])
        charge += Math.max(0, now[server] + more - this.targets[p].after[loss] * rate) ** 2;
    }
    return charge / rate;
  }

  private shift(sign: number): void {
    const { staged, stagedJobs, stagedSets, sets } = this.layout;
    for (let i = 0; i < staged; i++) {
      for (const loads of this.loads) {
        loads.place(stagedJobs[i], sets[stagedJobs[i]], -sign);
        loads.place(stagedJobs[i], stagedSets[i], sign);
      }
    }
  }

  delta(): number {
    const { staged, stagedJobs, stagedSets, sets, space } = this.layout;
    const { touched, charges } = this;
    let delta = 0;
    touched.clear();
    this.shift(1);
    for (let i = 0; i < staged; i++) {
      const job = stagedJobs[i];
      // A job that its servers cannot carry even alone must change, whatever the loads say.
      const stuck = Number(space.carries(job, sets[job])) - Number(space.carries(job, stagedSets[i]));
      delta += stuck * (space.weights[job] + space.peak.total / sets.length);
      for (const set of [sets[job], stagedSets[i]])
        for (const k of set) if (!touched.has(k)) touched.set(k, this.chargeOn(k));
    }
    this.shift(-1);
    for (const [k, charge] of touched) delta += charge - charges[k];
    return delta;
  }

  /** Whether every server stays within its limits with the staged move made. */
  allows(): boolean {
    const { staged, stagedSets, stagedJobs, sets } = this.layout;
    if (!this.layout.isStagedCarried()) return false;
    this.touched.clear();
    this.shift(1);
    let holds = true;
    for (let i = 0; i < staged; i++) {
      for (const set of [stagedSets[i], sets[stagedJobs[i]]])
        holds &&= set.every((k) => this.loads.every((loads) => loads.holds(k)));
    }
    this.shift(-1);
    return holds;
  }

  commit(): void {
    this.shift(1);
    for (const [k, charge] of this.touched) this.charges[k] = charge;
  }

  holds(): boolean {
    const { space, sets } = this.layout;
    const fits = this.loads.every((loads) => space.open.every((k) => loads.holds(k)));
    return fits && (space.losses.length === 0 || sets.every((set, job) => space.carries(job, set)));
  }

  settled(): boolean {
    return this.layout.excess === 0 && this.holds();
  }

  audit(): [number, number] {
    const fresh = this.layout.space.traffics.map((traffic) => new LossLoads(this.layout.space, traffic));
    for (const [job, set] of this.layout.sets.entries()) for (const loads of fresh) loads.place(job, set, 1);
    const weigh = (all: readonly LossLoads[]): number =>
      sum(
        all.flatMap(({ now, added }) =>
          [...now].map((load, k) => (k + 1) * (load + sum([...(added[k]?.values() ?? [])]))),
        ),
      );
    return [weigh(this.loads), weigh(fresh)];
  }
}
