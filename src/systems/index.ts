export {
  evaluateRouting,
  type RoutedJob,
  type RoutedPool,
  type RoutedServer,
  type RoutingMetrics,
  type RoutingOptions,
} from "./evaluate-routing.js";
export type { ByPercentile, Delay, RowFigures, Totals } from "./figures.js";
