import type { Cost } from "../local/anneal.js";
import type { Headroom } from "../local/headroom.js";
import type { Layout } from "../local/layout.js";

/** A cost plus a multiple of a penalty. */
export function penalized(cost: Cost, penalty: Cost, weight: number): Cost {
  const both = (act: (one: Cost) => void): void => [cost, penalty].forEach(act);
  return {
    delta: (threshold) => {
      const charge = weight * penalty.delta(Number.POSITIVE_INFINITY);
      return charge + cost.delta(threshold - charge);
    },
    commit: () => both((one) => one.commit()),
    visit: (job) => both((one) => one.visit?.(job)),
    retune: () => both((one) => one.retune?.()),
  };
}

/** A cost that refuses every move after which the traffic would not fit. Each good move costs a maximum flow. */
export function vetted(cost: Cost, layout: Layout, headroom: Headroom): Cost {
  return {
    delta: (threshold) => {
      const delta = cost.delta(threshold);
      return delta < threshold && !headroom.holds(layout.preview()) ? Number.POSITIVE_INFINITY : delta;
    },
    commit: () => cost.commit(),
  };
}
