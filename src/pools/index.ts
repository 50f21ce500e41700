export type { AnalyticPolicy, AnyPolicy } from "../policies/index.js";
export type { Policy } from "../policies/released.js";
export { evaluatePool } from "./evaluation/evaluate-pool.js";
export type { ClassFigures, Mixture, OverallFigures, PoolMetrics, PoolOptions } from "./evaluation/metrics.js";
export { type ClusterActivity, clusterActivity, type RandomCluster } from "./exact/active-classes.js";
export type {
  AnyPool,
  Bottleneck,
  JobClass,
  JobType,
  Pool,
  RandomPool,
  ServerGroup,
  Writes,
} from "./pool.js";
