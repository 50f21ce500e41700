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

/** The JSON Schema of scenario files, in which a name may look like a number and a list may be a table's path. */
export function scenarioJsonSchema(): object {
  const schema = z.toJSONSchema(scenarioSchema, {
    target: "draft-7",
    override: ({ jsonSchema }) => {
      if (jsonSchema.table) Object.assign(jsonSchema, { type: ["array", "string"], table: undefined });
    },
  });
  const definitions = { ...(schema.definitions as object), name: { type: ["string", "number", "boolean"] } };
  return { title: "Poolwright scenario", ...schema, definitions };
}
