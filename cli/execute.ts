import { DESIGN_SCENARIO_FILES } from "../scenarios/design-names.js";
import { handOver, loadScenario } from "../scenarios/load.js";
import type { Options, Outcome } from "../scenarios/outcome.js";
import type { Result } from "../scenarios/results.js";
import { compare, evaluate, optimizeDesign, simulate } from "../scenarios/run.js";
import type { Scenario } from "../scenarios/schema.js";
import { locating, sourceOf } from "../scenarios/source.js";
import { jsonPieces } from "../scenarios/write-json.js";
import { listNames } from "../src/text.js";
import { keepHeapSmall } from "./heap.js";
import { openProgress } from "./progress.js";
import { shellWord } from "./shell.js";
import { print } from "./streams.js";
import { checkTargets, leftoverDesigns, type OutputFile, writeFiles } from "./write-files.js";

export type Verb = "evaluate" | "optimize" | "compare" | "simulate";

export interface Flags {
  readonly json?: boolean;
  readonly out?: string;
  readonly set?: string[];
  readonly seed?: number;
  readonly timeLimit?: number;
  readonly threads?: number;
  readonly servers?: string;
  readonly load?: string;
  readonly replicas?: string;
  readonly policy?: string;
  readonly workers?: number;
  readonly verify?: boolean;
  readonly tuneWeights?: boolean;
}

/** Runs a command, prints its report or result, writes its files, and returns the exit status. */
export async function execute(verb: Verb, files: readonly string[], flags: Flags): Promise<number> {
  keepHeapSmall();
  const set = [
    ...(flags.load === undefined ? [] : [`load=${flags.load}`]),
    ...(flags.policy === undefined ? [] : [`policy=${flags.policy}`]),
    ...(flags.replicas === undefined ? [] : [`optimize.replicas=${flags.replicas}`]),
    ...(flags.tuneWeights ? ["compare.tuneWeights=true"] : []),
    ...(flags.set ?? []),
  ];
  const onWarning = (message: string): void => console.error(`warning: ${message}`);
  const scenarios: Scenario[] = [];
  for (const file of files)
    scenarios.push(
      handOver(await loadScenario(file, { set, servers: flags.servers, workers: flags.workers, onWarning })),
    );
  const inputs = scenarios.flatMap((scenario) => sourceOf(scenario).files);
  // Checked now too, so that a long search is not lost to a clash that was plain from the start.
  const designFiles = verb === "optimize" ? DESIGN_SCENARIO_FILES : [];
  if (flags.out !== undefined) checkTargets(flags.out, ["report.md", "result.json", ...designFiles], inputs);
  const [first] = scenarios;
  if (verb === "optimize" && flags.out !== undefined && first.model === "pool" && first.system)
    await locating(first, async () => (await import("../scenarios/formats/plan.js")).checkPlan(first));

  const {
    result,
    scenario,
    tables,
    applyFiles = [],
  } = await attended(verb, flags, (options) => compute(verb, scenarios, { ...options, onWarning }));

  let printed: Iterable<string> = jsonPieces(result);
  if (!flags.json || flags.out !== undefined) {
    const { renderReport } = await import("../reports/render.js");
    const report = await renderReport(result, { command: commandLine(), charts: flags.out !== undefined });
    if (flags.out !== undefined) {
      const written: OutputFile[] = [
        { file: "report.md", content: report.markdown },
        { file: "result.json", content: jsonPieces(result) },
        ...report.charts.map(({ file, svg }) => ({ file, content: svg })),
        ...(await import("../scenarios/design-files.js")).designFiles(scenario, tables),
        ...applyFiles,
      ];
      if (verb === "optimize") (await import("./earlier-plan.js")).writeOverPlan(flags.out, written, inputs, onWarning);
      else writeFiles(flags.out, written, inputs);
      const left = verb === "optimize" ? leftoverDesigns(flags.out, written, inputs) : [];
      if (left.length > 0)
        onWarning(`${flags.out} still holds ${listNames(left)} from before, which this report does not describe.`);
      if (process.stderr.isTTY) console.error(`Wrote ${written.length} files to ${flags.out}; start with report.md.`);
    }
    if (!flags.json) printed = [report.markdown];
  }
  for (const piece of printed) print(piece);
  if (scenario && flags.out === undefined && process.stderr.isTTY)
    console.error("\nAdd --out DIR to write the design's files.");
  return hasFailed(result) ? 3 : 0;
}

/** Unstable, with no design, or for an evaluation short of its target. */
function hasFailed(result: Result): boolean {
  if ("design" in result)
    return result.design === null || (result.model === "pool" && result.evaluation?.stable === false);
  return ("stable" in result && result.stable === false) || ("target" in result && result.target?.met === false);
}

async function compute(verb: Verb, scenarios: readonly Scenario[], options: Options): Promise<Outcome<Result>> {
  if (verb === "optimize") return optimizeDesign(scenarios[0], options);
  if (verb === "compare") return { result: await compare(scenarios, options), scenario: null, tables: [] };
  return { result: await { evaluate, simulate }[verb](scenarios[0], options), scenario: null, tables: [] };
}

/** Shows progress, and lets the first Ctrl-C end a search or a simulation with what it has. A second one ends the process. */
async function attended<Value>(verb: Verb, flags: Flags, work: (options: Options) => Promise<Value>): Promise<Value> {
  const progress = await openProgress();
  const interrupt = new AbortController();
  const stop = (): void => {
    console.error("\nStopping with the results so far. Press Ctrl-C again to quit at once.");
    interrupt.abort();
  };
  if (verb === "optimize" || verb === "simulate") process.once("SIGINT", stop);
  try {
    const { seed, timeLimit, threads, verify } = flags;
    const curves = !flags.json || flags.out !== undefined;
    return await work({
      seed,
      timeLimit,
      threads,
      verify,
      curves,
      signal: interrupt.signal,
      onProgress: progress.update,
    });
  } finally {
    progress.close();
  }
}

function commandLine(): string {
  return ["poolwright", ...process.argv.slice(2).map(shellWord)].join(" ");
}
