import type { GoalSpec } from "../../result.js";
import { alpha } from "./alpha.js";
import { bottleneckLoad } from "./bottleneck-load.js";
import type { Goal } from "./goal.js";
import { maxResponseTime } from "./max-response-time.js";
import { meanResponseTime } from "./mean-response-time.js";
import { percentile } from "./percentile.js";

const GOALS: Record<GoalSpec["name"], (spec: GoalSpec) => Goal> = {
  "mean-response-time": () => meanResponseTime,
  "max-response-time": () => maxResponseTime,
  percentile,
  "bottleneck-load": () => bottleneckLoad,
  alpha,
};

export function goalOf(spec: GoalSpec): Goal {
  return GOALS[spec.name](spec);
}
