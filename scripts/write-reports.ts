// Remakes reports/examples from the bundled examples, with the built command: npm run reports
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { listDumpExamples, listExamples, PACKAGE_FILE } from "../scenarios/examples.js";

const SHOWN = ["placement", "capacity", "weights", "locality", "pulling"];

const root = dirname(PACKAGE_FILE);
const examples = [
  ...(await listExamples())
    .filter(({ name }) => SHOWN.includes(name))
    .map(({ name, command }) => ({ name, steps: [[command, `${name}.yaml`, "--out", "report"]] })),
  ...(await listDumpExamples()),
];
for (const { name, steps } of examples) {
  const folder = mkdtempSync(join(tmpdir(), "poolwright-"));
  for (const args of [["init", name], ...steps])
    execFileSync(process.execPath, [join(root, "dist/bin/poolwright.js"), ...args], { cwd: folder });
  const last = steps[steps.length - 1];
  const target = join(root, "reports", "examples", name);
  rmSync(target, { recursive: true, force: true });
  cpSync(join(folder, last[last.indexOf("--out") + 1]), target, { recursive: true });
  rmSync(folder, { recursive: true });
}
