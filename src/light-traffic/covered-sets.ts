import { sum } from "../numeric/arrays.js";
import { type PackedLists, pack, transpose } from "../pools/structure/incidence.js";
import type { AlphaChain } from "./chain.js";

type Sets = readonly (readonly number[])[];

/**
 * α_q for many servers and a small q, or for few classes: x_q weighs each set of servers that the first q jobs can
 * cover. The last job needs no table, because only the capacity that it adds matters, and all but the classes that
 * touch the covered set add their whole capacity.
 */
export class CoveredSets implements AlphaChain {
  /** `next[s·E + e]` is the set s joined with class e. Sets are numbered in the order in which they are reached. */
  private readonly next: number[] = [];
  /** How many sets q jobs can cover. */
  private readonly reached = [1];
  private readonly covered: PackedLists;
  private readonly users: PackedLists;
  private readonly setSizes: Capacities;
  private readonly classSizes: Capacities;

  constructor(
    private readonly rates: readonly number[],
    classes: Sets,
    private readonly order: number,
  ) {
    const packed = pack(classes);
    // One job covers just its own class, which is all that order 2 needs.
    const sets: (readonly number[])[] = order > 1 ? [[], ...classes] : [[]];
    if (order > 1) this.reached.push(sets.length);
    for (let s = 1; s < sets.length; s++) this.next.push(s);
    if (order > 2) this.addUnions(sets);
    this.covered = pack(sets);
    this.users = transpose(packed, rates.length);
    this.setSizes = capacitiesOf(rates, this.covered);
    this.classSizes = capacitiesOf(rates, packed);
  }

  coefficients(shares: ArrayLike<number>): Float64Array {
    return new Float64Array(shares);
  }

  shareSlopes(slopes: Float64Array): Float64Array {
    return slopes;
  }

  start(): Float64Array {
    return Float64Array.of(1);
  }

  end(): Float64Array {
    return Float64Array.of(1);
  }

  total(x: Float64Array): number {
    return sum(x);
  }

  advance(q: number, shares: Float64Array, x: Float64Array): Float64Array {
    if (q === this.order) {
      const onward = this.lastJob(shares, x, new Float64Array(shares.length), 0);
      return Float64Array.of(sum(onward.map((value, s) => value * x[s])));
    }
    const { next } = this;
    const result = new Float64Array(this.reached[q]);
    for (let s = 0, at = 0; s < x.length; s++) {
      for (let e = 0; e < shares.length; e++) result[next[at++]] += x[s] * shares[e];
    }
    for (let s = 1; s < result.length; s++) result[s] /= this.setSizes.each[s];
    return result;
  }

  retreat(q: number, shares: Float64Array, y: Float64Array, x: Float64Array, slopes: Float64Array): Float64Array {
    if (q === this.order) return this.lastJob(shares, x, slopes, y[0]).map((value) => value * y[0]);
    const { next } = this;
    for (let s = 1; s < y.length; s++) y[s] /= this.setSizes.each[s];
    const result = new Float64Array(x.length);
    for (let s = 0, at = 0; s < x.length; s++) {
      for (let e = 0; e < shares.length; e++, at++) {
        result[s] += shares[e] * y[next[at]];
        slopes[e] += x[s] * y[next[at]];
      }
    }
    return result;
  }

  /** Extends the empty set and the classes by what up to `order` − 1 jobs cover. */
  private addUnions(sets: (readonly number[])[]): void {
    for (const [s, servers] of sets.entries()) sets[s] = servers.toSorted((a, b) => a - b);
    const classes = sets.slice(1);
    const index = new Map(sets.map((servers, s) => [servers.join(), s]));
    for (let q = 2; q < this.order; q++) {
      for (let s = this.reached[q - 2]; s < this.reached[q - 1]; s++) {
        for (const servers of classes) {
          const joined = union(sets[s], servers);
          const key = joined.join();
          if (!index.has(key)) index.set(key, sets.push(joined) - 1);
          this.next.push(index.get(key) ?? 0);
        }
      }
      this.reached.push(sets.length);
    }
  }

