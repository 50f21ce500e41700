// Remakes reports/examples from the bundled examples, with the built command: npm run reports
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { listExamples, PACKAGE_FILE } from "../scenarios/examples.js";

const SHOWN = ["placement", "weights", "locality", "pulling"];

const root = dirname(PACKAGE_FILE);
for (const { name, command } of (await listExamples()).filter((example) => SHOWN.includes(example.name))) {
  const folder = mkdtempSync(join(tmpdir(), "poolwright-"));
  const run = (...args: string[]): Buffer =>
    execFileSync(process.execPath, [join(root, "dist/bin/poolwright.js"), ...args], { cwd: folder });
  run("init", name);
  run(command, `${name}.yaml`, "--out", "report");
  const target = join(root, "reports", "examples", name);
  rmSync(target, { recursive: true, force: true });
  cpSync(join(folder, "report"), target, { recursive: true });
  rmSync(folder, { recursive: true });
}
