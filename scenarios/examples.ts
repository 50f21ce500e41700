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

export async function listExamples(): Promise<Example[]> {
  const folder = join(ROOT, "scenarios", "examples");
  const files = (await readdir(folder)).filter((file) => file.endsWith(".yaml")).sort();
  return Promise.all(
    files.map(async (file) => {
      const text = await readFile(join(folder, file), "utf8");
      return {
        name: file.replace(/\.yaml$/, ""),
        file: join(folder, file),
        command: /^# Run: poolwright (\w+)/m.exec(text)?.[1] ?? "evaluate",
        summary: /^# (?!yaml-language-server)(.*)/m.exec(text)?.[1] ?? "",
      };
    }),
  );
}
