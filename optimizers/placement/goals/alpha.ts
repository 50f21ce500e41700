import { alphaCoefficients } from "../../../src/light-traffic/alpha.js";
import { AlphaRecursion } from "../../../src/light-traffic/subset-recursion.js";
import { sum } from "../../../src/numeric/arrays.js";
import { isStableLoad } from "../../../src/stability.js";
import { standingOf } from "../../../src/systems/standing.js";
import type { GoalSpec } from "../../result.js";
import { leastAlpha } from "../bounds/pooled.js";
import { tableWork } from "../costs/table-times.js";
import { type Goal, scoreFrom } from "./goal.js";

export function alpha({ order = 2 }: GoalSpec): Goal {
  return {
    noun: `light-traffic coefficient α(${order})`,
    isTime: false,
    read: (figures) => scoreFrom(figures.alpha?.[order]),
    direct: (system) => (isStableLoad(standingOf(system).load) ? alphaCoefficients(system.pool, order)[order] : null),
    bound: (space, traffic, design) => leastAlpha(space, traffic, design, order),
    caveat:
      "α describes light traffic. On unequal servers it is a poor guide to delay: compare the mean response times.",
    needsCap: true,
    table: {
      work: (space) => tableWork(space, 2 * order + 1, true),
      on: ({ space, of, masks, rates, all }) => {
        const mean = sum(space.rates) / space.rates.length;
        const recursion = new AlphaRecursion(rates.map((rate) => rate / mean));
        const shares = of.reads.map((reads) => reads / of.total);
        const sets = masks.slice();
        return () => {
          // Jobs not yet placed go to the set of all servers, where they add least.
          for (let job = 0; job < sets.length; job++) sets[job] = masks[job] || all;
          return recursion.value(sets, shares, order);
        };
      },
    },
    cavity: { order },
  };
}
