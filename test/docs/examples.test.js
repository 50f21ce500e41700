import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { COMMAND, ROOT, scratch } from "../support/command.js";

const pages = ["README.md", ...readdirSync(join(ROOT, "docs"), { recursive: true }).map((file) => join("docs", file))]
  .filter((file) => file.endsWith(".md"))
  .map((file) => ({ file, text: readFileSync(join(ROOT, file), "utf8") }));

/** Their searches run at low effort here. The bundled examples run at the default. */
const PLACEMENT_PAGES = /README|guides.(?:placement|capacity|kafka|elasticsearch|experts)/;

/** A fence with a title is a file. Each `poolwright` line of an sh fence is run, and so is each js fence. */
function stepsOf(text) {
  return [...text.matchAll(/^```(\w+)(?: title="([^"]*)")?\n(.*?)^```$/gms)].flatMap(([, language, title, body]) => {
    if (title) return [{ title, body }];
    if (language === "js") return [{ title: "example.mjs", body }, { line: "node example.mjs" }];
    return language === "sh" ? (body.match(/^poolwright .*/gm) ?? []).map((line) => ({ line })) : [];
  });
}

describe("the manual", () => {
  const runnable = pages.filter(({ text }) => stepsOf(text).some(({ line }) => line));

  it.each(runnable)("has examples that run: $file", ({ file, text }) => {
    const cwd = scratch();
    mkdirSync(join(cwd, "node_modules"));
    symlinkSync(ROOT, join(cwd, "node_modules/poolwright"));
    for (const { title, body, line } of stepsOf(text)) {
      if (title) writeFileSync(join(cwd, title), body);
      if (!line) continue;
      const haste =
        PLACEMENT_PAGES.test(file) && line.startsWith("poolwright optimize") ? " --set optimize.effort=0.05" : "";
      const script = `node() { "${process.execPath}" "$@"; }; poolwright() { node "${COMMAND}" "$@"; }; ${line}${haste}`;
      const { status, stdout, stderr } = spawnSync("bash", ["-c", script], { cwd, encoding: "utf8" });
      expect(status, `${line}\n${stderr}`).toBe(0);
      expect(stdout).not.toMatch(/\b(?:NaN|undefined)\b/);
    }
  });

  it.each(pages)("links to files that exist: $file", ({ file, text }) => {
    const targets = [...text.matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(file), target)))).toEqual([]);
  });
});
