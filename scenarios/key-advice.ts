// Advice on keys, read from the schema that refused them.
import type * as z from "zod";
import { listNames } from "../src/text.js";
import { suggest } from "./suggest.js";

type Schema = z.core.$ZodType;

/** The keys that a schema takes, through options, unions and lists. */
export function shapeOf(schema: Schema): Record<string, Schema> {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if (def.type === "object") return def.shape;
  if (def.type === "optional") return shapeOf(def.innerType);
  if (def.type === "array") return shapeOf(def.element);
  return def.type === "union" ? Object.assign({}, ...def.options.map(shapeOf)) : {};
}

function keysOf(schema: Schema): string[] {
  return Object.keys(shapeOf(schema)).filter((key) => key !== "$schema");
}

/** For an unknown key: where it belongs, if that is one level down, or else the nearest known key. */
export function adviseOnKey(key: string, schema: Schema): string {
  const homes = Object.entries(shapeOf(schema))
    .filter(([home, inner]) => home !== "candidates" && keysOf(inner).includes(key))
    .map(([home]) => `"${home}"`);
  const nearest = suggest(key, keysOf(schema));
  if (homes.length === 0) return nearest;
  const home = `It belongs under ${homes.join(" or ")}.`;
  return nearest.endsWith("?") ? `${nearest} ${home.replace("It", "If not, it")}` : home;
}

export function adviseOnMap(schema: Schema): string {
  return `Give a map of keys, as in {${keysOf(schema)[0]}: ...}. It takes ${listNames(keysOf(schema), 16)}.`;
}
