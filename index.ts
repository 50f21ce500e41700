export {
  compare,
  evaluate,
  importScenario,
  loadAnyScenario,
  loadScenario,
  optimize,
  optimizeDesign,
  renderReport,
  scenarioToYaml,
  simulate,
} from "./api/functions.js";
export type {
  AnyResult,
  ComparedPool,
  Comparison,
  DesignScenario,
  Evaluation,
  Optimization,
  Outcome,
  PlacementResult,
  PoolComparison,
  PoolEvaluation,
  PoolSimulation,
  Result,
  SimulatedPool,
  Simulation,
  Verification,
  WeightsResult,
} from "./api/results.js";
export type { ByWidth, GivenScenario, PoolScenario, PullingScenario, Scenario } from "./api/scenarios.js";
export * from "./core.js";
export type { Score } from "./optimizers/placement/goals/goal.js";
export type { HoldoutFold } from "./optimizers/placement/holdout.js";
export type { CurvePoint as MigrationPoint } from "./optimizers/placement/migration/plan.js";
export type { PlacementExtras } from "./optimizers/placement/result.js";
export type { Goal as TuningGoal } from "./optimizers/pulling/goal.js";
export type { EqualThroughput, TradeOff } from "./optimizers/pulling/survey.js";
export type { Nearest as NearestTuning, Setting as TuningSetting } from "./optimizers/pulling/tune.js";
export type { Baseline, EarlyStop, Objective, SearchResult, Status } from "./optimizers/result.js";
export type { RunOptions } from "./optimizers/run-control.js";
export type { Unseen as WeightsHoldout } from "./optimizers/weights/unseen.js";
export type { Report, ReportOptions } from "./reports/render.js";
export type { Candidate } from "./scenarios/candidates.js";
export type {
  ComparedPool as AnyComparedPool,
  Curve,
  LossFigures,
  PairDominance,
  PoolComparison as AnyPoolComparison,
  RankingChange,
  ReferenceFigures,
} from "./scenarios/comparison/result.js";
export type { TextFile } from "./scenarios/design-files.js";
export type { TimeUnit } from "./scenarios/fields.js";
export type { Assumption } from "./scenarios/formats/findings.js";
export type { Application, ApplyStep, ImportOptions, SystemName } from "./scenarios/formats/format.js";
export type { Imported } from "./scenarios/formats/import.js";
export type { LoadOptions } from "./scenarios/load.js";
export type {
  CapacityResult,
  ClassCurve,
  ClassRow,
  LinkRow,
  NetworkComparison,
  NetworkEvaluation,
} from "./scenarios/network/result.js";
export type { NetworkScenario, PolymatroidScenario } from "./scenarios/network/schema.js";
export type { DesignTable, ListChange, Options, Outcome as AnyOutcome, ResultHeader } from "./scenarios/outcome.js";
export type {
  Conflict,
  OtherPolicy,
  PlacementBaseline,
  PlacementDesign,
  PlacementMove,
  PlacementResult as AnyPlacementResult,
  PlacementWave,
  SizingResult,
} from "./scenarios/placement/result.js";
export type {
  FailureResult,
  JobAssignment,
  JobFigures,
  JobResult,
  LayerResult,
  LoadPoint,
  PoolEvaluation as AnyPoolEvaluation,
  ProfileResult,
  ServerResult,
  TargetCheck,
  TargetResult,
} from "./scenarios/pool/result.js";
export type { PoolScenario as AnyPoolScenario } from "./scenarios/pool/schema.js";
export type {
  PullingComparison,
  PullingEvaluation,
  PullingFigures,
  ServerSpeed,
  StrategyBaseline,
  StrategySurvey,
  TuningResult,
} from "./scenarios/pulling/result.js";
export type { PullingScenario as AnyPullingScenario } from "./scenarios/pulling/schema.js";
export type { Scenario as AnyScenario } from "./scenarios/schema.js";
export type {
  AnalyticBasis,
  AnalyticPoolFigures,
  AnalyticPullingFigures,
  PoolSimulation as AnyPoolSimulation,
  PullingSimulation,
  SimulatedDifference,
  SimulatedPool as AnySimulatedPool,
  SimulatedPulling,
  SimulatedService,
  Verification as AnyVerification,
  VerifiedFigure,
  VerifiedLaw,
} from "./scenarios/simulation/result.js";
export type { Warn } from "./scenarios/source.js";
export type { OptionWeight, WeightsDesign, WeightsResult as AnyWeightsResult } from "./scenarios/weights/result.js";
export { tableToCsv } from "./scenarios/write.js";
export type { Limit as TargetLimit } from "./src/systems/target.js";

// Release 0.1 exported these inner functions as types, though never as values. The names stay, so that imports compile.

export type { comparePoolScenarios } from "./scenarios/comparison/index.js";
export type {
  compareNetworkScenarios,
  evaluateNetworkScenario,
  optimizeNetworkScenario,
} from "./scenarios/network/index.js";
export type { optimizePlacementScenario } from "./scenarios/placement/index.js";
export type {
  comparePullingScenarios,
  evaluatePullingScenario,
  optimizePullingScenario,
} from "./scenarios/pulling/index.js";
export type { simulateScenario, verifyDesign } from "./scenarios/simulation/index.js";
export type { optimizeWeightsScenario } from "./scenarios/weights/index.js";
