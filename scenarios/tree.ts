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

/** The entries of a list, or none if the value is no list. */
export function listAt(root: unknown, path: KeyPath): readonly unknown[] {
  const list = valueAt(root, path);
  return Array.isArray(list) ? list : [];
}

/** The paths of a scenario's own keys and of each candidate's. */
export function rootsOf(scenario: Tree): KeyPath[] {
  return [[], ...listAt(scenario, ["candidates"]).map((_, i) => ["candidates", i])];
}
