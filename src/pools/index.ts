export { type ClusterActivity, clusterActivity, type RandomCluster } from "./active-classes.js";
export { evaluatePool } from "./evaluate-pool.js";
export type { ClassFigures, Mixture, OverallFigures, PoolMetrics, PoolOptions } from "./metrics.js";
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
