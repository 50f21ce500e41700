import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { sum } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";
import { type AnyPool, groupsOf, isRandomPool, type Pool, type RandomPool, trafficOf } from "../../src/pools/pool.js";
import { pairCount } from "../../src/pools/structure/incidence.js";
import { splitParts } from "../../src/pools/structure/parts.js";

const MOST_DENSE = 200;
const LANCZOS_WORK = 2e8;
const MOST_LANCZOS_STEPS = 20_000;

/**
 * 1 − λ_2 of the walk that goes from a server to one of its classes, in proportion to traffic, and on to another
 * server of that class. On a graph this is the second eigenvalue of the normalized Laplacian: 0 if the pool falls
 * into parts, and K/(K − 1) for uniform sampling. Null for one server, or past the limit on work.
 */
export function spectralGap(pool: AnyPool): number | null {
  const groups = groupsOf(pool);
  if (sum(groups.map(({ count }) => count)) < 2) return null;
  const traffic = trafficOf(pool);
  const linking = [...traffic.keys()].filter((i) => traffic[i] > 0 && degreeOf(pool, i) > 1);
  const [first] = splitParts(pool, linking);
  if (!first || first.places[0].servers.length < groups.length) return 0;
  const linked = first.pool;
  const second = isRandomPool(linked) ? secondOfGroups(linked) : secondOfServers(linked);
  return second === null ? null : Math.max(0, 1 - second);
}

function degreeOf(pool: AnyPool, i: number): number {
  return isRandomPool(pool) ? sum([pool.types[i].degree].flat()) : pool.classes[i].servers.length;
}

function eigenvaluesOf(rows: readonly ArrayLike<number>[]): number[] {
  const matrix = new Matrix(rows.map((row) => Array.from(row)));
  return new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues.sort((a, b) => b - a);
}

/** The walk between groups has some of the eigenvalues. The others belong to vectors that sum to 0 within one group. */
function secondOfGroups({ groups, types }: RandomPool): number | null {
  const servers = sum(groups.map(({ count }) => count));
  if (types.every(({ degree }) => typeof degree === "number")) return -1 / (servers - 1);
  if (groups.length > MOST_DENSE) return null;
  const flows = groups.map((from, g) =>
    groups.map((to, h) => {
      const same = Number(g === h);
      const each = types.map(({ traffic, degree }) =>
        typeof degree === "number"
          ? (traffic * degree * from.count * (to.count - same)) / (servers * (servers - 1))
          : (traffic * degree[g] * (degree[h] - same)) / (sum(degree) - 1),
      );
      return sum(each);
    }),
  );
  const totals = flows.map(sum);
  const between = eigenvaluesOf(
    flows.map((row, g) => row.map((flow, h) => flow / Math.sqrt(totals[g]) / Math.sqrt(totals[h]))),
  );
  const within = groups.flatMap(({ count }, g) => (count > 1 ? [-flows[g][g] / totals[g] / (count - 1)] : []));
  return Math.max(...between.slice(1), ...within);
}

function secondOfServers(pool: Pool): number | null {
  const roots = new Float64Array(pool.rates.length);
  for (const { traffic, servers } of pool.classes) for (const k of servers) roots[k] += traffic;
  for (const k of roots.keys()) roots[k] = Math.sqrt(roots[k]);
  const walk = (x: Float64Array): Float64Array => {
    const y = new Float64Array(x.length);
    for (const { traffic, servers } of pool.classes) {
      let total = 0;
      for (const k of servers) total += x[k] / roots[k];
      for (const k of servers) y[k] += (traffic * (total - x[k] / roots[k])) / ((servers.length - 1) * roots[k]);
    }
    return y;
  };
  if (roots.length > MOST_DENSE) {
    return secondByLanczos(
      walk,
      roots,
      Math.min(MOST_LANCZOS_STEPS, LANCZOS_WORK / (pairCount(pool) + 5 * roots.length)),
    );
  }
  return eigenvaluesOf(pool.rates.map((_, k) => walk(new Float64Array(roots.length).fill(1, k, k + 1))))[1];
}

/** The greatest eigenvalue of `walk` apart from that of `top`, once doubling the steps no longer moves it. */
function secondByLanczos(walk: (x: Float64Array) => Float64Array, top: Float64Array, steps: number): number | null {
  const dot = (x: Float64Array, y: Float64Array): number => x.reduce((total, value, k) => total + value * y[k], 0);
  const without = (x: Float64Array, along: Float64Array, part: number): Float64Array =>
    x.map((value, k) => value - part * along[k]);
  const [random, topSquared] = [new Random(1), dot(top, top)];
  const diagonal: number[] = [];
  const couplings: number[] = [];
  let [previous, next] = [new Float64Array(top.length), top.map(() => random.normal())] as Float64Array[];
  for (let step = 0, known = -1; step < steps; step++) {
    next = without(next, top, dot(next, top) / topSquared);
    const length = Math.sqrt(dot(next, next));
    if (length < 1e-9 || (step >= 16 && (step & (step - 1)) === 0)) {
      const value = greatestOfTridiagonal(diagonal, couplings);
      if (length < 1e-9 || value - known <= 1e-6 * (1 - value)) return value;
      known = value;
    }
    const here = next.map((value) => value / length);
    next = without(walk(here), previous, length);
    diagonal.push(dot(next, here));
    couplings.push(step === 0 ? 0 : length);
    [previous, next] = [here, without(next, here, diagonal[step])];
  }
  return null;
}

/** By bisection: a shift is above every eigenvalue just when all pivots of the shifted matrix are negative. */
function greatestOfTridiagonal(diagonal: readonly number[], couplings: readonly number[]): number {
  let [low, high] = [-1, 1];
  while (high - low > 1e-15) {
    const shift = (low + high) / 2;
    let pivot = -1;
    for (let i = 0; i < diagonal.length && pivot < 0; i++) pivot = diagonal[i] - shift - couplings[i] ** 2 / pivot;
    if (pivot < 0) high = shift;
    else low = shift;
  }
  return high;
}
