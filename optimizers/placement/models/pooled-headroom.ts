import { sum } from "../../../src/numeric/arrays.js";
import { fatalLosses, standingOf } from "../../../src/systems/standing.js";
import type { Guard } from "../costs/combined-costs.js";
import { RoutingCost } from "../costs/routing-cost.js";
import type { Layout } from "../local/layout.js";
import type { Headroom } from "../local/restart.js";
import type { Placement } from "../problem.js";
import type { Space } from "../space.js";
import { systemOf } from "../system.js";
import type { Traffic } from "../traffic.js";

/** Each watched situation keeps a routing of all the jobs, so their number is capped by this many jobs in all. */
const MOST_ROUTED_JOBS = 600_000;
const NEW_LOSSES_A_CHECK = 16;

/** Headroom by maximum flows. It remembers the losses that have failed, for a search to watch. */
export class PooledHeadroom implements Headroom {
  private readonly watched: { traffic: Traffic; lost: readonly number[] }[];

  constructor(private readonly space: Space) {
    const losses = space.problem.hedged ? space.losses.slice(0, NEW_LOSSES_A_CHECK) : [];
    this.watched = [
      ...space.traffics.map((traffic) => ({ traffic, lost: [] })),
      ...losses.map(({ servers }) => ({ traffic: space.peak, lost: servers })),
    ];
  }

  holds({ sets }: Layout): boolean {
    return this.fits(sets);
  }

  guard(layout: Layout): Guard {
    return { allows: () => this.fits(layout.preview()) };
  }

  private fits(placement: Placement): boolean {
    const { space, watched } = this;
    const losses = space.losses.map(({ servers }) => servers);
    let fits = true;
    for (const traffic of space.isCapped || losses.length > 0 ? space.traffics : []) {
      const system = systemOf(space.problem, placement, traffic.demand);
      fits &&= standingOf(system).load < space.loadCap;
      for (const lost of (losses.length > 0 ? fatalLosses(system, losses, NEW_LOSSES_A_CHECK) : []).map(
        (i) => losses[i],
      )) {
        fits = false;
        if (!watched.some((one) => one.lost === lost && one.traffic === traffic)) watched.push({ traffic, lost });
      }
    }
    const most = Math.max(space.traffics.length + 7, MOST_ROUTED_JOBS / placement.length);
    while (watched.length > most) watched.splice(space.traffics.length, 1);
    return fits;
  }

  cost(layout: Layout, reach: number): RoutingCost {
    const { rates, capacity, loadCap } = this.space;
    const situations = this.watched.map(({ traffic, lost }) => {
      const even = traffic.total / (capacity - sum(lost.map((k) => rates[k])));
      const most = lost.length > 0 ? 1 : loadCap;
      const between = (part: number): number => Math.min(most, even + part * (most - even));
      return { traffic, lost, target: between(reach), enough: between(reach > 0 ? (1 + reach) / 2 : 0) };
    });
    return new RoutingCost(layout, situations);
  }
}
