import * as z from "zod";
import { count, nonNegative, positive, table } from "../fields.js";

const cv = positive.describe("The standard deviation over the mean.");

export const service = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("exponential") }),
  z.strictObject({ kind: z.literal("deterministic") }),
  z.strictObject({ kind: z.literal("erlang"), stages: count }),
  z.strictObject({ kind: z.literal("lognormal"), cv }),
  z.strictObject({
    kind: z.literal("hyperexponential"),
    cv: cv.optional(),
    probabilities: z.array(nonNegative).min(1).optional().describe("The chance of each branch, with rates."),
    rates: z.array(positive).min(1).optional().describe("The rate of each exponential branch."),
  }),
  z.strictObject({
    kind: z.literal("empirical"),
    sizes: table(z.union([nonNegative, z.strictObject({ size: nonNegative, weight: nonNegative.optional() })])),
  }),
]);

export const simulate = z.strictObject({
  jobs: count.optional().describe("The number of jobs counted, over all replications. Default 1,000,000."),
  service: service.optional().describe("The law of job sizes, scaled to mean 1."),
  copies: z
    .enum(["independent", "identical"])
    .optional()
    .describe("Under cancel-on-complete, whether all copies of a job have one size."),
  interruptions: nonNegative.optional().describe("Under balanced fairness, the mean interruptions of a job."),
  replications: z.int().min(4).optional().describe("The number of independent runs. Default 16."),
  warmup: z.int().min(0).optional().describe("The least number of jobs that each run leaves uncounted."),
});
