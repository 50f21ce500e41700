// The files of an earlier plan must not pass for part of a new one. They are moved aside and never deleted, since
// that plan may be half applied, and its rollback files are then the only way back.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { APPLY_FOLDER, isPlanFile } from "../scenarios/formats/plan.js";
import type { Warn } from "../scenarios/source.js";
import { InputError } from "../src/errors.js";
import { plural } from "../src/text.js";
import { checkTargets, type OutputFile, writeFiles } from "./write-files.js";

const KEPT_IN = "earlier-plans";

/** As `writeFiles`, after any plan in the folder that differs from this one has been moved to `earlier-plans/N/`. */
export function writeOverPlan(
  folder: string,
  files: readonly OutputFile[],
  inputs: readonly string[],
  warn: Warn,
): void {
  const from = join(folder, APPLY_FOLDER);
  const [moved, isSame] = [[] as string[], sameAs(from, files)];
  let to = "";
  try {
    const entries = statSync(from, { throwIfNoEntry: false })?.isDirectory()
      ? readdirSync(from, { withFileTypes: true })
      : [];
    const old = entries.filter((entry) => !entry.isDirectory() && isPlanFile(entry.name)).map(({ name }) => name);
    checkTargets(folder, [...files.map(({ file }) => file), ...old.map((name) => join(APPLY_FOLDER, name))], inputs);
    if (old.length > 0 && !isSame(old)) {
      to = nextFolder(join(folder, KEPT_IN));
      for (const name of old) {
        renameSync(join(from, name), join(to, name));
        moved.push(name);
      }
    }
    writeFiles(folder, files, inputs);
  } catch (error) {
    for (const name of moved) renameSync(join(to, name), join(from, name));
    if (to !== "") rmdirSync(to);
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(`The earlier plan cannot be moved aside (${code}).`, "Give --out another folder.", [], from);
  }
  if (moved.length > 0)
    warn(
      `Moved an earlier plan's ${plural(moved.length, "file")} from ${from} to ${to}. If it is partly applied, its rollback files are there.`,
    );
}

function sameAs(from: string, files: readonly OutputFile[]): (old: readonly string[]) => boolean {
  const prefix = `${APPLY_FOLDER}/`;
  const planned = new Map(
    files.filter(({ file }) => file.startsWith(prefix)).map(({ file, content }) => [file, content]),
  );
  return (old) =>
    old.length === planned.size &&
    old.every((name) => planned.get(prefix + name) === readFileSync(join(from, name), "utf8"));
}

/** Numbers only rise, so that the last plan is the highest even after some are deleted. */
function nextFolder(parent: string): string {
  mkdirSync(parent, { recursive: true });
  const last = readdirSync(parent).reduce(
    (most, name) => (/^\d{1,9}$/.test(name) ? Math.max(most, Number(name)) : most),
    0,
  );
  const path = join(parent, `${last + 1}`);
  mkdirSync(path);
  return path;
}
