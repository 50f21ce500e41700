import { LimitError } from "../../errors.js";
import { range, sum } from "../../numeric/arrays.js";
import { type Bottleneck, type Pool, type RandomPool, reachOf } from "../pool.js";

const MOST_MIXED_GROUPS = 16;

/** C(part, degree) / C(all, degree): the chance that a draw stays inside a part of the servers. */
function chanceWithin(part: number, all: number, degree: number): number {
  if (degree > part) return 0;
  // The product can run over the draws or over the servers left out.
  const [factors, step] = [Math.min(degree, all - part), Math.max(degree, all - part)];
  let chance = 1;
  for (let j = 0; j < factors && chance > 0; j++) chance *= (all - step - j) / (all - j);
  return chance;
}

/**
 * The bottleneck of a random pool, by groups and types. The largest most loaded set is unique, so it has the pool's
 * symmetry and is made of whole groups. `findListed` solves the case in which every type names its groups.
 */
export function randomBottleneck(pool: RandomPool, findListed: (pool: Pool) => Bottleneck): Bottleneck {
  const { groups } = pool;
  const busy = pool.types.filter(({ traffic }) => traffic > 0);
  const anywhere = busy.filter(({ degree }) => typeof degree === "number");
  if (anywhere.length === 0) {
    const classes = reachOf(pool).map((servers, u) => ({ traffic: pool.types[u].traffic, servers }));
    return findListed({ rates: groups.map(({ count, rate }) => count * rate), classes });
  }
  if (anywhere.length === busy.length) return loadOfGroups(pool, slowestGroups(pool));
  if (groups.length > MOST_MIXED_GROUPS) {
    throw new LimitError(
      `Degrees by group can be mixed with degrees on the whole pool for up to ${MOST_MIXED_GROUPS} groups, not ${groups.length}.`,
      "Give every type's degree in the same way, or merge groups.",
    );
  }
  let best = loadOfGroups(pool, range(groups.length));
  for (let set = 2 ** groups.length - 2; set > 0; set--) {
    const next = loadOfGroups(
      pool,
      range(groups.length).filter((g) => set & (1 << g)),
    );
    if (next.load > best.load) best = next;
  }
  return best;
}

/** When all jobs draw from the whole pool, the worst set of each size is that of the slowest servers. */
function slowestGroups({ groups, types }: RandomPool): number[] {
  const order = range(groups.length).sort((a, b) => groups[a].rate - groups[b].rate);
  const all = sum(groups.map(({ count }) => count));
  let [servers, capacity, worst, taken] = [0, 0, 0, 0];
  for (const [position, g] of order.entries()) {
    servers += groups[g].count;
    capacity += groups[g].count * groups[g].rate;
    if (groups[order[position + 1]]?.rate === groups[g].rate) continue;
    const confined = sum(
      types.map(({ traffic, degree }) => traffic * chanceWithin(servers, all, Number(degree) || all)),
    );
    if (confined / capacity >= worst) [worst, taken] = [confined / capacity, position + 1];
  }
  return order.slice(0, taken).sort((a, b) => a - b);
}

function loadOfGroups({ groups, types }: RandomPool, chosen: readonly number[]): Bottleneck {
  const inside = new Set(chosen);
  const all = sum(groups.map(({ count }) => count));
  const part = sum(chosen.map((g) => groups[g].count));
  const confined = types.map(({ traffic, degree }) => {
    if (typeof degree === "number") return traffic * chanceWithin(part, all, degree);
    return degree.every((draws, g) => draws === 0 || inside.has(g)) ? traffic : 0;
  });
  return {
    load: sum(confined) / sum(chosen.map((g) => groups[g].count * groups[g].rate)),
    servers: chosen,
    classes: range(types.length).filter((u) => confined[u] > 0),
  };
}
