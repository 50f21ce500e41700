import { waterFill } from "../../../src/pools/stability/water-fill.js";
import type { Cost } from "../local/anneal.js";
import type { Layout } from "../local/layout.js";

/** A state of the pool in which the traffic must fit: all servers up, or some lost. */
export interface Situation {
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
 * Overload, at any size. It keeps a split of each job's traffic over its servers in each situation, and charges the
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
      const rates = layout.rules.rates.slice();
      for (const k of situation.lost) rates[k] = 0;
      return {
        ...situation,
        rates,
        loads: new Float64Array(rates.length),
        flows: layout.sets.map((set) => set.map(() => 0)),
      };
    });
    for (let sweep = 0; sweep < SETTLING_SWEEPS; sweep++) for (const job of layout.sets.keys()) this.visit(job);
  }

  visit(job: number): void {
    const set = this.layout.sets[job];
    for (const { rates, loads, flows } of this.routings) {
      for (let slot = 0; slot < set.length; slot++) loads[set[slot]] -= flows[job][slot];
      waterFill(this.layout.rules.problem.jobs[job].traffic, set, rates, loads, flows[job]);
    }
  }

  settled(): boolean {
    const { rules, sets, excess } = this.layout;
    const fits = ({ rates, loads, enough }: Routing): boolean =>
      rates.every((rate, k) => rate === 0 || loads[k] <= rate * enough);
    return excess === 0 && this.routings.every(fits) && sets.every((set, job) => rules.carries(job, set));
  }

  delta(): number {
    const { staged, stagedJobs, stagedSets, sets, rules } = this.layout;
    const { before } = this;
    let delta = 0;
    for (let i = 0; i < staged; i++) {
      const job = stagedJobs[i];
      // A job that its servers cannot carry even alone must change, whatever the routings say.
      const stuck = Number(rules.carries(job, sets[job])) - Number(rules.carries(job, stagedSets[i]));
      delta += stuck * (rules.problem.jobs[job].traffic + rules.traffic / sets.length);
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

  private shift({ rates, loads, flows }: Routing, keep: boolean): void {
    const { staged, stagedJobs, stagedSets, sets, rules } = this.layout;
    for (let i = 0; i < staged; i++) {
      const set = sets[stagedJobs[i]];
      for (let slot = 0; slot < set.length; slot++) loads[set[slot]] -= flows[stagedJobs[i]][slot];
    }
    for (let i = 0; i < staged; i++) {
      const job = stagedJobs[i];
      waterFill(rules.problem.jobs[job].traffic, stagedSets[i], rates, loads, keep ? flows[job] : this.trial);
    }
  }
}
