#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { PACKAGE_FILE } from "../scenarios/examples.js";
import { InputError } from "../src/errors.js";
import type { Flags, Verb } from "./execute.js";
import type { ImportFlags } from "./import.js";
import { guardStreams, print } from "./streams.js";

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Give a whole number, 0 or more.");
  return Number(text);
}

function seconds(text: string): number {
  if (!(Number(text) > 0 && Number(text) < 1e9)) throw new InvalidArgumentError("Give a number of seconds above 0.");
  return Number(text);
}

function share(text: string): number {
  const value = text.endsWith("%") ? Number(text.slice(0, -1)) / 100 : Number(text);
  if (!(value > 0)) throw new InvalidArgumentError("Give a share above 0, such as 0.6.");
  return value;
}

function examples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.map((line) => `  poolwright ${line}`).join("\n")}`;
}

const program = new Command("poolwright")
  .description("Design server pools by their queueing delay.")
  .version(JSON.parse(readFileSync(PACKAGE_FILE, "utf8")).version)
  .exitOverride()
  .addHelpText(
    "after",
    `${examples(
      "init placement",
      "optimize jobs.csv --servers 12 --load 0.8 --replicas 2 --out report",
      "evaluate report/design.yaml --set load=0.9",
      "compare ring.yaml random.yaml",
      "simulate report/design.yaml",
    )}\n\nExit status: 0 done; 2 bad input or past a limit; 3 unstable, infeasible, no design found or a target missed; 1 a defect.`,
  );

function scenarioCommand(verb: Verb, description: string, ...usage: string[]): Command {
  return program
    .command(verb)
    .description(description)
    .argument(verb === "compare" ? "<scenario...>" : "<scenario>", "a YAML or JSON scenario, or a table of jobs")
    .option("--out <dir>", "write report.md, its charts, result.json and any design to this folder")
    .option("--json", "print the result as JSON in place of the report")
    .option("--set <path=value>", "override a scenario key (repeatable)", (next, all: string[] = []) => [...all, next])
    .option("--servers <count|table>", "the servers: a count, or the path of their table")
    .option("--workers <n>", "with a count of servers: the requests that each runs at once", wholeNumber)
    .option("--policy <name>", "how requests choose among copies, such as random, primary or join-shortest-queue")
    .option("--load <load>", "scale the traffic to this share of the capacity")
    .option("--seed <n>", "the seed of every random choice (default: 1)", wholeNumber)
    .option("--threads <n>", "the most worker threads (default: one a core)", wholeNumber)
    .option("--time-limit <seconds>", "stop a search early with its best design", seconds)
    .addHelpText("after", examples(...usage.map((line) => `${verb} ${line}`)))
    .action(async (files: string | string[], flags: Flags) => {
      process.exitCode = await (await import("./execute.js")).execute(verb, [files].flat(), flags);
    });
}

scenarioCommand("evaluate", "give the metrics of the design as it is", "pool.yaml --set load=0.9");
scenarioCommand(
  "optimize",
  "search for a better design",
  "placement.yaml --out report",
  "jobs.csv --servers servers.csv --replicas 2 --out report",
)
  .option("--replicas <n>", "copies of each job type")
  .option("--verify", "simulate the design and its best baseline under low- and high-variance service times");
scenarioCommand(
  "compare",
  "set candidates side by side over a range of loads",
  "ring.yaml random.yaml --out report",
).option("--tune-weights", "tune each candidate's weights first");
scenarioCommand(
  "simulate",
  "estimate by simulation, beside the exact answer where there is one",
  "pool.yaml --set simulate.service.kind=deterministic",
);
program
  .command("import")
  .description("make a scenario from a cluster's dumps or, with no files, print the commands that make them")
  .argument("[system]", "kafka, elasticsearch, opensearch or experts")
  .argument("[files...]", "the dumps in any order, but of two snapshots the earlier first")
  .option("--out <dir>", "write scenario.yaml and its tables to this folder")
  .option("--interval <seconds>", "the time between two snapshots of the counters", seconds)
  .option("--servers <count|table>", "the servers: a count, or a table of rates, zones and those to add or drain")
  .option("--slots <n>", "the experts that each device holds in a layer", wholeNumber)
  .option("--load <load>", "how busy the servers are on average, if no rates are given (default: 0.5)", share)
  .option("--json", "print what was read and assumed as JSON")
  .addHelpText(
    "after",
    examples(
      "import kafka",
      "import kafka topics.txt log-dirs.txt offsets-before.txt offsets-after.txt --interval 300 --load 0.6 --out cluster",
      "import experts counts.json --servers 32 --slots 9 --out model",
    ),
  )
  .action(async (system: string | undefined, files: string[], flags: ImportFlags) => {
    print(await (await import("./import.js")).runImport(system, files, flags));
  });
program
  .command("init")
  .description("list the bundled examples, or copy one here")
  .argument("[example]", "the example to copy")
  .option("--out <dir>", "copy it to this folder", ".")
  .addHelpText("after", examples("init placement"))
  .action(async (name: string | undefined, { out }: { out: string }) => {
    print(await (await import("./init.js")).init(name, out));
  });

guardStreams();
try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof InputError) {
    console.error(`error: ${error.message}`);
    process.exitCode = 2;
  } else {
    console.error("This is a defect in Poolwright, not in your input. Please report it with the scenario.\n", error);
    process.exitCode = 1;
  }
}
