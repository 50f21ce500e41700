import { InputError, type KeyPath } from "../src/errors.js";
import { parseText } from "./read/document.js";
import { quote } from "./suggest.js";
import { isTree, setKey, type Tree } from "./tree.js";

export interface Override {
  readonly steps: readonly string[];
  readonly value: unknown;
  /** How a message names it. */
  readonly label: string;
}

/** Parses `path=value`, where the value is YAML. */
export function parseOverride(setting: string, label = `--set ${setting}`): Override {
  const split = setting.indexOf("=");
  const steps = setting
    .slice(0, Math.max(split, 0))
    .trim()
    .replace(/\[(\d+)\]/g, ".$1")
    .split(".");
  if (steps.includes("")) throw new InputError("This is not path=value.", "Write it as in --set load=0.9.", [], label);
  return { steps, value: parseText(setting.slice(split + 1), label, steps.at(-1)).data, label };
}

/**
 * Applies an override and returns the path that it set. A list's entry goes by its index or its name, and null
 * removes a key. Returns undefined, with nothing changed, when the path leads into a table that is not read yet.
 */
export function applyOverride(root: Tree, { steps, value, label }: Override): KeyPath | undefined {
  const path: (string | number)[] = [];
  let tree = root;
  for (const [depth, step] of steps.entries()) {
    const key = Array.isArray(tree) ? indexIn(tree, step, label) : step;
    path.push(key);
    const inner = Object.hasOwn(tree, key) ? tree[key] : undefined;
    if (depth === steps.length - 1) {
      if (value !== null) setKey(tree, key, value);
      else if (Array.isArray(tree)) tree.splice(Number(key), 1);
      else delete tree[key];
    } else if (typeof inner === "string") return undefined;
    else {
      if (!isTree(inner)) setKey(tree, key, {});
      tree = tree[key] as Tree;
    }
  }
  return path;
}

function indexIn(list: unknown[], step: string, label: string): number {
  const index = /^\d+$/.test(step) ? Number(step) : list.findIndex((item) => isTree(item) && item.name === step);
  if (index >= 0 && index < list.length) return index;
  const mend = `Give an entry's name, or its index from 0 to ${list.length - 1}.`;
  throw new InputError(`The list has no entry ${quote(step)}.`, mend, [], label);
}
