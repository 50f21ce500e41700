import type { EarlyStop } from "../../optimizers/result.js";
import type { AnyPolicy } from "../../src/policies/index.js";
import type { Strategy } from "../../src/pulling/strategy.js";
import type { PoolEstimates, SimulatedDelay, SimulatedRow } from "../../src/simulation/pool-experiment.js";
import type { PullingEstimates } from "../../src/simulation/pulling-experiment.js";
import type { RunSummary } from "../../src/simulation/run-summary.js";
import type { ServiceLaw } from "../../src/simulation/service-law.js";
import type { PoolEvaluation } from "../pool/result.js";
import type { ServerSpeed } from "../pulling/result.js";

export interface SimulatedService {
  readonly kind: ServiceLaw["kind"];
  /** The standard deviation of sizes over their mean. */
  readonly cv: number;
}

/** What the formulas give for the same design. */
export interface AnalyticBasis {
  /** Whether their assumptions hold in this simulation, so that the two should agree. */
  readonly applies: boolean;
  /** What they assume that the simulation does not. Empty when they apply. */
  readonly assumes: readonly string[];
  /** False when the evaluator itself sampled. */
  readonly exact: boolean;
  readonly method: string;
  readonly stable: boolean;
}

export interface AnalyticPoolFigures extends AnalyticBasis, SimulatedDelay {
  readonly waitPercentiles?: SimulatedDelay["percentiles"];
  readonly emptyProbability?: number | null;
  readonly distribution?: readonly (number | null)[] | null;
  readonly halfWidth?: Partial<SimulatedDelay> & { readonly emptyProbability?: number | null };
  /** In the order of the simulation's own. */
  readonly jobs: readonly (SimulatedDelay & { readonly halfWidth?: Partial<SimulatedDelay> })[];
  readonly servers: readonly { readonly utilization: number | null }[];
}

export interface AnalyticPullingFigures extends AnalyticBasis {
  readonly throughput: number | null;
  readonly balance: number | null;
  readonly ratio: number | null;
}

interface Simulated<Analytic> {
  readonly service: SimulatedService;
  /** Why there are no figures, when `stable` is false. */
  readonly reason?: string;
  /** Null where no formula gives a value. */
  readonly analytic: Analytic | null;
  /** What else the reader must know, in plain sentences. */
  readonly notes: readonly string[];
}

/** With profiles or layers, the figures are those of the worst, and `jobs` has the jobs of every layer. */
export interface SimulatedPool
  extends Simulated<AnalyticPoolFigures>,
    Pick<PoolEvaluation, "profiles" | "worstProfile" | "layers" | "worstLayer" | "target">,
    Omit<PoolEstimates, "bottleneck" | "classes" | "servers"> {
  readonly policy: AnyPolicy;
  /** Under `cancel-on-complete`. */
  readonly copies?: "independent" | "identical";
  /** Under `balanced-fairness`. */
  readonly interruptions?: number;
  readonly load: number;
  /** The most loaded set of servers, if no work is wasted and jobs are spread as well as they can be. */
  readonly bottleneck: { readonly load: number; readonly servers: readonly string[]; readonly jobs: readonly string[] };
  readonly jobs: readonly (SimulatedRow & {
    readonly name: string;
    readonly rate: number;
    readonly work?: number;
    readonly writeRate?: number;
  })[];
  readonly servers: readonly (PoolEstimates["servers"][number] & { readonly name: string; readonly count?: number })[];
}

export interface SimulatedPulling extends Simulated<AnalyticPullingFigures>, PullingEstimates {
  readonly servers: number;
  /** In ring order. Present when the servers are listed. */
  readonly speeds?: readonly ServerSpeed[];
  readonly strategy: Strategy;
}

/** A candidate's figures less those of the first candidate at the same load, where a write counts once. */
export interface SimulatedDifference {
  /** That candidate's name. */
  readonly from: string;
  readonly meanResponseTime: number | null;
  /** Of P(Q ≤ q), from q = 0 up, with `include.distribution`. */
  readonly cumulativeDistribution?: readonly (number | null)[];
  readonly halfWidth: Pick<SimulatedDifference, "meanResponseTime" | "cumulativeDistribution">;
}

interface SimulationHeader<Model, Entry> {
  readonly model: Model;
  readonly kind: "simulation";
  readonly stoppedEarly?: EarlyStop;
  /** Of a scenario with `candidates`. The figures beside this list are then those of its first entry. */
  readonly candidates?: readonly (Entry & { readonly name: string })[];
}

export interface PoolSimulation
  extends SimulatedPool,
    SimulationHeader<"pool", SimulatedPool & { readonly difference?: SimulatedDifference }> {}

export interface PullingSimulation extends SimulatedPulling, SimulationHeader<"pulling", SimulatedPulling> {}

export interface VerifiedFigure {
  readonly stable: boolean | null;
  readonly value: number | null;
  readonly halfWidth: { readonly value: number | null };
  readonly run: RunSummary;
}

export interface VerifiedLaw {
  readonly name: string;
  readonly service: SimulatedService;
  /** Marks the law that the search assumed. */
  readonly modelled?: true;
  readonly design: VerifiedFigure;
  readonly baseline: VerifiedFigure | null;
  /** The share of the baseline's value by which the design is better. */
  readonly gain: number | null;
  readonly halfWidth: { readonly gain: number | null };
  /** `unclear` when the gain's interval holds 0. `unstable` is said of the design. Null with nothing to compare. */
  readonly outcome: "better" | "worse" | "unclear" | "unstable" | null;
  /** The limit of the search that the design breaks under this law. */
  readonly breaks?: "maxBalance" | "minThroughput";
  /** Whether the design meets the scenario's `target` under this law. */
  readonly targetMet?: boolean;
}

/** A design and its best baseline, simulated under several laws of job sizes. */
export interface Verification {
  /** True if the design is better under every law; false if it is worse or unstable, or breaks a limit, under any; else null. */
  readonly gainSurvives: boolean | null;
  readonly figure: "mean-response-time" | "max-response-time" | "percentile" | "throughput" | "balance" | "ratio";
  /** The level, where the figure is a percentile. */
  readonly percentile?: number;
  /** The baseline's name. Null when no baseline is stable. */
  readonly baseline: string | null;
  /** The rule that the baseline breaks, when no stable one keeps them all. */
  readonly baselineNote?: string;
  readonly laws: readonly VerifiedLaw[];
  readonly notes: readonly string[];
}
