import type { TaskControl } from "../../control.js";
import { type Estimate, meanInterval } from "../../numeric/interval.js";
import type { Random } from "../../numeric/random.js";
import type { Pool } from "../pool.js";
import { pairCount } from "../structure/incidence.js";
import { BacklogChain, BacklogGraph } from "./backlog-chain.js";

/** A Markov chain on a pool's backlogs. Every field describes the state after the last `step`. */
export interface Chain {
  step(): void;
  /** Adds an estimate of each class's mean delay. */
  addTimes(totals: Float64Array): void;
  /** What the family's `probes` read response times from. */
  readonly times: Float64Array;
  /** An estimate of each server's, or group's, chance of being idle. */
  readonly idle: Float64Array;
  /** The job count is `inService`, plus a geometric count of ratio traffic/capacity for each of these sets. */
  readonly setCapacity: Float64Array;
  readonly setTraffic: Float64Array;
  readonly inService: number;
  readonly meanJobs: number;
}

/** The chains of one pool. */
export interface ChainFamily {
  /** The work of one step. */
  readonly sweep: number;
  /** The length of a chain's `times`. */
  readonly width: number;
  /** Sets of positions in `times`. The least entry of each is a response time of the class. */
  probes(jobClass: number): readonly (readonly number[])[];
  create(random: Random): Chain;
}

export interface SamplingOptions {
  readonly seed: number;
  readonly precision: number;
  /** The most work to spend, in inner-loop steps. */
  readonly budget: number;
  readonly control: TaskControl;
  /** The bottleneck's load. */
  readonly load: number;
}

export interface WarmUp {
  /** The steps that each chain must now take. */
  readonly steps: number;
  /** Whether the chains' mean was still moving when the warm-up had to end. */
  readonly drifting: boolean;
}

/** Independent chains give the intervals, so these hold however correlated a chain's own steps are. */
export const CHAINS = 10;
const LEAST_SWEEPS = 4;
/** The share of the budget after which twice the wanted half-width will do. */
export const PATIENCE = 0.12;

/** The work of one step of a chain. */
export function sweepCost(pool: Pool): number {
  return 65 * pairCount(pool) + 300 * pool.rates.length;
}

/** The least work that a run takes, whatever its budget. */
export function leastSamplingCost(sweep: number): number {
  return 2 * CHAINS * LEAST_SWEEPS * sweep;
}

export function listedChains(pool: Pool, waiting: boolean): ChainFamily {
  let graph: BacklogGraph | undefined;
  return {
    sweep: sweepCost(pool),
    width: pool.rates.length,
    probes: (i) => [pool.classes[i].servers],
    create: (random) => {
      graph ??= new BacklogGraph(pool, waiting);
      return new BacklogChain(graph, random);
    },
  };
}

/**
 * Warms the chains up, and finds how many steps each must then take to reach the precision. The warm-up alone
 * sets that number: stopping when an interval happens to look narrow would spoil its coverage.
 */
export function warmUp(chains: readonly Chain[], sweep: number, options: SamplingOptions): WarmUp {
  const { precision, budget, control, load } = options;
  const affordable = budget / sweep / chains.length;
  // Each job's figures need many steps even where the overall mean needs few.
  const least = Math.max(LEAST_SWEEPS, Math.min(0.3 / precision, 0.5 * PATIENCE * affordable));
  const advance = (steps: number): Estimate => {
    const totals = new Float64Array(chains.length);
    for (let step = 0; step < steps && (step === 0 || !control.stopped()); step++) {
      for (const [c, chain] of chains.entries()) {
        chain.step();
        totals[c] += (chain.meanJobs - totals[c]) / (step + 1);
      }
    }
    return meanInterval(totals);
  };
  // A chain starts from short queues, and was seen to need about 1/√(1 − load) steps to grow long ones.
  let done = Math.ceil(Math.max(least / 8, Math.min(0.75 / Math.sqrt(1 - load), 16), LEAST_SWEEPS / 2));
  advance(done >> 1);
  let before = advance(done - (done >> 1)).mean;
  for (; ; done *= 2) {
    const { mean, halfWidth } = advance(done);
    const needed = mean > 0 ? 1.3 * done * (halfWidth / mean / precision) ** 2 : 0;
    const wanted = Math.max(least, Math.min(needed, Math.max(needed / 3, PATIENCE * affordable - 2 * done)));
    const drifting = Math.abs(mean - before) > Math.max(3 * halfWidth, 0.1 * precision * mean);
    const steps = Math.min(wanted, affordable - 2 * done);
    // A biased answer is worse than a late one, so a drift may overrun the budget.
    const enough = drifting ? done > Math.max(affordable, 4 * LEAST_SWEEPS) : steps <= 10 * done;
    if (enough || control.stopped()) return { steps: Math.ceil(Math.max(LEAST_SWEEPS, done, steps)), drifting };
    before = mean;
  }
}

/** One chain's estimates. */
export interface ChainMeans {
  /** Each class's mean delay. */
  readonly times: Float64Array;
  /** Each server's chance of being idle. */
  readonly idle: Float64Array;
}

/** Runs a chain and averages it. `observe` sees it after each step. */
export function averageChain(chain: BacklogChain, steps: number, observe?: (step: number) => void): ChainMeans {
  const times = new Float64Array(chain.lowest.length);
  const idle = new Float64Array(chain.idle.length);
  for (let step = 0; step < steps; step++) {
    chain.step();
    chain.addTimes(times);
    for (let k = 0; k < idle.length; k++) idle[k] += chain.idle[k];
    observe?.(step);
  }
  return { times: times.map((total) => total / steps), idle: idle.map((total) => total / steps) };
}
