import { range, sum } from "../../numeric/arrays.js";
import type { Pool } from "../pool.js";
import { addGeometric, certainCount } from "./count-law.js";
import type { Means, Plan, TailTransform } from "./plan.js";

/** The classes of a nested pool, each with the least class that holds it, or −1. */
interface Tree {
  /** Parents come before their children. */
  readonly order: readonly number[];
  readonly parents: Int32Array;
  /** The least class that holds each server. */
  readonly owners: Int32Array;
  readonly capacity: Float64Array;
  readonly gaps: Float64Array;
  /** P(the class is active | the classes that hold it are not). */
  readonly active: Float64Array;
}

/** Pools in which any two classes are disjoint or one holds the other (Bonald, Comte and Mathieu, §5.1). */
export function planNested(pool: Pool): Plan | undefined {
  const tree = treeOf(pool);
  if (!tree) return undefined;
  const size = pool.classes.length;
  return {
    method: "product formula for nested pools",
    means: { cost: size, run: () => means(tree) },
    tails: { cost: 15 * size, run: () => tails(tree) },
    counts: (most) => ({ cost: 4 * size * most, run: () => counts(tree, most) }),
  };
}

function treeOf({ rates, classes }: Pool): Tree | undefined {
  const order = range(classes.length).sort((a, b) => classes[b].servers.length - classes[a].servers.length);
  const owners = new Int32Array(rates.length).fill(-1);
  const parents = new Int32Array(classes.length);
  for (const i of order) {
    parents[i] = owners[classes[i].servers[0]];
    for (const k of classes[i].servers) {
      if (owners[k] !== parents[i]) return undefined;
      owners[k] = i;
    }
  }
  const capacity = Float64Array.from(classes, ({ servers }) => sum(servers.map((k) => rates[k])));
  const inner = new Float64Array(classes.length);
  for (const i of order.toReversed()) if (parents[i] >= 0) inner[parents[i]] += inner[i] + classes[i].traffic;
  const gaps = capacity.map((total, i) => total - inner[i] - classes[i].traffic);
  const active = capacity.map((total, i) => classes[i].traffic / (total - inner[i]));
  return { order, parents, owners, capacity, gaps, active };
}

/** A job takes an Exp(gap) of its own, and another for each enclosing class with the chance that this is active. */
function means({ order, parents, owners, gaps, active }: Tree): Means {
  const [delays, ahead, logIdle] = [0, 1, 2].map(() => new Float64Array(order.length));
  for (const i of order) {
    const parent = parents[i];
    const before = parent < 0 ? 0 : ahead[parent];
    delays[i] = before + 1 / gaps[i];
    ahead[i] = before + active[i] / gaps[i];
    logIdle[i] = (parent < 0 ? 0 : logIdle[parent]) + Math.log1p(-active[i]);
  }
  return {
    logEmpty: sum(active.map((chance) => Math.log1p(-chance))),
    delays,
    utilization: Float64Array.from(owners, (i) => -Math.expm1(logIdle[i])),
  };
}

function tails({ order, parents, gaps, active }: Tree): TailTransform {
  const [aheadRe, aheadIm] = [0, 1].map(() => new Float64Array(order.length));
  return (re, im, outRe, outIm) => {
    for (const i of order) {
      const x = parents[i] < 0 ? 0 : aheadRe[parents[i]];
      const y = parents[i] < 0 ? 0 : aheadIm[parents[i]];
      // A further stage adds (1 − s·tail)/(gap + s) to the tail's transform.
      const enterRe = 1 - re * x + im * y;
      const enterIm = -re * y - im * x;
      const leave = gaps[i] + re;
      const scale = 1 / (leave * leave + im * im);
      const stageRe = (enterRe * leave + enterIm * im) * scale;
      const stageIm = (enterIm * leave - enterRe * im) * scale;
      outRe[i] = x + stageRe;
      outIm[i] = y + stageIm;
      aheadRe[i] = x + active[i] * stageRe;
      aheadIm[i] = y + active[i] * stageIm;
    }
  };
}

function counts({ order, capacity, gaps, active }: Tree, most: number): Float64Array {
  const law = certainCount(most);
  for (const i of order) addGeometric(law, Math.max(0, 1 - gaps[i] / capacity[i]), active[i]);
  return law;
}
