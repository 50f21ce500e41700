// The results' public types. As in `scenarios.ts`, a released field keeps its released values. A scenario that needs
// an `Any` type gets a result of an `Any` type.
import type {
  ComparedPool as AnyComparedPool,
  PoolComparison as AnyPoolComparison,
} from "../scenarios/comparison/result.js";
import type { Application } from "../scenarios/formats/format.js";
import type { CapacityResult, NetworkComparison, NetworkEvaluation } from "../scenarios/network/result.js";
import type { Outcome as AnyOutcome, ResultHeader } from "../scenarios/outcome.js";
import type { PlacementResult as AnyPlacementResult } from "../scenarios/placement/result.js";
import type { PoolEvaluation as AnyPoolEvaluation } from "../scenarios/pool/result.js";
import type { PullingComparison, PullingEvaluation, TuningResult } from "../scenarios/pulling/result.js";
import type { Scenario as AnyScenario } from "../scenarios/schema.js";
import type {
  PoolSimulation as AnyPoolSimulation,
  SimulatedPool as AnySimulatedPool,
  Verification as AnyVerification,
  PullingSimulation,
  SimulatedDifference,
} from "../scenarios/simulation/result.js";
import type { WeightsResult as AnyWeightsResult } from "../scenarios/weights/result.js";
import type { AnalyticPolicy } from "../src/policies/index.js";
import type { Policy } from "../src/policies/released.js";
import type { ByWidth, Scenario } from "./scenarios.js";

export interface PoolEvaluation extends AnyPoolEvaluation {
  readonly policy: Policy;
}

export interface PlacementResult extends AnyPlacementResult {
  /** The scenario's. Release 0.1 placed under no other policy; `AnyPlacementResult` names them all. */
  readonly policy: AnalyticPolicy;
  readonly evaluation: PoolEvaluation | null;
}

export interface WeightsResult extends AnyWeightsResult {
  readonly policy: Policy;
  readonly evaluation: PoolEvaluation | null;
}

export interface ComparedPool extends AnyComparedPool {
  readonly policy: Policy;
}

export interface PoolComparison extends AnyPoolComparison {
  readonly candidates: readonly ComparedPool[];
}

export interface SimulatedPool extends AnySimulatedPool {
  readonly policy: Policy;
}

export interface PoolSimulation extends AnyPoolSimulation {
  readonly policy: Policy;
  readonly candidates?: readonly (SimulatedPool & {
    readonly name: string;
    readonly difference?: SimulatedDifference;
  })[];
}

export interface Verification extends AnyVerification {
  readonly figure: "mean-response-time" | "max-response-time" | "throughput" | "balance" | "ratio";
}

/** A search's result, with its design in the forms that can be applied. */
export interface Outcome<Result, Design extends AnyScenario = Scenario> extends AnyOutcome<Result> {
  readonly scenario: Design | null;
  readonly rival?: { readonly name: string; readonly scenario: Design; readonly note?: string };
}

type ByModel<Given, Pool, WidePool, Pulling, Network> = ResultHeader &
  (Given extends { model: "pool" }
    ? ByWidth<Given, Pool, WidePool>
    : Given extends { model: "pulling" }
      ? Pulling
      : Network);

/** The type of the design that a search on this scenario gives. */
export type DesignScenario<Given extends AnyScenario> = ByWidth<Given, Scenario, AnyScenario>;

export type Evaluation<Given extends AnyScenario = Scenario> = ByModel<
  Given,
  PoolEvaluation,
  AnyPoolEvaluation,
  PullingEvaluation,
  NetworkEvaluation
>;

export type Optimization<Given extends AnyScenario = Scenario> = ByModel<
  Given,
  PlacementResult | WeightsResult,
  AnyPlacementResult | AnyWeightsResult,
  TuningResult,
  CapacityResult
> & { readonly verification?: ByWidth<Given, Verification, AnyVerification>; readonly apply?: Application };

export type Comparison<Given extends AnyScenario = Scenario> = ByModel<
  Given,
  PoolComparison,
  AnyPoolComparison,
  PullingComparison,
  NetworkComparison
>;

export type Simulation<Given extends AnyScenario = Scenario> = ByModel<
  Given,
  PoolSimulation,
  AnyPoolSimulation,
  PullingSimulation,
  never
>;

/** A result of any function. `model` and `kind` together tell which. */
export type Result = Evaluation | Optimization | Comparison | Simulation;

/** As `Result`, for any scenario. */
export type AnyResult =
  Evaluation<AnyScenario> | Optimization<AnyScenario> | Comparison<AnyScenario> | Simulation<AnyScenario>;
