export { optimizeNetworkScenario } from "./capacity.js";
export { compareNetworkScenarios } from "./compare.js";
export { evaluateNetworkScenario } from "./evaluate.js";
export type { CapacityResult, NetworkComparison, NetworkEvaluation } from "./result.js";
