import type { Baseline } from "../../optimizers/result.js";
import type { PoolEvaluation } from "./result.js";

/** A search's delay, read from its design's evaluation so that the two agree even where both are estimates. */
export function delayOf(evaluation: PoolEvaluation, worstJob: boolean): Pick<Baseline, "value" | "halfWidth"> {
  const { meanResponseTime, halfWidth } = worstJob
    ? evaluation.jobs.reduce((most, job) => ((job.meanResponseTime ?? 0) > (most.meanResponseTime ?? 0) ? job : most))
    : evaluation;
  const width = halfWidth?.meanResponseTime;
  return { value: meanResponseTime, ...(typeof width === "number" && { halfWidth: { value: width } }) };
}
