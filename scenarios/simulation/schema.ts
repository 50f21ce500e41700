import * as z from "zod";
import { count, nonNegative, positive, table } from "../fields.js";

const service = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("exponential") }),
  z.strictObject({ kind: z.literal("deterministic") }),
  z.strictObject({ kind: z.literal("erlang"), stages: count }),
  z.strictObject({ kind: z.literal("lognormal"), cv: positive }),
  z.strictObject({
    kind: z.literal("hyperexponential"),
    cv: positive.optional(),
    probabilities: z.array(nonNegative).min(1).optional(),
    rates: z.array(positive).min(1).optional(),
  }),
  z.strictObject({
    kind: z.literal("empirical"),
    sizes: table(z.union([nonNegative, z.strictObject({ size: nonNegative, weight: nonNegative.optional() })])),
  }),
]);

export const simulate = z.strictObject({
  jobs: count.optional().describe("The number of jobs counted, over all replications."),
  service: service.optional().describe("The law of job sizes, scaled to mean 1."),
  copies: z.enum(["independent", "identical"]).optional(),
});
