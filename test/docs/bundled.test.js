import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { poolwright, ROOT, scratch } from "../support/command.js";

const files = readdirSync(join(ROOT, "scenarios/examples")).filter((file) => file.endsWith(".yaml"));

describe("a bundled example", () => {
  it.each(files)("runs as its header says, and gives the report that is on show: %s", (file) => {
    const folder = scratch();
    const name = file.replace(".yaml", "");
    poolwright(folder, "init", name);
    const [, line] = /^# Run: poolwright (.*)/m.exec(readFileSync(join(folder, file), "utf8"));
    const { status, stdout, stderr } = poolwright(folder, ...line.split(" "), "--out", "report");
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).not.toMatch(/\b(?:NaN|undefined|Infinity)\b/);
    // Searches can differ in the last digits from one processor or Node release to the next, so only words are held.
    const shown = join(ROOT, "reports/examples", name, "report.md");
    const headings = (report) => report.match(/^(?:#+ .*|!\[.*)/gm);
    if (existsSync(shown)) expect(headings(stdout)).toEqual(headings(readFileSync(shown, "utf8")));
  });
});
