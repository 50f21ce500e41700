import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/command.js";

test("the library page's examples pass a strict type check, with no types for Node", () => {
  const page = readFileSync(join(ROOT, "docs/library.md"), "utf8");
  const [js, ts] = ["js", "ts"].map((language) => new RegExp(`^\`{3}${language}\n(.*?)^\`{3}`, "ms").exec(page)[1]);
  const cwd = scratch({ "first.mjs": js, "second.mts": ts });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/poolwright"));
  const flags = "--strict --noEmit --checkJs --module nodenext --target es2022 first.mjs second.mts".split(" ");
  const check = spawnSync(join(ROOT, "node_modules/.bin/tsc"), flags, { cwd, encoding: "utf8" });
  expect([check.status, check.stdout]).toEqual([0, ""]);
});
