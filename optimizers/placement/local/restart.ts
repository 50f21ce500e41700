// One run of a search: a layout, and the steps that every model shares.
import type { TaskControl } from "../../../src/control.js";
import type { Random } from "../../../src/numeric/random.js";
import type { Guard } from "../costs/combined-costs.js";
import type { Placement } from "../problem.js";
import type { Space } from "../space.js";
import { anneal, type Schedule } from "./anneal.js";
import type { Cost } from "./cost.js";
import { Layout } from "./layout.js";

/** Whether a layout's traffic fits, now and after each loss. */
export interface Headroom {
  holds(layout: Layout): boolean;
  /** Overload, counted from `reach` of the way from even load to the most allowed. It is settled once the traffic fits. */
  cost(layout: Layout, reach: number): Cost;
  /** Forbids the moves after which it would not. */
  guard(layout: Layout): Guard;
}

const REPAIR_ROUNDS = 5;

export class Restart {
  readonly layout: Layout;

  constructor(
    readonly space: Space,
    start: Placement,
    readonly headroom: Headroom,
    readonly random: Random,
    readonly control: TaskControl,
  ) {
    this.layout = new Layout(space, start);
  }

  /** `from` and `to` are the shares of the run that are done before it and after. */
  anneal(cost: Cost, schedule: Schedule, from = 1, to = 1): void {
    const progress = (part: number): void => this.control.progress(from + part * (to - from));
    anneal(this.layout, cost, schedule, this.random, { stopped: () => this.control.stopped(), progress });
  }

  isValid(): boolean {
    return this.headroom.holds(this.layout) && this.layout.excess === 0;
  }

  /** Each round is longer, leaves less slack and weighs the shared rules more. `frugal` starts with a high price on moves. */
  repair(steps: number, frugal = false): boolean {
    const { space, layout } = this;
    const scale = (space.peak.total / layout.sets.length) ** 2 / (space.capacity / space.open.length);
    for (let round = frugal ? -2 : 0; !this.isValid(); round++) {
      if (round === REPAIR_ROUNDS || this.control.stopped()) return false;
      const grown = 4 ** Math.max(0, round);
      const schedule = {
        steps: Math.max(2000, (steps * Math.max(1, round + 1)) / 8),
        scale,
        hot: 0.02 * grown,
        cold: 1e-3 / grown,
      };
      const prices = {
        excessCost: scale * grown,
        ...(round < 0 && { moveCost: 0.25 * scale * 8 ** (-2 - round), revisit: true }),
      };
      this.anneal(this.headroom.cost(layout, 1 - 0.5 * 0.3 ** Math.max(0, round)), { ...schedule, ...prices }, 0, 0);
    }
    return true;
  }
}
