import { formatPath, InputError, type KeyPath } from "../src/errors.js";

/** Receives a doubt about the input that does not stop the run. */
export type Warn = (message: string) => void;

/** Where a scenario came from. */
export interface Source {
  /** Every file that was read for it, the scenario's own first. */
  readonly files: readonly string[];
  /** The file, line and key of a value, for a message. */
  locate(path: KeyPath): string;
}

const NO_SOURCE: Source = { files: [], locate: formatPath };

// Kept beside the scenario so that the scenario stays plain data.
const sources = new WeakMap<object, Source>();

export function withSource<Value extends object>(scenario: Value, source: Source): Value {
  sources.set(scenario, source);
  return scenario;
}

export function sourceOf(scenario: object): Source {
  return sources.get(scenario) ?? NO_SOURCE;
}

/** Runs `work`, and adds the file and line to any `InputError` that has only a key path. */
export async function locating<Value>(scenario: object, work: () => Value | Promise<Value>): Promise<Value> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError) || error.place !== undefined) throw error;
    throw error.at(error.path, sourceOf(scenario).locate(error.path));
  }
}
