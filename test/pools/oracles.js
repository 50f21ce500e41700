// Independent ways to the figures of small pools, and generators of such pools.
import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { range, sum } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";
import { scaleTraffic } from "../../src/pools/pool.js";
import { findBottleneck } from "../../src/pools/stability/bottleneck.js";

/** Theorems 1 and 2 of "Performance of balanced fairness in resource pools", as printed: one recursion a class. */
export function paperRecursion({ rates, classes }) {
  const memo = new Map([[0, { empty: 1, jobs: classes.map(() => 0) }]]);
  const restricted = (set) => {
    if (memo.has(set)) return memo.get(set);
    const servers = range(rates.length).filter((k) => set & (1 << k));
    const traffic = classes.map((row) => (row.servers.every((k) => set & (1 << k)) ? row.traffic : 0));
    const gap = sum(servers.map((k) => rates[k])) - sum(traffic);
    const without = servers.map((k) => ({ rate: rates[k], ...restricted(set ^ (1 << k)) }));
    const empty = gap / sum(without.map((rest) => rest.rate / rest.empty));
    const jobs = traffic.map(
      (own, i) => (own + empty * sum(without.map((rest) => (rest.rate * rest.jobs[i]) / rest.empty))) / gap,
    );
    return memo.set(set, { empty, jobs }).get(set);
  };
  return restricted(2 ** rates.length - 1);
}

/** The stationary law of a finite chain, from a start state and each state's `[rate, next state]` moves. */
export function stationaryLaw(start, movesOf) {
  const states = [start];
  const index = new Map([[JSON.stringify(start), 0]]);
  const moves = [];
  for (const [from, state] of states.entries()) {
    for (const [rate, next] of movesOf(state)) {
      const key = JSON.stringify(next);
      if (!index.has(key)) index.set(key, states.push(next) - 1);
      moves.push([from, index.get(key), rate]);
    }
  }
  const balance = Matrix.zeros(states.length, states.length);
  for (const [from, to, rate] of moves) {
    balance.set(to, from, balance.get(to, from) + rate);
    balance.set(from, from, balance.get(from, from) - rate);
  }
  balance.setRow(0, new Array(states.length).fill(1));
  const law = solve(balance, Matrix.columnVector(states.map((_, s) => Number(s === 0)))).to1DArray();
  return { mean: (value) => sum(states.map((state, s) => law[s] * value(state))) };
}

export function subsetsOf(items, size) {
  if (size === 0) return [[]];
  return items.flatMap((item, i) => subsetsOf(items.slice(i + 1), size - 1).map((rest) => [item, ...rest]));
}

/** A random pool with every class listed, and the type of each. */
export function listClasses({ groups, types }) {
  const groupOf = groups.flatMap(({ count }, g) => new Array(count).fill(g));
  const all = range(groupOf.length);
  const classes = types.flatMap(({ traffic, degree }, type) => {
    const members = (g) => all.filter((k) => groupOf[k] === g);
    const choices = Array.isArray(degree) ? degree.map((d, g) => subsetsOf(members(g), d)) : [subsetsOf(all, degree)];
    const sets = choices.reduce((heads, tails) => heads.flatMap((head) => tails.map((tail) => [...head, ...tail])));
    return sets.map((servers) => ({ traffic: traffic / sets.length, servers, type, share: 1 / sets.length }));
  });
  return { rates: groupOf.map((g) => groups[g].rate), classes, groupOf };
}

export function atLoad(pool, load) {
  const now = findBottleneck(pool).load;
  return now > 0 ? scaleTraffic(pool, load / now) : pool;
}

/** The same pool with its servers and classes in another order, and where each went. */
export function relabelled({ rates, classes }, seed) {
  const random = new Random(seed);
  const [serverAt, classAt] = [rates, classes].map((list) => random.shuffle(range(list.length)));
  const pool = { rates: [], classes: [] };
  for (const [k, rate] of rates.entries()) pool.rates[serverAt[k]] = rate;
  for (const [i, { traffic, servers }] of classes.entries()) {
    pool.classes[classAt[i]] = { traffic, servers: random.shuffle(servers.map((k) => serverAt[k])) };
  }
  return { pool, serverAt, classAt };
}

/** Unequal servers, and classes of unequal traffic on `degree` of them. */
export function irregularPool({ servers, classes, degree, load, seed = 1 }) {
  const random = new Random(seed);
  const rates = range(servers).map(() => 1 + 2 * random.uniform());
  const rows = range(classes).map((i) => {
    const set = new Set([i % servers]);
    while (set.size < degree) set.add(random.below(servers));
    return { traffic: 0.1 + random.exponential(), servers: [...set] };
  });
  return atLoad({ rates, classes: rows }, load);
}

const rateOf = fc.integer({ min: 1, max: 12 }).map((n) => n / 4);
const trafficOf = fc.integer({ min: 0, max: 9 });
export const loadOf = fc.constantFrom(0.05, 0.5, 0.8, 0.99);

/** Stable pools of `least` to `most` servers, whose classes' server sets come from `setsOf(count)`. */
export function stablePools(least, most, setsOf = anySets) {
  const listOf = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  return fc.integer({ min: least, max: most }).chain((count) =>
    setsOf(count).chain((sets) =>
      fc.tuple(listOf(rateOf, count), listOf(trafficOf, sets.length), loadOf).map(([rates, traffic, load]) => {
        const classes = sets.map((servers, i) => ({ traffic: traffic[i] + Number(i === 0), servers }));
        return atLoad({ rates, classes }, load);
      }),
    ),
  );
}

function anySets(count) {
  return fc.array(fc.subarray(range(count), { minLength: 1 }), { minLength: 1, maxLength: 8 });
}

export const randomPools = fc
  .array(fc.record({ count: fc.integer({ min: 1, max: 3 }), rate: rateOf }), { minLength: 1, maxLength: 3 })
  .chain((groups) => {
    const anywhere = fc.integer({ min: 1, max: sum(groups.map(({ count }) => count)) });
    const byGroup = fc
      .tuple(...groups.map(({ count }) => fc.integer({ min: 0, max: count })))
      .filter((d) => sum(d) > 0);
    const types = fc.array(fc.record({ traffic: trafficOf, degree: fc.oneof(anywhere, byGroup) }), {
      minLength: 1,
      maxLength: 3,
    });
    return fc.tuple(types, loadOf).map(([drawn, load]) => atLoad({ groups, types: drawn }, load));
  });
