import { largest, smallest } from "../numeric/arrays.js";
import {
  checkServers,
  checkStrategy,
  type PullingServers,
  rateOfLead,
  type Strategy,
  topRate,
} from "../pulling/strategy.js";
import { isStableLoad } from "../stability.js";
import { divide, type Measured, UNMEASURED, unzip } from "./estimate.js";
import { checkSimulatedServers, Experiment, SIMULATION_METHOD, type SimulationOptions } from "./experiment.js";
import type { PullingPlan, PullingTally } from "./pulling-engine.js";
import type { RunSummary } from "./run-summary.js";
import { compileLaw } from "./service-law.js";

export interface SimulatedPace {
  /** T: jobs per unit of time, over all servers. */
  readonly throughput: number | null;
  /** B: the mean sum of the positive leads. */
  readonly balance: number | null;
  /** T²/B. Null when B is 0. */
  readonly ratio: number | null;
}

/** The figures are null when the leads grow without bound. */
export interface PullingEstimates extends SimulatedPace {
  /** Null when the run was too short to tell. */
  readonly stable: boolean | null;
  readonly exact: false;
  readonly method: string;
  readonly run: RunSummary;
  readonly halfWidth: SimulatedPace;
}

/** A pulling strategy's replications, and the figures drawn from them. */
export class PullingExperiment extends Experiment<PullingTally> {
  readonly plan: PullingPlan;

  constructor(model: PullingServers & { readonly strategy: Strategy }, options: SimulationOptions) {
    const { servers, speeds, strategy } = model;
    checkServers(model);
    checkStrategy(strategy);
    checkSimulatedServers(servers);
    const plan: PullingPlan = { model: "pulling", servers, speeds, strategy, law: compileLaw(options.service) };
    const subject = { plan, servers, concurrency: servers, cost: 1, tailWeight: plan.law.tailWeight, fadesFast: false };
    super({ ...subject, stable: provenBounded(plan) }, options);
    this.plan = plan;
  }

  throughput(): Measured {
    return this.per(({ workDone }) => workDone, durationOf);
  }

  balance(): Measured {
    return this.per(({ balanceTime }) => balanceTime, durationOf);
  }

  /** T to the given power, over B. */
  ratio(exponent = 2): Measured {
    // Servers in step have no lead, but for rounding.
    return staysInStep(this.plan) ? UNMEASURED : divide(this.throughput(), this.balance(), exponent);
  }

  estimates(): PullingEstimates {
    const balance = this.balance();
    const { values, halfWidths } = unzip({ throughput: this.throughput(), balance, ratio: this.ratio() });
    const run = this.summary(balance);
    return { stable: this.stable, exact: false, method: SIMULATION_METHOD, run, ...values, halfWidth: halfWidths };
  }
}

function durationOf({ duration }: PullingTally): number {
  return duration;
}

/** Equal servers with jobs of one size never get ahead of each other. */
export function staysInStep({ law, speeds = [1] }: PullingPlan): boolean {
  return law.cv === 0 && smallest(speeds) === largest(speeds);
}

/**
 * Leads stay bounded if servers pause, or if the fastest when far ahead is slower than the slowest when far behind.
 * Null where only a run can tell, as when a pause may jam the ring.
 */
function provenBounded(plan: PullingPlan): boolean | null {
  const { strategy, law, speeds = [1] } = plan;
  const rateOf = rateOfLead(strategy);
  const [behind, ahead] = [rateOf(Number.NEGATIVE_INFINITY), rateOf(Number.POSITIVE_INFINITY)];
  if (rateOf(0) === 0) return false;
  if (staysInStep(plan)) return true;
  if (strategy.kind === "table" && strategy.rates.includes(0)) {
    return strategy.rates.every((rate, i) => rate > 0 || strategy.from + i > 0) || null;
  }
  const spread = largest(speeds) / smallest(speeds);
  if (spread === 1) return ahead < behind;
  if (isStableLoad((spread * ahead) / behind)) return true;
  if (law.cv > 0) return false;
  // With nothing left to chance, servers may lock into any pair of rates at which they keep pace.
  const lowest = strategy.kind === "table" ? smallest(strategy.rates) : Math.min(behind, ahead);
  return isStableLoad(topRate(strategy) / (spread * lowest)) ? false : null;
}
