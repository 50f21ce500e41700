import { LimitError } from "../src/errors.js";

/** A side figure that is past a limit on work is left out, so that it never costs the user the answer. */
export function unlessTooLarge<Item>(work: () => readonly Item[]): readonly Item[] {
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitError) return [];
    throw error;
  }
}
