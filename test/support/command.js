import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const COMMAND = join(ROOT, "dist/bin/poolwright.js");

/** A folder that lasts for one test and holds the given files. Objects are written as JSON. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "poolwright-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(
      join(folder, name),
      typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }
  return folder;
}

/** As `scratch`, for files that import the built package by its name. */
export function linkedProject(files) {
  const folder = scratch(files);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/poolwright"));
  return folder;
}

/** Runs the built command in a folder. */
export function poolwright(folder, ...args) {
  return spawnSync(process.execPath, [COMMAND, ...args], { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 });
}
