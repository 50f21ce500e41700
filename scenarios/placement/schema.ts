import * as z from "zod";
import { count } from "../fields.js";

export const replicas = z.union([count, z.strictObject({ min: count.optional(), max: count.optional() })]);

/** The keys of `optimize` that belong to `search: placement`. */
export const placementKeys = {
  replicas: replicas.optional().describe("Copies of each job type, or the range to choose from."),
  totalReplicas: count.optional().describe("The most copies in all."),
  spread: z.literal("zone").optional().describe("No two copies of a job in one zone."),
  maxMoves: z.int().min(0).optional().describe("The most new copies, counted against the jobs' servers."),
  survive: z.enum(["server", "zone"]).optional().describe("Stay stable after any one such loss."),
  effort: z.number().min(0.01).max(1000).optional().describe("Multiplies the work of a placement search. Default 1."),
};
