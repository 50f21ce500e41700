import type { PoolComparison } from "./comparison/index.js";
import type { Application } from "./formats/format.js";
import type { CapacityResult, NetworkComparison, NetworkEvaluation } from "./network/index.js";
import type { ResultHeader } from "./outcome.js";
import type { PlacementResult } from "./placement/index.js";
import type { PoolEvaluation } from "./pool/result.js";
import type { PullingComparison, PullingEvaluation, TuningResult } from "./pulling/index.js";
import type { Scenario } from "./schema.js";
import type { PoolSimulation, PullingSimulation, Verification } from "./simulation/index.js";
import type { WeightsResult } from "./weights/index.js";

type ByModel<Given extends Scenario, Pool, Pulling, Network> = ResultHeader &
  (Given extends { model: "pool" } ? Pool : Given extends { model: "pulling" } ? Pulling : Network);

export type Evaluation<Given extends Scenario = Scenario> = ByModel<
  Given,
  PoolEvaluation,
  PullingEvaluation,
  NetworkEvaluation
>;

export type Optimization<Given extends Scenario = Scenario> = ByModel<
  Given,
  PlacementResult | WeightsResult,
  TuningResult,
  CapacityResult
> & { readonly verification?: Verification; readonly apply?: Application };

export type Comparison<Given extends Scenario = Scenario> = ByModel<
  Given,
  PoolComparison,
  PullingComparison,
  NetworkComparison
>;

export type Simulation<Given extends Scenario = Scenario> = ByModel<Given, PoolSimulation, PullingSimulation, never>;

/** Any result. `model` and `kind` together tell which. */
export type Result = Evaluation | Optimization | Comparison | Simulation;
