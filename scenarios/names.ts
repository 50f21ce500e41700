import { InputError, type KeyPath } from "../src/errors.js";
import { quote, suggest } from "./suggest.js";

/** The position of each name. A repeated name is an error at `pathOf` its second position. */
export function indexNames(
  names: readonly string[],
  noun: string,
  pathOf: (i: number) => KeyPath,
): Map<string, number> {
  const index = new Map<string, number>();
  for (const [i, name] of names.entries()) {
    if (index.has(name)) {
      throw new InputError(
        `The name ${quote(name)} is repeated.`,
        `Give each ${noun} one entry and its own name.`,
        pathOf(i),
      );
    }
    index.set(name, i);
  }
  return index;
}

export function lookUp(index: ReadonlyMap<string, number>, name: string, noun: string, path: KeyPath): number {
  const found = index.get(name);
  if (found === undefined)
    throw new InputError(`Unknown ${noun} ${quote(name)}.`, suggest(name, [...index.keys()]), path);
  return found;
}

/** The value of a key that the schema leaves optional, because candidates may give it instead. */
export function needed<Value>(value: Value | undefined, path: KeyPath, example: string): Value {
  if (value === undefined)
    throw new InputError(`The key "${path.at(-1)}" is missing.`, `Add it, as in ${example}.`, path);
  return value;
}

/** The positions of some distinct names when they are sorted, with "s2" before "s10". */
export function inNameOrder(names: readonly string[]): number[] {
  const keys = names.map((name) => name.replace(/\d+/g, (digits) => digits.padStart(12, "0")));
  return [...names.keys()].sort((a, b) => ((keys[a] === keys[b] ? names[a] < names[b] : keys[a] < keys[b]) ? -1 : 1));
}
