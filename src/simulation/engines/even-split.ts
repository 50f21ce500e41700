import type { PoolPlan } from "../pool-plan.js";
import { Dispatch } from "./dispatch.js";

/** All copies tie, so there is no need to look at them. */
export class EvenSplit extends Dispatch {
  constructor(plan: PoolPlan, seed: number, replication: number) {
    super(() => 0, plan, seed, replication);
  }

  protected override choose(servers: Int32Array, from: number, to: number): number {
    return servers[to - 1 - Math.floor(this.chance.uniform() * (to - from))];
  }
}
