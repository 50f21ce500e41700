import * as z from "zod";
import { count, nonNegative } from "../fields.js";

export const replicas = z.union([
  count,
  z.literal("all"),
  z.strictObject({ min: count.optional(), max: count.optional() }),
]);

/** The keys of `optimize` that belong to `search: placement`. */
export const placementKeys = {
  replicas: replicas.optional().describe("Copies of each job type, or the range to choose from."),
  totalReplicas: count.optional().describe("The most copies in all."),
  spread: z.enum(["zone", "even"]).optional().describe("A job's copies in different zones, or evenly over the zones."),
  maxPerGroup: z
    .union([count, z.record(z.string(), count)])
    .optional()
    .describe("The most copies from one group on a server: a number, or one for each group."),
  maxFill: z.number().gt(0).max(1).optional().describe("The share of each server's storage that may be used."),
  maxMovedSize: nonNegative.optional().describe("The most total size of new copies."),
  tolerance: z.number().min(0).max(10).optional().describe("The share of the objective to give up to move less data."),
  movesPerServer: count.optional().describe("The most copies that a server gets, or gives up, in a wave. Default 2."),
  maxMoves: z.int().min(0).optional().describe("The most new copies, counted against the jobs' servers."),
  survive: z.enum(["server", "zone"]).optional().describe("Stay stable after any one such loss."),
  effort: z.number().min(0.01).max(1000).optional().describe("Multiplies the work of a placement search. Default 1."),
};
