import type { ImportOptions } from "./format.js";
import type { Imported } from "./import.js";

export type { Application, ApplyStep, ImportOptions } from "./format.js";
export type { Imported };

/**
 * Makes a scenario from the dumps of a cluster. It reads only the given files, and writes none.
 *
 * @param system `kafka`, `elasticsearch` (or `opensearch`) or `experts`.
 * @param files The paths of the dumps, in any order, except that of two snapshots of a counter the earlier comes first.
 * @param options `interval`, `servers`, `slots` and `load`, as the command takes them, and `onWarning`.
 * @returns The scenario, the same as files to save, what each dump held, and what had to be assumed.
 * @throws InputError if a dump is cut short or in no known format. It names the file and the line.
 * @example
 * const dumps = ["topics.txt", "log-dirs.txt", "offsets-before.txt", "offsets-after.txt"];
 * const { scenario } = await importScenario("kafka", dumps, { interval: 300, load: 0.6 });
 * const { applyFiles } = await optimizeDesign(scenario); // [{ file: "apply/wave-001.json", content }, ...]
 */
export async function importScenario(
  system: string,
  files: readonly string[],
  options: ImportOptions = {},
): Promise<Imported> {
  return (await import("./import.js")).importDumps(system, files, options);
}
