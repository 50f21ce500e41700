import { sum } from "../../../src/numeric/arrays.js";
import { findBottleneck } from "../../../src/pools/stability/bottleneck.js";
import { fatalLosses } from "../../../src/pools/stability/survival.js";
import { RoutingCost } from "../costs/routing-cost.js";
import { type Placement, poolOf } from "../problem.js";
import type { Rules } from "../space.js";
import type { Layout } from "./layout.js";

/** Each watched loss keeps a routing of all the jobs, so their number is capped by this many jobs in all. */
const MOST_ROUTED_JOBS = 600_000;
const NEW_LOSSES_A_CHECK = 16;

/** Whether traffic fits, now and after each loss. It remembers the losses that have failed, for a search to watch. */
export class Headroom {
  /** The lost servers of each situation to watch. The first loses none. */
  private readonly watched: (readonly number[])[] = [[]];

  constructor(private readonly rules: Rules) {}

  holds(placement: Placement): boolean {
    const { problem, losses, loadCap } = this.rules;
    const pool = poolOf(problem, placement);
    const fits = findBottleneck(pool).load < loadCap;
    if (losses.length === 0) return fits;
    const fatal = fatalLosses(pool, losses, NEW_LOSSES_A_CHECK);
    for (const lost of fatal.map((i) => losses[i])) if (!this.watched.includes(lost)) this.watched.push(lost);
    const most = Math.max(8, MOST_ROUTED_JOBS / problem.jobs.length);
    while (this.watched.length > most) this.watched.splice(1, 1);
    return fits && fatal.length === 0;
  }

  /**
   * Overload in the watched situations, counted from `reach` of the way from even load to the most allowed. It is
   * settled once no server is more than `enough` of that way.
   */
  cost(layout: Layout, reach: number, enough = (1 + reach) / 2): RoutingCost {
    const { rates, capacity, traffic, loadCap } = this.rules;
    const situations = this.watched.map((lost) => {
      const even = traffic / (capacity - sum(lost.map((k) => rates[k])));
      const most = lost.length > 0 ? 1 : loadCap;
      return { lost, target: even + reach * (most - even), enough: even + enough * (most - even) };
    });
    return new RoutingCost(layout, situations);
  }
}
