export { evaluatePool } from "./evaluation/evaluate-pool.js";
export type { ClassFigures, Mixture, OverallFigures, PoolMetrics, PoolOptions } from "./evaluation/metrics.js";
export { type ClusterActivity, clusterActivity, type RandomCluster } from "./exact/active-classes.js";
export type {
  AnalyticPolicy,
  AnyPool,
  Bottleneck,
  JobClass,
  JobType,
  Policy,
  Pool,
  RandomPool,
  ServerGroup,
} from "./pool.js";
