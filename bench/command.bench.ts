import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { PACKAGE_FILE } from "../scenarios/examples.js";
import { range } from "../src/numeric/arrays.js";
import { type Benchmark, checkClose, timed } from "./harness.js";

const RUNS = 9;
const SCENARIO = "model: pool\nservers: 2\njobs: [{name: a, rate: 1.5, servers: [1, 2]}]\n";

/** The median time of a Node process, and what it prints. */
async function launch(...args: string[]): Promise<{ value: string; seconds: number }> {
  const runs: { value: string; seconds: number }[] = [];
  for (const _ of range(RUNS)) runs.push(await timed(() => execFileSync(process.execPath, args, { encoding: "utf8" })));
  return runs.sort((a, b) => a.seconds - b.seconds)[RUNS >> 1];
}

export const benchmarks: Benchmark[] = [
  {
    name: "command: evaluate a small scenario, from launch to exit",
    async run() {
      const folder = mkdtempSync(join(tmpdir(), "poolwright-"));
      const args = [join(dirname(PACKAGE_FILE), "dist/bin/poolwright.js"), "evaluate", join(folder, "pool.yaml")];
      writeFileSync(args[2], SCENARIO);
      const [report, json, bare] = [await launch(...args), await launch(...args, "--json"), await launch("-e", "")];
      rmSync(folder, { recursive: true });
      checkClose("The delay of an M/M/1 queue", JSON.parse(json.value).meanResponseTime, 2);
      return [
        { name: "with the report", value: report.seconds, unit: "s", atMost: 0.35 },
        { name: "with --json", value: json.seconds, unit: "s", atMost: 0.35 },
        { name: "Node alone", value: bare.seconds, unit: "s" },
      ];
    },
  },
];
