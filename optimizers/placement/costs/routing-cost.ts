import { waterFill } from "../../../src/pools/stability/water-fill.js";
import type { Cost } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import type { Traffic } from "../traffic.js";

/** A state of the pool in which the traffic must fit: one profile, with all servers up or some lost. */
export interface Situation {
  readonly traffic: Traffic;
  readonly lost: readonly number[];
  /** Utilization above this costs. */
  readonly target: number;
  /** The cost is settled once no utilization is above this. */
  readonly enough: number;
}

interface Routing extends Situation {
  readonly rates: Float64Array;
  readonly loads: Float64Array;
  readonly flows: number[][];
}

const SETTLING_SWEEPS = 6;

/**
 * Overload where requests can choose among copies, at any size. It keeps a split of each job's traffic over its servers in each situation, and charges the
 * square of each server's load past the target. A split that costs nothing proves that the traffic fits.
 */
export class RoutingCost implements Cost {
  private readonly routings: Routing[];
  private readonly before = new Map<number, number>();
  private readonly trial: number[] = [];

  constructor(
    private readonly layout: Layout,
    situations: readonly Situation[],
  ) {
    this.routings = situations.map((situation) => {
      const rates = layout.space.rates.slice();
      for (const k of situation.lost) rates[k] = 0;
      const loads = new Float64Array(rates.length);
      for (const [job, set] of layout.sets.entries()) for (const k of set) loads[k] += situation.traffic.writes[job];
      return {
        ...situation,
        rates,
        loads,
        flows: layout.sets.map((set) => set.map(() => 0)),
      };
    });
    for (let sweep = 0; sweep < SETTLING_SWEEPS; sweep++) for (const job of layout.sets.keys()) this.visit(job);
  }

  visit(job: number): void {
    const set = this.layout.sets[job];
    for (const { rates, loads, flows, traffic } of this.routings) {
      for (let slot = 0; slot < set.length; slot++) loads[set[slot]] -= flows[job][slot];
      waterFill(traffic.reads[job], set, rates, loads, flows[job]);
    }
  }

  settled(): boolean {
    const { space, sets, excess } = this.layout;
    const fits = ({ rates, loads, enough }: Routing): boolean =>
      rates.every((rate, k) => rate === 0 || loads[k] <= rate * enough);
    return excess === 0 && this.routings.every(fits) && sets.every((set, job) => space.carries(job, set));
  }

  delta(): number {
    const { staged, stagedJobs, stagedSets, sets, space } = this.layout;
    const { before } = this;
    let delta = 0;
    for (let i = 0; i < staged; i++) {
      const job = stagedJobs[i];
      // A job that its servers cannot carry even alone must change, whatever the routings say.
      const stuck = Number(space.carries(job, sets[job])) - Number(space.carries(job, stagedSets[i]));
      delta += stuck * (space.weights[job] + space.peak.total / sets.length);
    }
    for (const routing of this.routings) {
      const { rates, loads, target } = routing;
      before.clear();
      for (let i = 0; i < staged; i++) {
        for (const k of sets[stagedJobs[i]]) before.set(k, loads[k]);
        for (const k of stagedSets[i]) before.set(k, loads[k]);
      }
      this.shift(routing, false);
      for (const [k, load] of before) {
        const full = target * rates[k];
        if (full > 0) delta += (Math.max(0, loads[k] - full) ** 2 - Math.max(0, load - full) ** 2) / rates[k];
        loads[k] = load;
      }
    }
    return delta;
  }

  commit(): void {
    for (const routing of this.routings) this.shift(routing, true);
  }

  private shift({ rates, loads, flows, traffic }: Routing, keep: boolean): void {
    const { staged, stagedJobs, stagedSets, sets } = this.layout;
    for (let i = 0; i < staged; i++) {
      const set = sets[stagedJobs[i]];
      for (let slot = 0; slot < set.length; slot++)
        loads[set[slot]] -= flows[stagedJobs[i]][slot] + traffic.writes[stagedJobs[i]];
      for (const k of stagedSets[i]) loads[k] += traffic.writes[stagedJobs[i]];
    }
    for (let i = 0; i < staged; i++) {
      const job = stagedJobs[i];
      waterFill(traffic.reads[job], stagedSets[i], rates, loads, keep ? flows[job] : this.trial);
    }
  }
}
