import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { listExamples, SCHEMA_FILE } from "../scenarios/examples.js";
import { quote, suggest } from "../scenarios/suggest.js";
import { InputError } from "../src/errors.js";
import { listNames } from "../src/text.js";
import { writeFiles } from "./write-files.js";

/** Lists the bundled examples, or copies one with its tables and the schema that editors read. */
export async function init(name: string | undefined, folder: string): Promise<string> {
  const examples = await listExamples();
  if (name === undefined) {
    const width = Math.max(...examples.map((example) => example.name.length));
    const lines = examples.map(
      (example) => `${example.name.padEnd(width)}  ${example.command.padEnd(8)}  ${example.summary}`,
    );
    return `${lines.join("\n")}\n\nCopy one here with: poolwright init NAME\n`;
  }
  const example = examples.find((known) => known.name === name.replace(/\.yaml$/, ""));
  if (!example) {
    const names = examples.map((known) => known.name);
    throw new InputError(`There is no example named ${quote(name)}.`, suggest(name, names));
  }

  const text = readFileSync(example.file, "utf8").replace("$schema=../", "$schema=./");
  const tables = [...new Set(text.match(/(?<=^[^#]*: )[\w-]+\.csv/gm))];
  const wanted = [
    { file: basename(example.file), content: text },
    ...tables.map((file) => ({ file, content: readFileSync(join(dirname(example.file), file), "utf8") })),
  ];
  const isNew = ({ file }: { file: string }): boolean => !existsSync(join(folder, file));
  const clash = wanted.find(
    (one, i) => !isNew(one) && (i === 0 || readFileSync(join(folder, one.file), "utf8") !== one.content),
  );
  if (clash) throw new InputError("The file exists.", "Move it, or add --out FOLDER.", [], join(folder, clash.file));

  const files = [...wanted, { file: basename(SCHEMA_FILE), content: readFileSync(SCHEMA_FILE, "utf8") }].filter(isNew);
  writeFiles(folder, files, []);
  const next = `poolwright ${example.command} ${join(folder, wanted[0].file)} --out report`;
  return `Wrote ${listNames(files.map(({ file }) => file))}. Next:\n\n  ${next}\n`;
}
