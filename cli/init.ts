import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type DumpExample, type Example, listDumpExamples, listExamples, SCHEMA_FILE } from "../scenarios/examples.js";
import { quote, suggest } from "../scenarios/suggest.js";
import { InputError } from "../src/errors.js";
import { listNames } from "../src/text.js";
import { shellPath } from "./shell.js";
import { writeFiles } from "./write-files.js";

interface Copy {
  readonly file: string;
  readonly content: string;
}

/** Lists the bundled examples, or copies one. */
export async function init(name: string | undefined, folder: string): Promise<string> {
  const examples = [...(await listExamples()), ...(await listDumpExamples())];
  if (name === undefined) {
    const width = Math.max(...examples.map((example) => example.name.length));
    const lines = examples.map((example) => {
      const command = "dumps" in example ? "import" : example.command;
      return `${example.name.padEnd(width)}  ${command.padEnd(8)}  ${example.summary}`;
    });
    return `${lines.join("\n")}\n\nCopy one here with: poolwright init NAME\n`;
  }
  const example = examples.find((known) => known.name === name.replace(/\.yaml$/, ""));
  if (!example) {
    const names = examples.map((known) => known.name);
    throw new InputError(`There is no example named ${quote(name)}.`, suggest(name, names));
  }
  return "dumps" in example ? copyDumps(example, folder) : copyScenario(example, folder);
}

/** With its tables, and the schema that editors read. */
function copyScenario({ file, command }: Example, folder: string): string {
  const own = { file: basename(file), content: readFileSync(file, "utf8").replace("$schema=../", "$schema=./") };
  const names = new Set(own.content.match(/(?<=^[^#]*: )[\w-]+\.csv/gm));
  const tables = [...names].map((table) => copyOf(join(dirname(file), table)));
  if (existsSync(join(folder, own.file))) throw clash(folder, own);
  refuseOthers(folder, tables);
  const next = `poolwright ${command} ${shellPath(join(folder, own.file))} --out report`;
  return writeNew(folder, [own, ...tables, copyOf(SCHEMA_FILE)], [next]);
}

function copyDumps({ dumps, steps }: DumpExample, folder: string): string {
  const files = dumps.map(copyOf);
  refuseOthers(folder, files);
  const commands = steps.map((step) => `poolwright ${step.join(" ")}`);
  return writeNew(folder, files, folder === "." ? commands : [`cd ${shellPath(folder)}`, ...commands]);
}

function copyOf(path: string): Copy {
  return { file: basename(path), content: readFileSync(path, "utf8") };
}

function clash(folder: string, { file }: Copy): InputError {
  return new InputError("The file exists.", "Move it, or add --out FOLDER.", [], join(folder, file));
}

/** Refuses a folder in which one of these names has other content. */
function refuseOthers(folder: string, files: readonly Copy[]): void {
  for (const one of files) {
    const path = join(folder, one.file);
    if (existsSync(path) && (!statSync(path).isFile() || readFileSync(path, "utf8") !== one.content))
      throw clash(folder, one);
  }
}

function writeNew(folder: string, wanted: readonly Copy[], next: readonly string[]): string {
  const files = wanted.filter(({ file }) => !existsSync(join(folder, file)));
  writeFiles(folder, files, []);
  const done = files.length > 0 ? `Wrote ${listNames(files.map(({ file }) => file))}` : "The files are there already";
  return `${done}. Next:\n\n${next.map((line) => `  ${line}\n`).join("")}`;
}
