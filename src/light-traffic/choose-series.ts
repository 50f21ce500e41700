import { normalize, range, smallest, sum } from "../numeric/arrays.js";
import { logBinomial } from "../numeric/special.js";
import { cheapest, exactPlans } from "../pools/exact/choose.js";
import { allEqual, type Work } from "../pools/exact/plan.js";
import {
  type AnyPool,
  groupsOf,
  isRandomPool,
  type Pool,
  type RandomPool,
  scaleTraffic,
  trafficOf,
} from "../pools/pool.js";
import { findBottleneck } from "../pools/stability/bottleneck.js";
import { chainRatios } from "./chain.js";
import { inMeanUnits, planChain } from "./choose-chain.js";
import { CoveredSets, coveredSetsCost } from "./covered-sets.js";
import { randomCoverCost, randomCoverRatios } from "./random-cover.js";

export interface SeriesPlan {
  cost(order: number): number;
  /** α_q/α_{q−1} for q from 1 to `order`. */
  ratios(order: number): number[];
}

/** Below this work, looking for a cheaper method would cost more than it saves. */
const CHEAP = 1e8;
const MOST_LISTED_SETS = 20_000;
/** Up to this order, a job-count law at a suitable load has every term in the range of a double. */
const MOST_FROM_LAW = 300;

/** Up to order 2 most listed pools take less time than splitting them into parts would. */
export function quickRatios(pool: AnyPool, order: number): number[] | undefined {
  if (order > 2 || isRandomPool(pool)) return undefined;
  if (allEqual(pool.rates) && pool.classes.every(({ servers }) => servers.length === 2)) {
    return [1 / 2, 2 * secondOnGraph(pool)].slice(0, order);
  }
  const [rates, sets] = [inMeanUnits(pool.rates), pool.classes.map(({ servers }) => servers)];
  if (coveredSetsCost(rates, sets)(order) > CHEAP) return undefined;
  return chainRatios(new CoveredSets(rates, sets, order), sharesOf(pool), order);
}

/** On a graph of equal servers, α_2 = 1/8 + (Σ_v deg_v² + Σ_e p_e²)/24, where deg_v is the share on the edges at v. */
function secondOnGraph(pool: Pool): number {
  const shares = sharesOf(pool);
  const degrees = new Float64Array(pool.rates.length);
  const edges = new Map<number, number>();
  for (let e = 0; e < shares.length; e++) {
    const [a, b] = pool.classes[e].servers;
    const key = Math.min(a, b) * degrees.length + Math.max(a, b);
    edges.set(key, (edges.get(key) ?? 0) + shares[e]);
    degrees[a] += shares[e];
    degrees[b] += shares[e];
  }
  return 1 / 8 + sum([...degrees, ...edges.values()].map((share) => share * share)) / 24;
}

export function sharesOf(pool: Pool): Float64Array {
  const shares = new Float64Array(trafficOf(pool));
  normalize(shares);
  return shares;
}

/** The cheapest method for the series of a connected pool, for each order up to `order`. */
export function planPart(pool: AnyPool, order: number): SeriesPlan {
  const direct = isRandomPool(pool) ? byServerCounts(pool) : bySets(pool);
  if (direct.cost(order) <= CHEAP) return direct;
  const plans = [direct, isRandomPool(pool) ? byListing(pool) : byCountLaw(pool)].filter((plan) => plan !== undefined);
  return {
    cost: (q) => smallest(plans.map((plan) => plan.cost(q))),
    ratios: (q) => plans.toSorted((a, b) => Math.sign(a.cost(q) - b.cost(q)) || 0)[0].ratios(q),
  };
}

export function meanRateOf(pool: AnyPool): number {
  const groups = groupsOf(pool);
  return sum(groups.map(({ count, rate }) => count * rate)) / sum(groups.map(({ count }) => count));
}

function byServerCounts(pool: RandomPool): SeriesPlan {
  return { cost: (order) => randomCoverCost(pool, order), ratios: (order) => randomCoverRatios(pool, order) };
}

function bySets(pool: Pool): SeriesPlan {
  const { cost, build } = planChain(
    inMeanUnits(pool.rates),
    pool.classes.map(({ servers }) => servers),
  );
  return { cost, ratios: (order) => chainRatios(build(order), sharesOf(pool), order) };
}

/** Many groups make many counts to track, and then a low degree makes fewer server sets. */
function byListing({ groups, types }: RandomPool): SeriesPlan | undefined {
  const servers = sum(groups.map(({ count }) => count));
  const degrees = types.map(({ degree }) => (typeof degree === "number" ? degree : Number.NaN));
  if (!(sum(degrees.map((degree) => degree * Math.exp(logBinomial(servers, degree)))) <= 2 * MOST_LISTED_SETS))
    return undefined;
  const classes = types.flatMap(({ traffic }, u) => {
    const sets = subsetsOf(servers, degrees[u]);
    return sets.map((set) => ({ traffic: traffic / sets.length, servers: set }));
  });
  return bySets({ rates: groups.flatMap(({ count, rate }) => range(count).map(() => rate)), classes });
}

function subsetsOf(count: number, size: number): number[][] {
  if (size === 0 || size === count) return [range(size)];
  return range(count - size + 1).flatMap((i) => subsetsOf(size - 1 + i, size - 1).map((set) => [...set, size - 1 + i]));
}

/** Lines, rings and nested pools have a job-count law in polynomial time, and its terms are ψ·α_q·(Λ/μ̄)^q. */
function byCountLaw(pool: Pool): SeriesPlan | undefined {
  const lawOf = (given: Pool, order: number): Work<Float64Array> | undefined =>
    order > MOST_FROM_LAW ? undefined : cheapest(exactPlans(given, false).map(({ counts }) => counts?.(order)));
  if (!lawOf(pool, 1)) return undefined;
  const lightJobs = sum(pool.classes.map(({ traffic, servers }) => traffic / sum(servers.map((k) => pool.rates[k]))));
  const stable = 0.8 / findBottleneck(pool).load;
  // At this load the mean count is below the order, so neither end of the law underflows.
  const scaled = (order: number): Pool => scaleTraffic(pool, Math.min(stable, order / (5 * lightJobs)));
  return {
    cost: (order) => (order === 0 ? 0 : (lawOf(scaled(order), order)?.cost ?? Number.POSITIVE_INFINITY)),
    ratios: (order) => {
      const law = lawOf(scaled(order), order)?.run() ?? [];
      const unit = meanRateOf(pool) / sum(trafficOf(scaled(order)));
      return range(order).map((q) => (law[q + 1] / law[q]) * unit);
    },
  };
}
