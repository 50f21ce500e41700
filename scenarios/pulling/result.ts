import type { Goal } from "../../optimizers/pulling/goal.js";
import type { EqualThroughput, TradeOff } from "../../optimizers/pulling/survey.js";
import type { Nearest, Setting } from "../../optimizers/pulling/tune.js";
import type { Baseline, SearchResult } from "../../optimizers/result.js";
import type { PullingMetrics } from "../../src/pulling/evaluate-pulling.js";
import type { Strategy } from "../../src/pulling/strategy.js";
import type { LeadLaw } from "../../src/pulling/tilted-law.js";

/** A listed server. Its `rate` multiplies the strategy's rates. */
export interface ServerSpeed {
  readonly name: string;
  readonly rate: number;
}

/** One strategy's figures. They are null when the servers never settle. */
export type PullingFigures = PullingMetrics & {
  readonly exact: true;
  readonly servers: number;
  /** In ring order. Present when the servers are listed. */
  readonly speeds?: readonly ServerSpeed[];
  /** The strategy's rate far ahead must stay below this. Present when unequal servers never pause. */
  readonly rateCeiling?: number;
  readonly strategy: Strategy;
  /** T over the throughput of servers that always work at the strategy's highest rate. */
  readonly efficiency: number | null;
};

/** The strategies with the same top rate, as a report sets them beside a design. */
export interface StrategySurvey {
  readonly tradeOffs: readonly TradeOff[];
  /** At the design's throughput. Null without a design. */
  readonly equalThroughput: EqualThroughput | null;
  /** At the proportional strategy's throughput, the only one that all kinds can share. */
  readonly atProportional: EqualThroughput;
}

export type PullingEvaluation = PullingFigures & {
  readonly model: "pulling";
  readonly kind: "evaluation";
  /** The law of the lead of a server picked at random. Null when they never settle or it is too wide to list. */
  readonly lead: LeadLaw | null;
  /** Of every 100 moments, 98 find a server's lead within this range. */
  readonly usualLeads: readonly [number, number] | null;
  /** In ring order. Present when the servers are listed and settle. `efficiency` is a server's share of its full speed. */
  readonly serverFigures?: readonly (ServerSpeed & { readonly meanLead: number; readonly efficiency: number })[];
  /** Present when curves are asked for, unless the speeds make them too much work. */
  readonly survey?: StrategySurvey;
};

export interface StrategyBaseline extends Baseline {
  readonly setting: Setting | null;
}

export interface TuningResult extends SearchResult<{ readonly strategy: Strategy }, PullingEvaluation> {
  readonly model: "pulling";
  readonly kind: "tuning";
  readonly servers: number;
  /** In ring order. Present when the servers are listed. */
  readonly speeds?: readonly ServerSpeed[];
  readonly goal: Goal & { readonly minRate: number };
  /** Which end of its range the tuned key lies on, if any. */
  readonly edge: "lower" | "upper" | null;
  /** True when that end only cuts the search off, and the objective would improve past it. */
  readonly cutOff: boolean;
  /** With no design, the nearest value to the limit that can be reached. */
  readonly nearest: Nearest | null;
  readonly baselines: readonly StrategyBaseline[];
  /** A strategy that keeps every limit and beats the design by 1% or more, with its objective. */
  readonly betterKind: { readonly strategy: Strategy; readonly value: number | null } | null;
  /** This and the two below are present when curves are asked for. */
  readonly survey?: StrategySurvey;
  readonly objectiveCurve?: readonly (Setting & { readonly value: number | null })[];
  readonly byServers?: readonly { readonly servers: number; readonly choice: Setting | null }[];
}

export interface PullingComparison {
  readonly model: "pulling";
  readonly kind: "comparison";
  readonly candidates: readonly (PullingFigures & {
    readonly name: string;
    /** A candidate on servers of the same speeds with no less T and no more B, and better on one of them. */
    readonly beatenBy: string | null;
  })[];
}
