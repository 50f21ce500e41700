// What a server's loads cost, now and after each loss, over all profiles.
import { sum } from "../../../src/numeric/arrays.js";
import type { Space } from "../space.js";
import type { LossLoads } from "./loss-loads.js";

export type LossCharge = (space: Space, loads: LossLoads) => (server: number) => number;

/** The square of the load past a target, which lies `reach` of the way from even load to the most allowed. */
export function overload(reach: number): LossCharge {
  const between = (even: number, most: number): number => Math.min(most, even + reach * (most - even));
  return (space, loads) => {
    const targets = space.traffics.map((traffic, p) => {
      const [total, reads] = [sum(loads.now.filter((_, i) => i % loads.profiles === p)), sum(traffic.reads)];
      const after = space.losses.map(({ servers }) => {
        const left = space.capacity - sum(servers.map((k) => space.rates[k]));
        // A lost server's writes go with it.
        return between(reads / left + (total - reads) / space.capacity, 1);
      });
      return { now: between(total / space.capacity, space.loadCap), after };
    });
    return (server) => {
      const { profiles, now, added, rows } = loads;
      const [rate, first] = [space.rates[server], server * profiles];
      let charge = 0;
      for (let p = 0; p < profiles; p++) charge += Math.max(0, now[first + p] - targets[p].now * rate) ** 2;
      rows[server]?.forEach((row, loss) => {
        for (let p = 0; p < profiles; p++)
          charge += Math.max(0, now[first + p] + added[row + p] - targets[p].after[loss] * rate) ** 2;
      });
      return charge / rate;
    };
  };
}

/**
 * The requests at the server, and all that the losses add to them. A long queue counts squared, since a target must hold
 * in the worst case. The queue is Sakasegawa's approximation, which is quick and only has to guide.
 */
export const queueing: LossCharge = (space, loads) => (server) => {
  const { profiles, now, added, rows } = loads;
  const [rate, { workers }] = [space.rates[server], space.problem.servers[server]];
  const power = Math.round(Math.sqrt(2 * (workers + 1)));
  const held = (traffic: number): number => {
    const load = Math.max(0, Math.min(traffic / rate, 1 - 1e-6));
    // By squaring, which is several times faster than `**`.
    let waiting = 1 / (1 - load);
    for (let base = load, left = power; left > 0; left >>= 1, base *= base) if (left & 1) waiting *= base;
    return load * workers + waiting * (1 + waiting / workers);
  };
  let charge = 0;
  for (let p = 0; p < profiles; p++) {
    const load = now[server * profiles + p];
    const before = held(load);
    charge += before;
    for (const row of rows[server].values()) charge += held(load + added[row + p]) - before;
  }
  return charge;
};
