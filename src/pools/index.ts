export { evaluatePool } from "./evaluate-pool.js";
export type { ClassFigures, OverallFigures, PoolMetrics, PoolOptions } from "./metrics.js";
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
