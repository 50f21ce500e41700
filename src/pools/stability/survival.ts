import { isStableLoad } from "../../stability.js";
import type { Pool } from "../pool.js";
import { findBottleneck } from "./bottleneck.js";
import { waterFill } from "./water-fill.js";

const BALANCING_SWEEPS = 12;

/**
 * The positions of the first `most` losses after which the pool is unstable or some class has no server.
 * A routing that stays under capacity proves a loss harmless, and rerouting just the lost servers' classes usually
 * finds one. Only the other losses cost a maximum flow.
 */
export function pooledFatalLosses(pool: Pool, losses: readonly (readonly number[])[], most = losses.length): number[] {
  const { classes } = pool;
  const rates = Float64Array.from(pool.rates);
  const loads = new Float64Array(rates.length);
  const flows = classes.map(({ servers }) => servers.map(() => 0));
  const reroute = (i: number, onto: Float64Array, flow: number[]): void => {
    for (const [slot, k] of classes[i].servers.entries()) onto[k] -= flow[slot];
    waterFill(classes[i].traffic, classes[i].servers, rates, onto, flow);
  };
  for (let sweep = 0; sweep < BALANCING_SWEEPS; sweep++) for (const i of classes.keys()) reroute(i, loads, flows[i]);
  const held: number[][] = pool.rates.map(() => []);
  for (const [i, { servers }] of classes.entries()) for (const k of servers) held[k].push(i);

  const survives = (lost: readonly number[]): boolean => {
    const touched = [...new Set(lost.flatMap((k) => held[k]))];
    if (touched.some((i) => classes[i].servers.every((k) => rates[k] === 0))) return false;
    const after = loads.slice();
    const moved = new Map<number, number[]>();
    let waiting = touched;
    for (let round = 0; round < BALANCING_SWEEPS; round++) {
      for (const i of waiting) {
        if (!moved.has(i)) moved.set(i, [...flows[i]]);
        reroute(i, after, moved.get(i) as number[]);
      }
      const full = held.filter((_, k) => rates[k] > 0 && after[k] > rates[k] * (1 - 1e-9));
      if (full.length === 0) return true;
      waiting = [...new Set(full.flat())];
    }
    const left = classes.map(({ traffic, servers }) => ({ traffic, servers: servers.filter((k) => rates[k] > 0) }));
    return isStableLoad(findBottleneck({ rates: pool.rates, classes: left }).load);
  };

  const fatal: number[] = [];
  for (const [position, lost] of losses.entries()) {
    if (fatal.length >= most) break;
    for (const k of lost) rates[k] = 0;
    if (!survives(lost)) fatal.push(position);
    for (const k of lost) rates[k] = pool.rates[k];
  }
  return fatal;
}
