import { range, sum } from "../numeric/arrays.js";
import { meanInterval } from "../numeric/interval.js";
import { Random } from "../numeric/random.js";
import { BacklogChain, BacklogGraph } from "./backlog-chain.js";
import { pairCount } from "./incidence.js";
import type { Pool } from "./pool.js";

export interface SamplingOptions {
  readonly seed: number;
  readonly precision: number;
  /** The most work to spend, in inner-loop steps. */
  readonly budget: number;
}

/** Independent chains give the intervals, so these hold however correlated a chain's own steps are. */
export const CHAINS = 10;
const LEAST_SWEEPS = 4;
/** The share of the budget after which twice the wanted half-width will do. */
const PATIENCE = 0.15;

/** The work of one step of a chain. */
export function sweepCost(pool: Pool): number {
  return 35 * pairCount(pool) + 250 * pool.rates.length;
}

/** The least work that a run takes, whatever its budget. */
export function leastSamplingCost(sweep: number): number {
  return 2 * CHAINS * LEAST_SWEEPS * sweep;
}

export interface Chain {
  step(): void;
  readonly meanJobs: number;
}

/**
 * Warms the chains up, and returns how many steps each must then take to reach the precision. The warm-up alone
 * sets that number: stopping when an interval happens to look narrow would spoil its coverage.
 */
export function warmUp(chains: readonly Chain[], sweep: number, { precision, budget }: SamplingOptions): number {
  const affordable = budget / sweep / chains.length;
  // Each job's figures need many steps even where the overall mean needs few.
  const least = Math.max(LEAST_SWEEPS, Math.min(0.3 / precision, 0.5 * PATIENCE * affordable));
  const advance = (chain: Chain, steps: number): number => {
    let total = 0;
    for (let step = 0; step < steps; step++) {
      chain.step();
      total += chain.meanJobs;
    }
    return total / steps;
  };
  let done = Math.ceil(Math.max(LEAST_SWEEPS / 2, least / 8));
  let before = sum(chains.map((chain) => advance(chain, done))) / chains.length;
  for (; ; done *= 2) {
    const { mean, halfWidth } = meanInterval(chains.map((chain) => advance(chain, done)));
    const needed = mean > 0 ? 1.3 * done * (halfWidth / mean / precision) ** 2 : 0;
    const wanted = Math.max(least, Math.min(needed, Math.max(needed / 3, PATIENCE * affordable - 2 * done)));
    const drifting = Math.abs(mean - before) > Math.max(2 * halfWidth, 0.1 * precision * mean);
    const steps = Math.min(wanted, affordable - 2 * done);
    if ((!drifting && steps <= 10 * done) || 8 * done > affordable)
      return Math.ceil(Math.max(LEAST_SWEEPS, done, steps));
    before = mean;
  }
}

/** Warm chains on a stable pool, and the steps that each should take. */
export function startChains(pool: Pool, options: SamplingOptions): { chains: BacklogChain[]; steps: number } {
  const graph = new BacklogGraph(pool);
  const chains = range(CHAINS).map((c) => new BacklogChain(graph, new Random(options.seed, 0xb10c, c)));
  return { chains, steps: warmUp(chains, sweepCost(pool), options) };
}

/** One chain's estimates. */
export interface ChainMeans {
  /** Each class's mean response time. */
  readonly times: Float64Array;
  /** Each server's chance of being idle. */
  readonly idle: Float64Array;
}

/** Runs a chain and averages it. `observe` sees it after each step. */
export function averageChain(chain: BacklogChain, steps: number, observe?: (step: number) => void): ChainMeans {
  const { lowest, meanTimes } = chain;
  const times = new Float64Array(lowest.length);
  const idle = new Float64Array(meanTimes.length);
  for (let step = 0; step < steps; step++) {
    chain.step();
    for (let i = 0; i < times.length; i++) times[i] += meanTimes[lowest[i]];
    for (let k = 0; k < idle.length; k++) idle[k] += chain.idle[k];
    observe?.(step);
  }
  return { times: times.map((total) => total / steps), idle: idle.map((total) => total / steps) };
}
