import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export interface Example {
  readonly name: string;
  readonly file: string;
  /** The command that it is made for. */
  readonly command: string;
  /** Its first comment line. */
  readonly summary: string;
}

/** The package's root, seen from the compiled file. */
const ROOT = fileURLToPath(new URL("../../", import.meta.url));

export const SCHEMA_FILE = join(ROOT, "scenarios", "scenario.schema.json");
export const PACKAGE_FILE = join(ROOT, "package.json");

/** An example that starts from the made-up dumps of a cluster. */
export interface DumpExample {
  readonly name: string;
  readonly dumps: readonly string[];
  readonly summary: string;
  /** The arguments of each command that leads from the dumps to a plan. */
  readonly steps: readonly (readonly string[])[];
}

const FOLDER = join(ROOT, "scenarios", "examples");
/** In an example's folder: its summary as a comment, then its commands. */
const STEPS_FILE = "steps.sh";

export async function listDumpExamples(): Promise<DumpExample[]> {
  const entries = await readdir(FOLDER, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  return Promise.all(
    names.sort().map(async (name) => {
      const text = await readFile(join(FOLDER, name, STEPS_FILE), "utf8");
      const files = (await readdir(join(FOLDER, name))).filter((file) => file !== STEPS_FILE).sort();
      return {
        name,
        dumps: files.map((file) => join(FOLDER, name, file)),
        summary: /^# (.*)/m.exec(text)?.[1] ?? "",
        steps: [...text.matchAll(/^poolwright (.*)/gm)].map(([, line]) => line.split(" ")),
      };
    }),
  );
}

export async function listExamples(): Promise<Example[]> {
  const files = (await readdir(FOLDER)).filter((file) => file.endsWith(".yaml")).sort();
  return Promise.all(
    files.map(async (file) => {
      const text = await readFile(join(FOLDER, file), "utf8");
      return {
        name: file.replace(/\.yaml$/, ""),
        file: join(FOLDER, file),
        command: /^# Run: poolwright (\w+)/m.exec(text)?.[1] ?? "evaluate",
        summary: /^# (?!yaml-language-server)(.*)/m.exec(text)?.[1] ?? "",
      };
    }),
  );
}
