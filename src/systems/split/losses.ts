import { range } from "../../numeric/arrays.js";
import type { Pool, Writes } from "../../pools/pool.js";
import { isStableLoad } from "../../stability.js";

/** The positions of those of some disjoint losses that overload a server or leave a class with none. */
export function splitFatalLosses(
  { rates, classes }: Pool,
  writes: readonly Writes[],
  share: (slot: number, copies: number) => number,
  losses: readonly (readonly number[])[],
): number[] {
  const loads = new Float64Array(rates.length);
  const route = (onto: Float64Array, traffic: number, servers: readonly number[]): void => {
    for (let slot = 0; slot < servers.length; slot++) onto[servers[slot]] += traffic * share(slot, servers.length);
  };
  for (const { rate, work, servers } of writes) for (const k of servers) loads[k] += rate * work;
  const lossOf = new Int32Array(rates.length).fill(-1);
  for (const [position, lost] of losses.entries()) for (const k of lost) lossOf[k] = position;
  const touched: number[][] = losses.map(() => []);
  for (const [i, { traffic, servers }] of classes.entries()) {
    route(loads, traffic, servers);
    for (const k of servers) if (lossOf[k] >= 0 && touched[lossOf[k]].at(-1) !== i) touched[lossOf[k]].push(i);
  }
  return range(losses.length).filter((position) => {
    const after = loads.slice();
    for (const i of touched[position]) {
      const { traffic, servers } = classes[i];
      const left = servers.filter((k) => lossOf[k] !== position);
      if (left.length === 0) return true;
      route(after, -traffic, servers);
      route(after, traffic, left);
    }
    return after.some((load, k) => lossOf[k] !== position && !isStableLoad(load / rates[k]));
  });
}
