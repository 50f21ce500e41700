import * as z from "zod";

/** Settings of a comparison of pools, under the key `compare`. */
export const comparison = z.strictObject({
  tuneWeights: z.boolean().optional().describe("Tune each candidate's weights first."),
});
