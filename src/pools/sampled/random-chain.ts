import { range, sum } from "../../numeric/arrays.js";
import type { Random } from "../../numeric/random.js";
import { ANYWHERE, Confinement, drawCount } from "../exact/confinement.js";
import type { RandomPool } from "../pool.js";
import type { Chain, ChainFamily } from "./backlog-sampler.js";
import { KeySorter } from "./key-sorter.js";

/** The response times drawn for each type at each step. */
const DRAWS = 32;

export function randomChains(pool: RandomPool): ChainFamily {
  const servers = sum(pool.groups.map(({ count }) => count));
  let shared: { confinement: Confinement; sorter: KeySorter } | undefined;
  return {
    sweep: servers * (300 + 60 * drawCount(pool)) + 10 * DRAWS * pool.types.length,
    width: DRAWS * pool.types.length,
    probes: (type) => range(DRAWS).map((draw) => [type * DRAWS + draw]),
    create: (random) => {
      shared ??= { confinement: new Confinement(pool), sorter: new KeySorter(servers) };
      return new RandomChain(pool, shared.confinement, shared.sorter, random);
    },
  };
}

/**
 * The backlog chain of a random pool, whose classes are too many to list. A step redraws the spacings of the sorted
 * backlogs; scatters jobs over the levels, as a Poisson process of rate Λ(the servers above); and puts each backlog an
 * Exp(μ) above the highest job on its server. Servers of one group are alike, so a backlog carries only its group.
 */
class RandomChain implements Chain {
  /** Response times, `DRAWS` for each type. */
  readonly times: Float64Array;
  readonly idle: Float64Array;
  readonly setCapacity: Float64Array;
  readonly setTraffic: Float64Array;
  readonly inService = 0;
  meanJobs = 0;
  private readonly meanTimes: Float64Array;
  /** The servers' groups and backlogs, from the highest. */
  private readonly order: Int32Array;
  private readonly levels: Float64Array;
  /** Of the servers above the current level: the number in each group, and those that hold no job yet. */
  private readonly above: Int32Array;
  private readonly bareCounts: Int32Array;
  private readonly bare: number[] = [];
  /** For each type, the traffic confined above the level. */
  private readonly confined: Float64Array;
  private redrawn = 0;

  constructor(
    private readonly pool: RandomPool,
    private readonly confinement: Confinement,
    private readonly sorter: KeySorter,
    private readonly random: Random,
  ) {
    const { groups, types } = pool;
    this.order = new Int32Array(sorter.keys.length);
    [this.levels, this.setCapacity, this.setTraffic] = [1, 0, 0].map(
      (more) => new Float64Array(this.order.length + more),
    );
    [this.meanTimes, this.confined, this.times] = [1, 1, DRAWS].map((each) => new Float64Array(each * types.length));
    [this.above, this.bareCounts] = [0, 1].map(() => new Int32Array(groups.length));
    this.idle = new Float64Array(groups.length);
    for (const [g, { count }] of groups.entries()) for (let k = 0; k < count; k++) this.redraw(g, 0);
    this.respace();
  }

  step(): void {
    this.scatterJobs();
    this.respace();
  }

  addTimes(totals: Float64Array): void {
    for (let u = 0; u < totals.length; u++) totals[u] += this.meanTimes[u];
  }

  private redraw(group: number, floor: number): void {
    this.sorter.keys[this.redrawn] = floor + this.random.exponential() / this.pool.groups[group].rate;
    this.sorter.values[this.redrawn++] = group;
  }

