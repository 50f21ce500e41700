// Runs the benchmarks whose file or name contains the argument, or all of them: npm run bench -- placement
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { formatNumber } from "../src/text.js";
import { type Benchmark, type Figure, timed } from "./harness.js";

async function benchmarksIn(file: string): Promise<Benchmark[]> {
  return (await import(`./${file}`)).benchmarks;
}

function describe({ name, value, unit, atMost, atLeast }: Figure): string {
  const met = value <= (atMost ?? value) && value >= (atLeast ?? value);
  const target = atMost !== undefined ? `≤ ${atMost}` : atLeast !== undefined ? `≥ ${atLeast}` : undefined;
  return `  ${name}: ${formatNumber(value)} ${unit}${target ? ` (target ${target}: ${met ? "met" : "MISSED"})` : ""}`;
}

/** A fixed piece of work, so that times from a busy or slow machine can be told apart. */
function baseline(): number {
  let total = 0;
  for (let i = 1; i <= 5e7; i++) total += Math.log(i);
  return total;
}

const [filter = "", index] = process.argv.slice(2);
if (index !== undefined) {
  for (const figure of await (await benchmarksIn(filter))[Number(index)].run()) console.log(describe(figure));
} else {
  console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}`);
  console.log(`Baseline, 50 million logarithms: ${formatNumber((await timed(baseline)).seconds)} s`);
  for (const file of readdirSync(new URL(".", import.meta.url)).filter((name) => name.endsWith(".bench.js"))) {
    for (const [i, { name }] of (await benchmarksIn(file)).entries()) {
      if (!file.includes(filter) && !name.includes(filter)) continue;
      console.log(name);
      const child = spawnSync(process.execPath, [fileURLToPath(import.meta.url), file, `${i}`], { stdio: "inherit" });
      if (child.status !== 0) process.exitCode = 1;
    }
  }
}
