import { join } from "node:path";
import { countIn } from "../scenarios/formats/fleet.js";
import type { ImportOptions } from "../scenarios/formats/format.js";
import { type Imported, importDumps } from "../scenarios/formats/import.js";
import { FORMATS, SYSTEMS, systemNamed } from "../scenarios/formats/index.js";
import { SCENARIO_FILE } from "../scenarios/formats/scenario-text.js";
import { toJson } from "../scenarios/write-json.js";
import { InputError } from "../src/errors.js";
import { listNames, plural } from "../src/text.js";
import { keepHeapSmall } from "./heap.js";
import { shellPath } from "./shell.js";
import { checkTargets, writeFiles } from "./write-files.js";

export interface ImportFlags extends Omit<ImportOptions, "onWarning"> {
  readonly out?: string;
  readonly json?: boolean;
}

/** Imports dumps to a folder and says what they held. With no dumps, gives the commands that make them. */
export async function runImport(
  name: string | undefined,
  dumps: readonly string[],
  flags: ImportFlags,
): Promise<string> {
  if (name === undefined || dumps.length === 0) {
    const formats = (name === undefined ? SYSTEMS : [systemNamed(name)]).map((system) => FORMATS[system]);
    return formats
      .map(({ title, collect }) => `# Make and import ${title} dumps. These commands change no data.\n${collect}\n`)
      .join("\n");
  }
  const system = systemNamed(name);
  const { out, json, ...options } = flags;
  if (out === undefined) throw new InputError("The scenario needs a folder.", "Add --out DIR.");
  const table =
    options.servers !== undefined && countIn(options.servers) === undefined ? [String(options.servers)] : [];
  const inputs = [...dumps, ...table];
  checkTargets(out, [SCENARIO_FILE], inputs);
  keepHeapSmall();
  const imported = await importDumps(system, dumps, {
    ...options,
    onWarning: (message) => console.error(`warning: ${message}`),
  });
  writeFiles(out, imported.files, inputs);
  const { recognized, assumptions, files } = imported;
  if (json) return toJson({ system, files: files.map(({ file }) => file), recognized, assumptions });
  return summary(imported, out, FORMATS[system].nouns);
}

function summary(
  { scenario, files, recognized, assumptions }: Imported,
  out: string,
  nouns: Record<"server" | "job", string>,
): string {
  const width = Math.max(...recognized.map(({ file }) => file.length));
  const servers = typeof scenario.servers === "object" ? scenario.servers.length : 0;
  const size = `${plural(scenario.jobs?.length ?? 0, nouns.job)} on ${plural(servers, nouns.server)}`;
  return [
    "Read:",
    ...recognized.map(({ file, content }) => `  ${file.padEnd(width)}  ${content}`),
    ...(assumptions.length > 0 ? ["", "Assumed, each with what would replace it:"] : []),
    ...assumptions.map(({ text, remedy }) => `  - ${text}\n    ${remedy.replaceAll("\n", "\n      ")}`),
    "",
    `Wrote ${listNames(files.map(({ file }) => file))} to ${out}, with ${size}. Next:`,
    "",
    `  poolwright optimize ${shellPath(join(out, SCENARIO_FILE))} --out plan\n`,
  ].join("\n");
}
