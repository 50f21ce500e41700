import { InputError, type KeyPath } from "../src/errors.js";
import { parseText } from "./read/document.js";
import { type Slot, slotOfItem, slotOfKey } from "./slots.js";
import { quote, suggest } from "./suggest.js";
import { isTree, setKey, type Tree } from "./tree.js";

export interface Override {
  /** Keys and names, split at dots. A number is an index that was typed in brackets. */
  readonly steps: readonly (string | number)[];
  /** Its value in a slot, which decides whether `007` is a name or a number. */
  readonly value: (slot: Slot) => unknown;
  /** How a message names it. */
  readonly label: string;
}

/** Parses `path=value`, where the value is YAML. */
export function parseOverride(setting: string, label = `--set ${setting}`): Override {
  const split = setting.indexOf("=");
  const steps = setting
    .slice(0, Math.max(split, 0))
    .trim()
    .split(/\.|(?=\[\d+\])/)
    .map((step) => (/^\[\d+\]$/.test(step) ? Number(step.slice(1, -1)) : step));
  if (steps.includes("")) throw new InputError("This is not path=value.", "Write it as in --set load=0.9.", [], label);
  return { steps, value: (slot) => parseText(setting.slice(split + 1), label, slot).data, label };
}

/**
 * Applies an override and returns the path that it set. A list's entry goes by its name or its index, and null
 * removes a key. Returns undefined, with nothing changed, when the path leads into a table that is not read yet.
 */
export function applyOverride(root: Tree, { steps, value, label }: Override): KeyPath | undefined {
  const path: (string | number)[] = [];
  let slot: Slot = "other";
  for (let [tree, rest] = [root, steps]; rest.length > 0; ) {
    const { key, used }: Step = Array.isArray(tree) ? entryIn(tree, rest, label) : keyIn(slot, rest);
    slot = Array.isArray(tree) ? slotOfItem(slot) : slotOfKey(slot, String(key));
    rest = rest.slice(used);
    path.push(key);
    const inner = Object.hasOwn(tree, key) ? tree[key] : undefined;
    if (rest.length === 0) {
      const given = value(slot);
      if (given !== null) setKey(tree, key, given);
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

/** What the first steps name, and how many they are, since a name may hold dots. */
interface Step {
  readonly key: string | number;
  readonly used: number;
}

function keyIn(map: Slot, steps: Override["steps"]): Step {
  return map === "byName" ? { key: steps.join("."), used: steps.length } : { key: steps[0], used: 1 };
}

function entryIn(list: unknown[], steps: Override["steps"], label: string): Step {
  const [step] = steps;
  const names = list.map((item) => (isTree(item) && item.name !== undefined ? String(item.name) : ""));
  for (let used = typeof step === "number" ? 0 : steps.length; used > 0; used--) {
    const key = names.indexOf(steps.slice(0, used).join("."));
    if (key >= 0) return { key, used };
  }
  // Among names that are numbers, a bare number is a mistyped name more likely than an index.
  const isWhole = (text: string): boolean => /^\d+$/.test(text);
  const isIndex = typeof step === "number" || (isWhole(step) && !names.some(isWhole));
  if (isIndex && Number(step) < list.length) return { key: Number(step), used: 1 };
  const known = names.filter(Boolean);
  const byName = known.length > 0 ? `${suggest(String(step), known)} Or give` : "Give";
  const mend = `${byName} an index from [0] to [${list.length - 1}].`;
  throw new InputError(`The list has no entry ${quote(step)}.`, mend, [], label);
}
