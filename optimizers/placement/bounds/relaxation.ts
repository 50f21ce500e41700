// If a job may split its traffic over its permitted sets, log Z and α_q are convex, and every Frank–Wolfe step gives
// a lower bound on them. That bounds the whole placements too.
import { chainGradient } from "../../../src/light-traffic/chain.js";
import { AlphaRecursion } from "../../../src/light-traffic/subset-recursion.js";
import { range, sum } from "../../../src/numeric/arrays.js";
import { sumSubsets } from "../../../src/pools/subsets/subset-passes.js";
import { SetTable } from "../costs/set-table.js";
import { fillTimes } from "../costs/table-times.js";
import type { Placement } from "../problem.js";
import { setsFor } from "../proofs/choices.js";
import type { Space } from "../space.js";
import type { Traffic } from "../traffic.js";

/** The value and gradient for some traffic on each set, or undefined where that is unstable. */
type Convex = (traffic: Float64Array) => { readonly value: number; readonly slopes: Float64Array } | undefined;

const MOST_SERVERS = 16;
const MOST_CHOICES = 4e6;
const WORK = 2e8;
const MOST_STEPS = 300;

/** A lower bound on log Z, or 0 for a large problem. */
export function relaxedLogWeight(space: Space, of: Traffic, design: Placement): number {
  return minimize(space, of, design, 4, (table) => {
    const [up, slopes] = [0, 1].map(() => new Float64Array(table.all + 1));
    return (traffic) => {
      table.traffic.set(traffic);
      sumSubsets(table.traffic);
      if (table.traffic.some((amount, set) => amount > (1 - 1e-6) * table.capacity[set])) return undefined;
      return { value: Math.log(fillTimes(table, up, slopes)), slopes };
    };
  });
}

/** A lower bound on α_q, or 0 for a large problem. */
export function relaxedAlpha(space: Space, of: Traffic, design: Placement, order: number): number {
  const mean = sum(space.rates) / space.rates.length;
  return minimize(space, of, design, 2 * order + 2, ({ rates, all }) => {
    const chain = new AlphaRecursion(rates.map((rate) => rate / mean)).chain(range(all + 1));
    return (traffic) => {
      const shares = traffic.map((amount) => amount / of.total);
      const { value, gradient } = chainGradient(chain, shares, order);
      return { value, slopes: gradient.map((slope) => slope / of.total) };
    };
  });
}

function minimize(
  space: Space,
  of: Traffic,
  design: Placement,
  passes: number,
  prepare: (table: SetTable) => Convex,
): number {
  const { jobs } = space.problem;
  const sets = 2 ** space.open.length;
  if (space.open.length > MOST_SERVERS || jobs.length * sets > MOST_CHOICES) return 0;
  const table = new SetTable(space, of);
  const convex = prepare(table);
  const choices = jobs.map((_, job) => setsFor(space, job).map((set) => table.maskOf(set)));
  const stepWork = (passes * space.open.length * sets) / 2 + sum(choices.map((list) => list.length));
  let point = new Float64Array(sets);
  for (const [job, set] of design.entries()) point[table.maskOf(set)] += of.reads[job];
  let here = convex(point);
  let [bound, length] = [0, 0.25];
  for (let steps = Math.min(MOST_STEPS, WORK / stepWork); here && steps >= 1; ) {
    const { value, slopes } = here;
    const direction = point.map((amount) => -amount);
    for (const [job, list] of choices.entries()) {
      direction[list.reduce((best, mask) => (slopes[mask] < slopes[best] ? mask : best))] += of.reads[job];
    }
    bound = Math.max(bound, value + sum(direction.map((change, mask) => change * slopes[mask])));
    const from = point;
    for (length = Math.min(1, 3 * length); steps-- >= 1; length /= 2) {
      point = from.map((amount, mask) => amount + length * direction[mask]);
      here = convex(point);
      if (here && here.value < value) break;
    }
  }
  return bound;
}
