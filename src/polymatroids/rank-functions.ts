import { requireInteger } from "../checks.js";
import { checkPool } from "../pools/check-pool.js";
import type { Pool } from "../pools/pool.js";
import type { CardinalityRank } from "./states.js";
import { linksTopDown, type Network } from "./tree.js";

/** μ(A): the most rate that the queues at these positions can get together. */
export type SetRank = (queues: readonly number[]) => number;

/**
 * Theorem 1: each link passes on the lesser of its capacity and what the active users below it can send.
 *
 * @param network The links, and the classes of users with the position of their link.
 * @example
 * const network = { links: [{ capacity: 60 }], classes: [{ count: 30, link: 0, access: 8, traffic: 1 }] };
 * console.log(treeRank(network)([5])); // 40, with 5 users active
 */
export function treeRank(network: Network): CardinalityRank {
  const { links, classes } = network;
  const order = Int32Array.from(linksTopDown(network)).reverse();
  const capacities = Float64Array.from(links, ({ capacity }) => capacity);
  // The slot past the last link collects the roots.
  const parents = Int32Array.from(links, ({ parent }) => parent ?? links.length);
  const homes = Int32Array.from(classes, ({ link }) => link);
  const access = Float64Array.from(classes, (each) => each.access ?? links[each.link].capacity);
  const offered = new Float64Array(links.length + 1);
  return (active) => {
    offered[order.length] = 0;
    for (let k = 0; k < homes.length; k++) offered[homes[k]] += active[k] * access[k];
    for (let i = 0; i < order.length; i++) {
      const link = order[i];
      offered[parents[link]] += Math.min(offered[link], capacities[link]);
      offered[link] = 0;
    }
    return offered[order.length];
  };
}

/**
 * Equation (2): the capacity of the servers that some of the given job classes can use.
 *
 * @param pool Servers' rates and classes.
 * @example
 * const classes = [{ traffic: 0.8, servers: [0, 1] }, { traffic: 0.5, servers: [1, 2] }];
 * console.log(clusterRank({ rates: [1, 1, 1], classes })([0, 1])); // 3
 */
export function clusterRank(pool: Pool): SetRank {
  checkPool(pool);
  return (queues) => {
    let capacity = 0;
    for (const server of new Set(queues.flatMap((i) => pool.classes[i].servers))) capacity += pool.rates[server];
    return capacity;
  };
}

/**
 * Lemma 2: the mean capacity reached when each member of class k draws `degrees[k]` servers of rate 1 at random.
 *
 * @param servers The count of servers.
 * @param degrees How many of them a member of each class draws.
 * @example
 * console.log(randomAssignmentRank(10, [2])([3])); // the mean capacity that 3 members reach
 */
export function randomAssignmentRank(servers: number, degrees: readonly number[]): CardinalityRank {
  requireInteger(servers, 1, Number.MAX_SAFE_INTEGER, ["servers"]);
  for (const [k, degree] of degrees.entries()) requireInteger(degree, 1, servers, ["degrees", k]);
  const logMisses = Float64Array.from(degrees, (degree) => Math.log1p(-degree / servers));
  return (active) => {
    let logMissed = 0;
    for (let k = 0; k < logMisses.length; k++) if (active[k] > 0) logMissed += active[k] * logMisses[k];
    return 0 - servers * Math.expm1(logMissed);
  };
}
