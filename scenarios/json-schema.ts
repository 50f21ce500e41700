// The schema of a file as people write it. The loader takes more there than the loaded scenario may hold.
import * as z from "zod";
import { UNIT_KEYS } from "./read/units/scenario-units.js";
import { scenarioSchema } from "./schema.js";
import { isTree, type Tree } from "./tree.js";

const WITH_UNIT = "^[-+]?[0-9.,'’ ]*[0-9]\\.?([eE][-+]?[0-9]+)? *[A-Za-zµμ]+$";
const NAMES = ["string", "number", "boolean", "null"];

/** A name may look like a number, a list may be a table's path, a size may have a unit, and null is no value. */
export function scenarioJsonSchema(): object {
  // A copy, since zod shares the schema of a value among all its uses.
  const schema: Tree = JSON.parse(JSON.stringify(z.toJSONSchema(scenarioSchema, { target: "draft-7" })));
  loosen(schema);
  return {
    title: "Poolwright scenario",
    ...schema,
    definitions: { ...(schema.definitions as Tree), name: { type: NAMES } },
  };
}

function loosen(node: Tree): void {
  for (const inner of Object.values(node)) if (isTree(inner)) loosen(inner);
  if (node.table === true) {
    delete node.table;
    allow(node, "string");
  }
  if (node.type !== "object") return;
  if (isTree(node.additionalProperties)) allow(node.additionalProperties, "null");
  const keys = (node.properties ?? {}) as Record<string, Tree>;
  for (const key of Object.keys(keys))
    if (!(node.required as string[] | undefined)?.includes(key)) allow(keys[key], "null");
  // A window's "size" is no size of data.
  if ("kind" in keys || "weight" in keys) return;
  const figures = [...Object.values(UNIT_KEYS.sizes).flat(), ...UNIT_KEYS.times, "meanResponseTime"].map(
    (key) => keys[key],
  );
  const maps = [...Object.values(UNIT_KEYS.resources), ...UNIT_KEYS.tails].map(
    (key) => keys[key]?.additionalProperties as Tree | undefined,
  );
  for (const figure of [...figures, ...maps]) {
    if (!figure) continue;
    allow(figure, "string");
    figure.pattern = WITH_UNIT;
  }
}

function allow(node: Tree, type: string): void {
  const branches = node.anyOf ?? node.oneOf;
  if (Array.isArray(branches)) branches.push({ type });
  else if (node.type !== undefined) node.type = [node.type, type].flat();
  if (node.const !== undefined) Object.assign(node, { enum: [node.const], const: undefined });
  if (Array.isArray(node.enum)) node.enum.push(null);
}
