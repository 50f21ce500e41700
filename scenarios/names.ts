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
