export { comparePullingScenarios } from "./compare.js";
export { evaluatePullingScenario } from "./evaluate.js";
export type { PullingComparison, PullingEvaluation, ServerSpeed, TuningResult } from "./result.js";
export { optimizePullingScenario } from "./tune.js";
