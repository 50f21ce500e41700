import { checkServerCount, checkStrategy, rateOfLead, type Strategy } from "../pulling/strategy.js";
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

  constructor({ servers, strategy }: { servers: number; strategy: Strategy }, options: SimulationOptions) {
    checkServerCount(servers);
    checkStrategy(strategy);
    checkSimulatedServers(servers);
    const plan: PullingPlan = { model: "pulling", servers, strategy, law: compileLaw(options.service) };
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
    return this.plan.law.cv === 0 ? UNMEASURED : divide(this.throughput(), this.balance(), exponent);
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

/** Leads stay bounded if a server far ahead is slower than one far behind, or pauses. Null where a pause may jam the ring. */
function provenBounded({ strategy, law }: PullingPlan): boolean | null {
  const rateOf = rateOfLead(strategy);
  const [behind, ahead] = [rateOf(Number.NEGATIVE_INFINITY), rateOf(Number.POSITIVE_INFINITY)];
  if (rateOf(0) === 0) return false;
  // Jobs of one size keep the servers in step.
  if (law.cv === 0) return true;
  if (strategy.kind === "table" && strategy.rates.includes(0)) {
    return strategy.rates.every((rate, i) => rate > 0 || strategy.from + i > 0) || null;
  }
  return ahead < behind;
}