  private respace(): void {
    const { order, levels, above, times, meanTimes, random, confined: chances } = this;
    const { groups, types } = this.pool;
    const size = order.length;
    this.sorter.sort(size);
    this.redrawn = this.meanJobs = 0;
    above.fill(0);
    meanTimes.fill(0);
    // A job outlasts a level with the chance that it is confined above it, so stratified thresholds draw its time.
    const thresholds = types.map(() => random.uniform());
    for (let rank = 0, capacity = 0; rank < size; rank++) {
      const group = this.sorter.sortedValues[size - 1 - rank] | 0;
      order[rank] = group;
      above[group]++;
      capacity += groups[group].rate;
      let traffic = 0;
      for (let u = 0; u < types.length; u++) {
        chances[u] = Math.exp(this.confinement.logChance(u, above, rank + 1));
        traffic += types[u].traffic * chances[u];
        for (; thresholds[u] < DRAWS * chances[u]; thresholds[u]++) times[u * DRAWS + Math.floor(thresholds[u])] = rank;
      }
      const stay = 1 / (capacity - traffic);
      for (let u = 0; u < types.length; u++) meanTimes[u] += chances[u] * stay;
      this.meanJobs += traffic * stay;
      this.setCapacity[rank] = capacity;
      this.setTraffic[rank] = traffic;
      levels[rank] = stay * random.exponential();
    }
    for (let rank = size - 1; rank >= 0; rank--) levels[rank] += levels[rank + 1];
    for (let draw = 0; draw < times.length; draw++) times[draw] = levels[times[draw]];
  }

  /** Only the jobs that reach a bare server matter. Each bare server proposes those that hold it. */
  private scatterJobs(): void {
    const { order, levels, above, bare, bareCounts, confined, random } = this;
    const { groups, types } = this.pool;
    above.fill(0);
    for (let rank = 0; rank < order.length; rank++) {
      above[order[rank]]++;
      bareCounts[order[rank]]++;
      bare.push(order[rank]);
      for (let u = 0; u < types.length; u++) {
        confined[u] = types[u].traffic * Math.exp(this.confinement.logChance(u, above, rank + 1));
      }
      for (let level = levels[rank]; bare.length > 0; ) {
        const rate = this.propose(rank + 1, Number.POSITIVE_INFINITY, level);
        level -= random.exponential() / rate;
        if (!(level > levels[rank + 1])) break;
        this.propose(rank + 1, random.uniform() * rate, level);
      }
    }
    for (const [g, { count }] of groups.entries()) this.idle[g] = bareCounts[g] / count;
    for (const group of bare.splice(0)) this.redraw(group, 0);
    bareCounts.fill(0);
  }

  /** Sums the rates of the proposals, and makes the one at which the sum passes `pick`. */
  private propose(total: number, pick: number, level: number): number {
    let rate = 0;
    for (let u = 0; u < this.confined.length; u++) {
      const draws = this.confinement.draws[u];
      for (let j = 0; j < draws.length && this.confined[u] > 0; j++) {
        const { group, degree } = draws[j];
        rate +=
          this.confined[u] *
          degree *
          (group === ANYWHERE ? this.bare.length / total : this.bareCounts[group] / this.above[group]);
        if (rate <= pick) continue;
        this.addJob(u, j, total, level);
        return rate;
      }
    }
    return rate;
  }

  /** A job with m bare servers is proposed by each of them, so it is kept with probability 1/m. */
  private addJob(type: number, proposer: number, total: number, level: number): void {
    const { bare, bareCounts, random } = this;
    const draws = this.confinement.draws[type];
    const reached = draws.map(({ group, degree }, j) => {
      const own = Number(j === proposer);
      const [servers, marked] = group === ANYWHERE ? [total, bare.length] : [this.above[group], bareCounts[group]];
      return own + hypergeometric(servers - own, marked - own, degree - own, random);
    });
    if (random.uniform() * sum(reached) >= 1) return;
    for (const [j, { group }] of draws.entries()) {
      for (let left = reached[j]; left > 0; left--) {
        let at = random.below(bare.length);
        while (group !== ANYWHERE && bare[at] !== group) at = (at + 1) % bare.length;
        bareCounts[bare[at]]--;
        this.redraw(bare[at], level);
        bare[at] = bare[bare.length - 1];
        bare.pop();
      }
    }
  }
}

/** How many of `drawn` items, taken from `all`, are among `marked` ones. The two roles can be swapped. */
function hypergeometric(all: number, marked: number, drawn: number, random: Random): number {
  let hits = 0;
  for (let j = 0; j < Math.min(marked, drawn); j++)
    if (random.uniform() * (all - j) < Math.max(marked, drawn) - hits) hits++;
  return hits;
}
