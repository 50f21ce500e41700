import * as z from "zod";
import { name, nonNegative, positive, table } from "../fields.js";

const byJob = z.record(z.string(), nonNegative);

export const profiles = table(
  z.strictObject({
    name,
    rates: byJob.optional().describe("Reads per unit of time, by job. A job left out keeps its own rate."),
    writeRates: byJob.optional().describe("Writes per unit of time, by job."),
  }),
);

const byPercentile = z.record(z.string(), nonNegative);

export const target = z.strictObject({
  meanResponseTime: positive.optional(),
  percentiles: byPercentile.optional().describe("The longest response time at each percentile, as in {99: 0.25}."),
  waitPercentiles: byPercentile.optional().describe("The longest wait at each percentile."),
  bottleneckLoad: z.number().gt(0).max(1).optional(),
  afterLoss: z.enum(["server", "zone"]).optional().describe("The target must also hold after any one such loss."),
});
