import { countStates } from "../../polymatroids/states.js";
import type { RandomPool } from "../pool.js";
import { drawCount } from "./confinement.js";
import { NEGLIGIBLE } from "./count-law.js";
import { GroupLattice } from "./group-lattice.js";
import type { Means, Plan, TailTransform } from "./plan.js";

/** About 1 GB of doubles. */
const MOST_CELLS = 2 ** 27;

/** Random assignment, in time proportional to the product of the groups' sizes (Bonald, Comte and Mathieu, §4). */
export function planRandom(pool: RandomPool, waiting: boolean): Plan {
  const { groups, types } = pool;
  const states = countStates(groups.map(({ count }) => count));
  const cost = (cells: number, steps: number): number =>
    states * cells > MOST_CELLS ? Number.POSITIVE_INFINITY : states * steps;
  const perState = (waiting ? 2 : 1) * (80 + 40 * groups.length + 30 * types.length + 6 * drawCount(pool));
  const cells = 8 + groups.length + types.length;
  return {
    method: "recursion over the server counts of a random assignment",
    means: { cost: cost(4, perState), run: () => means(pool, waiting) },
    ...(!waiting && { tails: { cost: cost(cells, 6 + 4 * (groups.length + types.length)), run: () => tails(pool) } }),
    counts: (most) => ({
      cost: cost(cells, perState + most * (4 + 3 * groups.length)),
      run: () => counts(pool, waiting, most),
    }),
  };
}

/** Where the descent through the server sets starts: at all servers, or under cancel-on-start at the busy ones. */
function startOf(lattice: GroupLattice, waiting: boolean): { law: Float64Array; logEmpty: number } {
  if (waiting) return lattice.busyLaw();
  const law = new Float64Array(lattice.top + 1);
  law[lattice.top] = 1;
  return { law, logEmpty: -lattice.logWeights[lattice.top] };
}

function means(pool: RandomPool, waiting: boolean): Means {
  const lattice = new GroupLattice(pool);
  const { top, strides, gaps, confinement, counts: sizes } = lattice;
  const { law: visits, logEmpty } = startOf(lattice, waiting);
  const [branches, utilization] = [0, 1].map(() => new Float64Array(sizes.length));
  if (waiting) {
    lattice.descend((state, active) => {
      for (let g = 0; g < active.length; g++) utilization[g] += (visits[state] * active[g]) / sizes[g];
    });
  } else {
    lattice.branches(top, Int32Array.from(sizes), branches);
    utilization.set(pool.groups.map(({ count, rate }, g) => 1 - (branches[g] * gaps[top]) / (count * rate)));
  }
  const delays = new Float64Array(pool.types.length);
  lattice.descend((state, active, total) => {
    if (state === 0 || visits[state] < NEGLIGIBLE) return;
    const stay = visits[state] / gaps[state];
    for (let u = 0; u < delays.length; u++) delays[u] += stay * Math.exp(confinement.logChance(u, active, total));
    lattice.branches(state, active, branches);
    for (let g = 0; g < active.length; g++)
      if (active[g] > 0) visits[state - strides[g]] += visits[state] * branches[g];
  });
  return { logEmpty, delays, utilization };
}

/** The branches of every state, side by side. */
function tabulateBranches(lattice: GroupLattice): Float64Array {
  const width = lattice.counts.length;
  const table = new Float64Array((lattice.top + 1) * width);
  const branches = new Float64Array(width);
  lattice.descend((state, active) => {
    if (state === 0) return;
    lattice.branches(state, active, branches);
    for (let g = 0; g < width; g++) table[state * width + g] = branches[g];
  });
  return table;
}

function tails(pool: RandomPool): TailTransform {
  const lattice = new GroupLattice(pool);
  const { top, strides, gaps } = lattice;
  const [width, types] = [strides.length, pool.types.length];
  const branches = tabulateBranches(lattice);
  const chances = new Float64Array((top + 1) * types);
  lattice.descend((state, active, total) => {
    for (let u = 0; u < types; u++)
      chances[state * types + u] = Math.exp(lattice.confinement.logChance(u, active, total));
  });
  const [enterRe, enterIm] = [0, 1].map(() => new Float64Array(top + 1));
  return (re, im, outRe, outIm) => {
    for (const values of [enterRe, enterIm, outRe, outIm]) values.fill(0);
    enterRe[top] = 1;
    for (let state = top; state > 0; state--) {
      if (Math.abs(enterRe[state]) + Math.abs(enterIm[state]) < 1e-30) continue;
      const leave = gaps[state] + re;
      const scale = 1 / (leave * leave + im * im);
      const x = (enterRe[state] * leave + enterIm[state] * im) * scale;
      const y = (enterIm[state] * leave - enterRe[state] * im) * scale;
      for (let u = 0; u < types; u++) {
        outRe[u] += x * chances[state * types + u];
        outIm[u] += y * chances[state * types + u];
      }
      for (let g = 0; g < width; g++) {
        const rate = gaps[state] * branches[state * width + g];
        if (rate === 0) continue;
        enterRe[state - strides[g]] += rate * x;
        enterIm[state - strides[g]] += rate * y;
      }
    }
  };
}

/** Each state of the descent adds a geometric number of jobs. `here` is the chance of being in it with q so far. */
function counts(pool: RandomPool, waiting: boolean, most: number): Float64Array {
  const lattice = new GroupLattice(pool);
  const { top, strides, gaps, confined } = lattice;
  const branches = tabulateBranches(lattice);
  const { law: start } = startOf(lattice, waiting);
  const served = new Int32Array(top + 1);
  lattice.descend((state, _, total) => {
    served[state] = waiting ? total : 0;
  });
  const here = new Float64Array(top + 1);
  return new Float64Array(most + 1).map((_, q) => {
    here[0] = served[0] === q ? start[0] : 0;
    for (let state = top; state > 0; state--) {
      const chance = here[state] + (served[state] === q ? start[state] : 0);
      here[state] = 0;
      if (chance < NEGLIGIBLE) continue;
      const share = chance / (confined[state] + gaps[state]);
      here[state] = share * confined[state];
      for (let g = 0; g < strides.length; g++) {
        const branch = branches[state * strides.length + g];
        if (branch > 0) here[state - strides[g]] += share * gaps[state] * branch;
      }
    }
    return here[0];
  });
}
