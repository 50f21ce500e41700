import * as z from "zod";
import { candidates, count, header, name, nonNegative, positive, table } from "../fields.js";
import { simulate } from "../simulation/schema.js";

const server = z.strictObject({
  name,
  count: count.optional().describe("Makes servers name-1, name-2 and so on, next to each other on the ring."),
  rate: positive.optional().describe("Its speed, which multiplies the strategy's rates. Default 1."),
});

const strategy = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("bimodal"), slow: nonNegative.optional(), fast: positive.optional() }),
  z.strictObject({ kind: z.literal("proportional"), rate: positive.optional() }),
  z.strictObject({ kind: z.literal("window"), rate: positive.optional(), size: z.int().min(1).optional() }),
  z.strictObject({ kind: z.literal("table"), from: z.int().optional(), rates: z.array(nonNegative).min(1).optional() }),
]);

const optimize = z.strictObject({
  objective: z.enum(["ratio", "throughput", "balance"]).optional(),
  exponent: positive.max(1e6).optional().describe("The a in the ratio T^a/B. Default 2."),
  maxBalance: nonNegative.optional().describe("The most imbalance B to allow."),
  minThroughput: nonNegative.optional().describe("The least throughput T to allow, over all servers."),
  minRate: nonNegative.optional().describe("The lowest rate that a server may be set to."),
});

const keys = {
  servers: z
    .union([z.int().min(2), table(server)])
    .optional()
    .describe("A count, or a list in ring order."),
  strategy: strategy.optional().describe("How a server sets its rate from its lead over its successor."),
  optimize: optimize.optional(),
  simulate: simulate.optional(),
};

export const pullingSchema = z.strictObject({
  ...header,
  model: z.literal("pulling"),
  ...keys,
  candidates: candidates(keys),
});

export type PullingScenario = z.infer<typeof pullingSchema>;
