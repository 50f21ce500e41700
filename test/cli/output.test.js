import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { COMMAND, scratch } from "../support/command.js";

/** Its result is some tens of kilobytes. */
const POOL = { model: "pool", servers: 200, load: 0.5, topology: { shape: "partition", degree: 2 } };

function shell(line, cwd = scratch({ "pool.json": POOL })) {
  const script = `poolwright() { "${process.execPath}" "${COMMAND}" "$@"; }; ${line}`;
  return spawnSync("bash", ["-c", script], { cwd, encoding: "utf8" });
}

describe.runIf(existsSync("/dev/full"))("a full stream", () => {
  it.each([
    ["poolwright evaluate pool.json --json > /dev/full", "ENOSPC"],
    ["poolwright --help > /dev/full", "ENOSPC"],
    ["ulimit -f 1; poolwright evaluate pool.json --json > result.json", "EFBIG"],
  ])("gives one line and status 2: %s", (line, code) => {
    const { status, stderr } = shell(line);
    expect([status, stderr]).toEqual([2, expect.stringMatching(`^error: Standard output .*${code}.*\n$`)]);
  });

  it("for errors leaves the status as it was", () => {
    expect(shell("poolwright evaluate pool.json --seed x 2> /dev/full").status).toBe(2);
  });
});

it("keeps its status when both pipes are closed", async () => {
  const cwd = scratch({ "pool.json": { ...POOL, load: 2 } });
  const child = spawn(process.execPath, [COMMAND, "evaluate", "pool.json", "--json"], { cwd });
  child.stdout.destroy();
  child.stderr.destroy();
  expect((await once(child, "exit"))[0]).toBe(3);
});

describe("no draft is left", () => {
  it("when a file cannot be written whole", () => {
    const cwd = scratch();
    const { status, stderr } = shell("ulimit -f 8; poolwright init placement", cwd);
    expect([status, stderr, readdirSync(cwd)]).toEqual([2, expect.stringContaining("EFBIG"), []]);
  });

  it.each(["SIGINT", "SIGTERM", "SIGHUP"])("when %s comes between the writing and the renaming", (sent) => {
    const cwd = scratch({
      "signal.cjs": `
        const fs = require("node:fs");
        const { renameSync } = fs;
        fs.renameSync = (...paths) => process.kill(process.pid, "${sent}") && renameSync(...paths);`,
    });
    const { signal } = spawnSync(
      process.execPath,
      ["-r", "./signal.cjs", COMMAND, "init", "placement", "--out", "out"],
      { cwd },
    );
    expect(signal).toBe(sent);
    expect(readdirSync(join(cwd, "out")).sort()).toEqual(["placement.yaml", "scenario.schema.json", "shards.csv"]);
  });
});