  /** Returns Σ_e p_e/M(S∪e) for each set S, and adds `factor`·Σ_S x(S)/M(S∪e) to each class's slope. */
  private lastJob(shares: Float64Array, x: Float64Array, slopes: Float64Array, factor: number): Float64Array {
    const { rates, covered, users, setSizes, classSizes } = this;
    const onward = asIfDisjoint(setSizes, classSizes, shares);
    if (factor !== 0)
      for (const [e, value] of asIfDisjoint(classSizes, setSizes, x).entries()) slopes[e] += factor * value;
    const overlap = new Float64Array(shares.length);
    const touched = new Int32Array(shares.length);
    for (let s = 0; s < x.length; s++) {
      let count = 0;
      for (let at = covered.starts[s]; at < covered.starts[s + 1]; at++) {
        const k = covered.items[at];
        for (let pair = users.starts[k]; pair < users.starts[k + 1]; pair++) {
          const e = users.items[pair];
          if (overlap[e] === 0) touched[count++] = e;
          overlap[e] += rates[k];
        }
      }
      for (let i = 0; i < count; i++) {
        const e = touched[i];
        const apart = setSizes.each[s] + classSizes.each[e];
        const extra = overlap[e] / (apart * (apart - overlap[e]));
        onward[s] += shares[e] * extra;
        slopes[e] += factor * x[s] * extra;
        overlap[e] = 0;
      }
    }
    return onward;
  }
}

/** An upper bound on the work of `CoveredSets` at each order, in inner-loop steps. A union costs about a thousand. */
export function coveredSetsCost(rates: readonly number[], classes: Sets): (order: number) => number {
  const setsOf = (jobs: number): number => {
    let total = 0;
    for (let j = 0, ways = 1; j <= Math.min(jobs, classes.length) && total < 1e30; j++) {
      total += ways;
      ways *= (classes.length - j) / (j + 1);
    }
    return Math.min(total, 2 ** rates.length + classes.length);
  };
  const packed = pack(classes);
  const degrees = new Float64Array(rates.length);
  for (let at = 0; at < packed.items.length; at++) degrees[packed.items[at]]++;
  const [pairs, meetings] = [packed.items.length, sum(degrees.map((degree) => degree ** 2))];
  const kinds = capacitiesOf(rates, packed).distinct.length;
  return (order) => {
    const jobs = Math.min(order - 1, classes.length);
    const size = Math.min(rates.length, (jobs * pairs) / classes.length);
    const touching = Math.min(pairs, (jobs * meetings) / classes.length);
    const [unions, last] = [setsOf(order - 2) * classes.length, setsOf(order - 1)];
    return (
      unions * (800 + 60 * size + 3 * order) +
      8 * last * touching +
      2 * kinds * Math.min(last, (kinds + 1) ** (2 * jobs))
    );
  };
}

/** The capacities of some sets, and the same without repeats. */
interface Capacities {
  readonly each: Float64Array;
  readonly distinct: Float64Array;
  readonly kind: Int32Array;
}

function capacitiesOf(rates: readonly number[], { starts, items }: PackedLists): Capacities {
  const [each, kind] = [new Float64Array(starts.length - 1), new Int32Array(starts.length - 1)];
  const kinds = new Map<number, number>();
  for (let s = 0; s < each.length; s++) {
    for (let at = starts[s]; at < starts[s + 1]; at++) each[s] += rates[items[at]];
    kind[s] = kinds.get(each[s]) ?? kinds.size;
    kinds.set(each[s], kind[s]);
  }
  return { each, distinct: Float64Array.from(kinds.keys()), kind };
}

/** Σ_j weights[j] / (M(i) + M(j)) for each of the `rows`, summed once for each pair of distinct capacities. */
function asIfDisjoint(rows: Capacities, columns: Capacities, weights: Float64Array): Float64Array {
  const { distinct, kind } = columns;
  const grouped = new Float64Array(distinct.length);
  for (let j = 0; j < weights.length; j++) grouped[kind[j]] += weights[j];
  const totals = rows.distinct.map((capacity) => {
    let total = 0;
    for (let j = 0; j < distinct.length; j++) total += grouped[j] / (capacity + distinct[j]);
    return total;
  });
  return rows.each.map((_, i) => totals[rows.kind[i]]);
}

function union(a: readonly number[], b: readonly number[]): number[] {
  const joined: number[] = [];
  let j = 0;
  for (const k of a) {
    for (; j < b.length && b[j] <= k; j++) if (b[j] < k) joined.push(b[j]);
    joined.push(k);
  }
  while (j < b.length) joined.push(b[j++]);
  return joined;
}
