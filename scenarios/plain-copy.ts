import { LimitError } from "../src/errors.js";
import { INPUT_LIMITS } from "./limits.js";
import { holdsName, type Slot, slotOfItem, slotOfKey } from "./slots.js";
import { isTree, setKey, type Tree } from "./tree.js";

/** A deep copy in which every name is text, and keys with no value are left out. */
export function plainCopy(value: unknown, slot: Slot = "other", depth = 0): unknown {
  if (!isTree(value)) {
    return (typeof value === "number" || typeof value === "boolean") && holdsName(slot) ? String(value) : value;
  }
  if (depth > INPUT_LIMITS.nesting) throw tooDeep();
  if (Array.isArray(value)) return value.map((item) => plainCopy(item, slotOfItem(slot), depth + 1));
  const copy: Tree = {};
  for (const key of Object.keys(value)) {
    const item = value[key];
    if (item !== undefined && item !== null) setKey(copy, key, plainCopy(item, slotOfKey(slot, key), depth + 1));
  }
  return copy;
}

export function tooDeep(): LimitError {
  return new LimitError(`It nests more than ${INPUT_LIMITS.nesting} levels deep.`, "Check its brackets and aliases.");
}
