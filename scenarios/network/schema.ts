import * as z from "zod";
import { candidates, count, header, loads, name, nonNegative, positive, table } from "../fields.js";

const shared = {
  load: positive.optional().describe("Scales all traffic so that the bottleneck has this load."),
  tolerance: z
    .number()
    .min(0)
    .lt(1)
    .optional()
    .describe("Asks for bounds that hold when every capacity is known only within this share."),
};
const members = { name, count: count.optional(), traffic: nonNegative.describe("The mean traffic of one member.") };

const networkKeys = {
  links: table(z.strictObject({ name, capacity: positive, parent: name.optional() })).optional(),
  classes: table(z.strictObject({ ...members, link: name.optional(), access: positive.optional() })).optional(),
  ...shared,
  optimize: z
    .strictObject({ search: z.literal("capacity").optional(), link: name, minThroughput: positive })
    .optional(),
};

const polymatroidKeys = {
  classes: table(z.strictObject(members)).optional(),
  rank: z
    .discriminatedUnion("kind", [
      z.strictObject({ kind: z.literal("table"), values: z.array(z.unknown()) }),
      z.strictObject({ kind: z.literal("random-assignment"), servers: count, degrees: z.array(count).min(1) }),
    ])
    .optional(),
  ...shared,
};

export const networkSchema = z.strictObject({
  ...header,
  model: z.literal("network"),
  ...networkKeys,
  loads,
  candidates: candidates(networkKeys),
});

export const polymatroidSchema = z.strictObject({
  ...header,
  model: z.literal("polymatroid"),
  ...polymatroidKeys,
  loads,
  candidates: candidates(polymatroidKeys),
});

export type NetworkScenario = z.infer<typeof networkSchema>;
export type PolymatroidScenario = z.infer<typeof polymatroidSchema>;
