import * as z from "zod";
import { networkSchema, polymatroidSchema } from "./network/schema.js";
import { poolSchema } from "./pool/schema.js";
import { pullingSchema } from "./pulling/schema.js";

export const scenarioSchema = z.discriminatedUnion("model", [
  poolSchema,
  networkSchema,
  polymatroidSchema,
  pullingSchema,
]);

export type Scenario = z.infer<typeof scenarioSchema>;
