// The packed tarball, unpacked into a project. Its dependencies are linked, so that no network is needed.
import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { ROOT, scratch } from "../support/command.js";
import { workbook } from "../support/workbook.js";

const TOP = mkdtempSync(join(tmpdir(), "poolwright-"));
const PROJECT = join(TOP, "optimize-weights #1 100%41");
const PACKAGE = join(PROJECT, "node_modules/poolwright");
const DATA = {
  "pool.yaml": "model: pool\nservers: 2\njobs: jobs.xlsx\n",
  "jobs.xlsx": workbook({
    Jobs: [
      ["name", "rate"],
      ["search", 0.5],
    ],
  }),
};
const ON_THREADS = ["weights", "simulation", "solver"];

async function run(file, args, cwd = PROJECT, env = process.env) {
  return promisify(execFile)(file, args, { cwd, env }).catch(({ message, stdout }) =>
    expect.unreachable(message + stdout),
  );
}

async function runJobs(args, cwd, env) {
  const { stdout, stderr } = await run(process.execPath, ["--no-warnings", ...args], cwd, env);
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

let plain;

/** Runs only the jobs that use threads, and expects their usual results. */
async function expectThreadedJobs(args, onThreads) {
  const results = Object.fromEntries(ON_THREADS.map((job) => [job, plain.results[job]]));
  expect(await runJobs(args, PROJECT, { ...process.env, JOBS: ON_THREADS.join() })).toEqual({ results, onThreads });
}

beforeAll(async () => {
  // A copy with no scripts is packed, since some releases of npm would rebuild `dist` under the other tests.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, "package.json")));
  const copy = join(TOP, "source");
  for (const part of ["README.md", ".gitignore", ...manifest.files])
    cpSync(join(ROOT, part), join(copy, part), { recursive: true });
  writeFileSync(join(copy, "package.json"), JSON.stringify(manifest));
  const { stdout } = await run("npm", ["pack", "--offline", "--pack-destination", TOP], copy);
  mkdirSync(PACKAGE, { recursive: true });
  await run("tar", ["-xzf", join(TOP, stdout.trim().split("\n").at(-1)), "--strip-components=1"], PACKAGE);
  for (const name of Object.keys(manifest.dependencies)) {
    symlinkSync(join(ROOT, "node_modules", name), join(PROJECT, "node_modules", name));
  }
  for (const folder of ["program", "0.1.0/program", "0.1.0/placement"]) {
    cpSync(join(ROOT, "test/fixtures", folder), PROJECT, { recursive: true });
  }
  for (const [name, content] of Object.entries({ ...DATA, "package.json": '{"type": "module"}' })) {
    writeFileSync(join(PROJECT, name), content);
  }
  plain = await runJobs(["jobs.js"]);
}, 120_000);
afterAll(() => rmSync(TOP, { recursive: true }));

describe("the installed package", () => {
  const compile = (...flags) =>
    run(join(ROOT, "node_modules/.bin/tsc"), ["--strict", "--target", "es2022", ...flags, "main.ts", "wide.ts"]);

  it("keeps the types of release 0.1.0, and compiles and runs a program written for it", async () => {
    await compile("--module", "nodenext", "--declaration", "declarations.ts");
    expect(JSON.parse((await run(process.execPath, ["main.js"])).stdout)).toEqual({
      ...{ now: "shared", goal: "placement,,2", placement: "shared,shared", design: true, table: true },
      ...{ servers: [3, 9, 4], copies: [2, 1], loaded: "raced", run: "R", delay: expect.closeTo(2, 9) },
      ...{ stable: [true, true, true], refusal: ["servers"] },
    });
  });

  it("has types that resolve as a bundler does", async () => {
    expect((await compile("--module", "esnext", "--moduleResolution", "bundler", "--noEmit")).stdout).toBe("");
  });

  it("has a command that finds its examples and its worker", async () => {
    const file = join(PACKAGE, "dist/bin/poolwright.js");
    writeFileSync(
      join(PROJECT, "spy.cjs"),
      'process.on("worker", (one) => one.on("message", (m) => m.output && console.error("reply")));',
    );
    await run(process.execPath, [file, "init", "weights"]);
    const line = "optimize weights.yaml --json --set optimize.objective=max-response-time";
    const { stdout, stderr } = await run(process.execPath, ["-r", "./spy.cjs", file, ...line.split(" ")]);
    expect([JSON.parse(stdout).kind, stderr]).toEqual(["weights", expect.stringContaining("reply")]);
  });

  it("holds every file that its pages link to", () => {
    const pages = readdirSync(PACKAGE, { recursive: true }).filter((file) => file.endsWith(".md"));
    const targets = pages.flatMap((page) =>
      [...readFileSync(join(PACKAGE, page), "utf8").matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g)].map(([, target]) =>
        join(dirname(page), target),
      ),
    );
    expect(targets).toContain("docs/library.md");
    expect(targets.filter((target) => !existsSync(join(PACKAGE, target)))).toEqual([]);
  });
});

describe("the main jobs", () => {
  it("run on worker threads in a folder of any name", () => {
    const { results, onThreads } = plain;
    expect(onThreads).toEqual(ON_THREADS);
    expect(results).toMatchObject({
      weights: { evaluation: { stable: true } },
      simulation: { meanResponseTime: expect.closeTo(2, 1) },
      solver: {
        status: "infeasible",
        conflicts: expect.arrayContaining([expect.objectContaining({ sufficient: true })]),
      },
      solverHere: results.solver,
      files: expect.stringContaining("search"),
      charts: expect.arrayContaining([expect.objectContaining({ svg: expect.stringMatching(/^<svg/) })]),
      refusal: true,
    });
  });

  it("run on them under --input-type=module", async () => {
    await expectThreadedJobs(["--input-type=module", "-e", 'import "./jobs.js"'], ON_THREADS);
  });

  it.each([
    ["esm", "bundle.mjs", false],
    ["cjs", "bundle.cjs", true],
  ])("run on them in an %s bundle that stands alone", async (format, file, minify) => {
    const cwd = scratch(DATA);
    const entryPoints = [join(PROJECT, "jobs.js")];
    const { warnings } = await build({
      entryPoints,
      bundle: true,
      platform: "node",
      format,
      minify,
      outfile: join(cwd, file),
    });
    expect(warnings).toEqual([]);
    expect(await runJobs([file], cwd)).toEqual(plain);
  });

  it.each([
    ["is refused", 'threads.Worker = class { constructor() { throw new Error("No threads."); } };'],
    ["fails as it starts", 'if (!threads.isMainThread) throw new Error("No worker.");'],
  ])("give the same results on the calling thread where a worker %s", async (_, fault) => {
    const preload = join(
      scratch({ "fault.cjs": `const threads = require("node:worker_threads"); ${fault}` }),
      "fault.cjs",
    );
    await expectThreadedJobs(["-r", preload, "jobs.js"], []);
  });
});
