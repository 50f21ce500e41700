import { sum } from "../../../src/numeric/arrays.js";
import type { Cost } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import { type LossCharge, overload } from "./loss-charges.js";
import { LossLoads } from "./loss-loads.js";

/** A charge on each server's load, now and after each loss, under a fixed split. It also guards the limits on those loads. */
export class SplitOverload implements Cost {
  private readonly loads: LossLoads;
  private readonly chargeOn: (server: number) => number;
  private readonly charges: Float64Array;
  private readonly touched = new Map<number, number>();

  constructor(
    private readonly layout: Layout,
    charge: LossCharge = overload(1),
  ) {
    this.loads = loadsOf(layout);
    this.chargeOn = charge(layout.space, this.loads);
    this.charges = layout.space.rates.map((_, k) => this.chargeOn(k));
  }

  private shift(sign: number): void {
    const { staged, stagedJobs, stagedSets, sets } = this.layout;
    for (let i = 0; i < staged; i++) {
      this.loads.place(stagedJobs[i], sets[stagedJobs[i]], -sign);
      this.loads.place(stagedJobs[i], stagedSets[i], sign);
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
      for (const set of [stagedSets[i], sets[stagedJobs[i]]]) holds &&= set.every((k) => this.loads.holds(k));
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
    const fits = space.open.every((k) => this.loads.holds(k));
    return fits && (space.losses.length === 0 || sets.every((set, job) => space.carries(job, set)));
  }

  settled(): boolean {
    return this.layout.excess === 0 && this.holds();
  }

  audit(): [number, number] {
    const weigh = ({ profiles, now, added, rows }: LossLoads): number =>
      sum(
        now.map((load, i) => {
          const more = [...(rows[Math.floor(i / profiles)]?.values() ?? [])].map((row) => added[row + (i % profiles)]);
          return (i + 1) * (load + sum(more));
        }),
      );
    return [weigh(this.loads), weigh(loadsOf(this.layout))];
  }
}

function loadsOf({ space, sets }: Layout): LossLoads {
  const loads = new LossLoads(space);
  for (const [job, set] of sets.entries()) loads.place(job, set, 1);
  return loads;
}
