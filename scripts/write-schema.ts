// Writes the JSON Schema that editors read: npm run schema
import { writeFileSync } from "node:fs";
import { SCHEMA_FILE } from "../scenarios/examples.js";
import { scenarioJsonSchema } from "../scenarios/json-schema.js";

writeFileSync(SCHEMA_FILE, `${JSON.stringify(scenarioJsonSchema(), null, 1)}\n`);
