import type { KeyPath } from "../src/errors.js";

/** Parsed data that has not been validated. */
export type Tree = Record<string | number, unknown>;

export function isTree(value: unknown): value is Tree {
  return typeof value === "object" && value !== null;
}

export function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce((value, step) => (isTree(value) && Object.hasOwn(value, step) ? value[step] : undefined), root);
}

/** Sets a key as plain data, even one named `__proto__`. */
export function setKey(tree: Tree, key: string | number, value: unknown): void {
  if (key !== "__proto__") tree[key] = value;
  else Object.defineProperty(tree, key, { value, enumerable: true, writable: true, configurable: true });
}

export function startsWith(path: KeyPath, prefix: KeyPath): boolean {
  return prefix.every((step, i) => path[i] === step);
}

const NAME_KEYS = new Set(["name", "zone", "parent", "link", "source", "target"]);
const NAME_LIST_KEYS = new Set(["servers", "allowed", "edges", "options"]);

/** Whether a scalar under this key, or in a list under it, is a name, which must stay as it was typed. */
export function holdsName(key: string, inList: boolean): boolean {
  return (inList ? NAME_LIST_KEYS : NAME_KEYS).has(key);
}
