import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { COMMAND, poolwright, scratch } from "../support/command.js";

const table = (count) => `name,rate\n${Array.from({ length: count }, (_, j) => `j${j},${(j + 5) ** -0.6}\n`).join("")}`;
const POOL = { model: "pool", servers: 2, jobs: [{ name: "a", rate: 1, servers: ["1", "2"] }] };
const SHORTCUT = ["optimize", "jobs.csv", "--servers", "7", "--load", "0.8", "--replicas", "2"];

describe("the command", () => {
  it("goes from a job table to a design that evaluates to the same figures", () => {
    const folder = scratch({ "jobs.csv": table(15) });
    const run = poolwright(folder, ...SHORTCUT, "--set", "optimize.effort=0.1", "--out", "out");
    const read = (file) => readFileSync(join(folder, "out", file), "utf8");
    expect([run.status, run.stderr, run.stdout]).toEqual([0, "", read("report.md")]);
    const pictures = [...run.stdout.matchAll(/\]\((.*\.svg)\)/g)].map(([, file]) => file);
    expect(readdirSync(join(folder, "out")).sort()).toEqual(
      [...pictures, "design.yaml", "moves.csv", "placement.csv", "report.md", "result.json"].sort(),
    );
    const again = JSON.parse(poolwright(folder, "evaluate", "out/design.yaml", "--json").stdout);
    expect(again.meanResponseTime).toBe(JSON.parse(read("result.json")).objective.value);
  });

  it("gives the same design on any number of threads", () => {
    const folder = scratch({ "jobs.csv": table(20) });
    const [none, two] = ["0", "2"].map(
      (threads) =>
        poolwright(folder, ...SHORTCUT, "--set", "optimize.effort=0.5", "--json", "--threads", threads).stdout,
    );
    expect(JSON.parse(none).status).toBe("best-found");
    expect(two).toBe(none);
  });

  it("stops at the time limit with its best design", () => {
    const folder = scratch({ "jobs.csv": table(40) });
    const run = poolwright(folder, ...SHORTCUT, "--set", "optimize.effort=1000", "--time-limit", "0.5", "--json");
    expect(JSON.parse(run.stdout)).toMatchObject({ stoppedEarly: "time-limit", evaluation: { stable: true } });
  });

  it("writes its best design on Ctrl-C", async () => {
    // The search warns of the idle key as it begins, when the command already listens for the signal.
    const folder = scratch({ "jobs.csv": table(40) });
    const settings = ["--set", "optimize.effort=1000", "--set", "optimize.maxFill=0.5"];
    const child = spawn(process.execPath, [COMMAND, ...SHORTCUT, ...settings, "--out", "out"], {
      cwd: folder,
    });
    await once(child.stderr, "data");
    child.kill("SIGINT");
    expect((await once(child, "exit"))[0]).toBe(0);
    expect(JSON.parse(readFileSync(join(folder, "out/result.json"), "utf8"))).toMatchObject({
      stoppedEarly: "interrupted",
      evaluation: { stable: true },
    });
  });

  it("exits with 3 and still reports when the pool is unstable", () => {
    const run = poolwright(scratch({ "pool.json": POOL }), "evaluate", "pool.json", "--load", "1.25");
    expect([run.status, run.stdout]).toEqual([3, expect.stringContaining("20%")]);
  });

  it.each([
    [["evaluate", "gone.yaml"], "gone.yaml: There is no such file"],
    [["evaluate", "pool.json", "--set", "lod=1"], 'Did you mean "load"'],
    [["evaluate", "pool.json", "--seed", "x"], "whole number"],
    [["optimize", "jobs.csv"], "--servers"],
    [["evalute", "pool.json"], "evaluate"],
    [["init", "placment"], '"placement"'],
  ])("exits with 2 and writes nothing for %j", (args, message) => {
    const folder = scratch({ "pool.json": POOL, "jobs.csv": table(2) });
    const run = poolwright(folder, ...args, "--out", "out");
    expect([run.status, run.stdout, existsSync(join(folder, "out"))]).toEqual([2, "", false]);
    expect(run.stderr).toContain(message);
    expect(run.stderr).not.toMatch(/^\s+at /m);
  });

  it("never writes over an input, even through a link", () => {
    const folder = scratch({ "placement.csv": table(3) });
    symlinkSync(".", join(folder, "link"));
    const run = poolwright(folder, "optimize", "placement.csv", "--servers", "3", "--out", "link");
    expect([run.status, readdirSync(folder).sort()]).toEqual([2, ["link", "placement.csv"]]);
    expect(readFileSync(join(folder, "placement.csv"), "utf8")).toBe(table(3));
  });

  it("warns of an earlier design in a folder whose new report has none", () => {
    const folder = scratch({ "jobs.csv": table(3) });
    const run = (load) => poolwright(folder, "optimize", "jobs.csv", "--servers", "3", "--load", load, "--out", "out");
    expect(run("0.5")).toMatchObject({ status: 0, stderr: "" });
    expect(run("1.5")).toMatchObject({ status: 3, stderr: expect.stringContaining("still holds design.yaml") });
  });

  it("takes a closed pipe quietly", () => {
    const ring = { model: "pool", servers: 2000, load: 0.5, topology: { shape: "partition", degree: 2 } };
    const line = `set -o pipefail; "${process.execPath}" "${COMMAND}" evaluate pool.json --json | head -c 1`;
    const run = spawnSync("bash", ["-c", line], { cwd: scratch({ "pool.json": ring }), encoding: "utf8" });
    expect([run.status, run.stdout, run.stderr]).toEqual([0, "{", ""]);
  });

  it.each(["evaluate", "optimize", "compare", "simulate", "init"])("shows an example in the help of %s", (verb) => {
    expect(poolwright(scratch(), verb, "--help").stdout).toMatch(new RegExp(`Examples?:\n  poolwright ${verb} `));
  });

  it("copies an example with its table and schema, but not over a file", () => {
    const folder = scratch();
    expect(poolwright(folder, "init").stdout).toMatch(/^placement +optimize/m);
    expect(poolwright(folder, "init", "placement").status).toBe(0);
    expect(readdirSync(folder).sort()).toEqual(["placement.yaml", "scenario.schema.json", "shards.csv"]);
    expect(poolwright(folder, "init", "placement").status).toBe(2);
  });
});
