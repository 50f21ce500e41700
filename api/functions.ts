// The functions on scenarios, under their public types. A generic one has one signature, or `.then(evaluate)` would lose
// its type. Where there are two, the last is the released one, since `Parameters` reads that.
import { type Report, type ReportOptions, renderReport as render } from "../reports/render.js";
import type { ImportOptions } from "../scenarios/formats/format.js";
import type { Imported } from "../scenarios/formats/import.js";
import { type LoadOptions, loadScenario as load } from "../scenarios/load.js";
import type { Options } from "../scenarios/outcome.js";
import * as run from "../scenarios/run.js";
import type { Scenario as AnyScenario } from "../scenarios/schema.js";
import { scenarioToYaml as toYaml } from "../scenarios/write.js";
import type {
  AnyResult,
  Comparison,
  DesignScenario,
  Evaluation,
  Optimization,
  Outcome,
  Result,
  Simulation,
} from "./results.js";
import type { GivenScenario, Scenario } from "./scenarios.js";

/**
 * Reads a YAML or JSON scenario, or a job table, with the tables that it names, and validates it. Later errors name
 * its lines.
 *
 * @param file The path of the scenario or table.
 * @param options Overrides of its keys, the servers for a job table, and where warnings go.
 * @example
 * const scenario = await loadAnyScenario("pool.yaml", { set: ["policy=primary"] });
 * console.log(scenario.model === "pool" && scenario.policy === "primary");
 */
export function loadAnyScenario(file: string, options?: LoadOptions): Promise<AnyScenario> {
  return load(file, options);
}

/**
 * As `loadAnyScenario`, under the type of release 0.1. It reads the same files, so a key may hold a value that
 * `Scenario` does not name.
 *
 * @param file The path of the scenario or table.
 * @param options Overrides of its keys, the servers for a job table, and where warnings go.
 * @example
 * const scenario = await loadScenario("pool.yaml", { set: ["load=0.9"] });
 * console.log(scenario.name);
 */
export function loadScenario(file: string, options?: LoadOptions): Promise<Scenario> {
  return load(file, options) as Promise<Scenario>;
}

/**
 * Makes a scenario from the dumps of a cluster, and says what each held and what had to be assumed. It writes no file.
 *
 * @param system `kafka`, `elasticsearch` (or `opensearch`) or `experts`.
 * @param files The paths of the dumps, in any order, except that of two snapshots of a counter the earlier comes first.
 * @param options `interval`, `servers`, `slots` and `load`, as the command takes them, and where warnings go.
 * @example
 * const { scenario } = await importScenario("kafka", ["topics.txt"], { load: 0.4, onWarning: console.log });
 * const { applyFiles = [] } = await optimizeDesign(scenario);
 * console.log(applyFiles.map(({ file }) => file)); // ["apply/wave-001.json", "apply/rollback-001.json", ...]
 */
export async function importScenario(
  system: string,
  files: readonly string[],
  options: ImportOptions = {},
): Promise<Imported> {
  return (await import("../scenarios/formats/import.js")).importDumps(system, files, options);
}

/**
 * The metrics of the design as given. An unstable design is a result with `stable: false`, not an error.
 *
 * @param given The scenario.
 * @param options The seed, and limits on time and threads.
 * @example
 * const jobs = [{ name: "search", rate: 1.2, servers: ["1", "2"] }];
 * const { meanResponseTime } = await evaluate({ model: "pool", policy: "random", servers: 2, jobs });
 * console.log(meanResponseTime); // 2.5
 */
export function evaluate<Given extends GivenScenario>(given: Given, options?: Options): Promise<Evaluation<Given>> {
  return run.evaluate(given, options) as Promise<Evaluation<Given>>;
}

/**
 * Searches for a better design. With none, `design` is null and `status` says why.
 *
 * @param given The scenario. Its key `optimize` holds the objective and the rules.
 * @param options The seed, limits on time and threads, and a signal that stops the search with its best design.
 * @example
 * const jobs = [3, 2, 1].map((rate, j) => ({ name: `shard-${j}`, rate }));
 * const best = await optimize({ model: "pool", servers: 3, load: 0.7, jobs, optimize: { replicas: 2 } });
 * if (best.kind === "placement") console.log(best.status, best.design?.placement);
 */
export function optimize<Given extends GivenScenario>(given: Given, options?: Options): Promise<Optimization<Given>> {
  return run.optimize(given, options) as Promise<Optimization<Given>>;
}

/**
 * As `optimize`, with the design also as a scenario and as tables.
 *
 * @param given The scenario. Its key `optimize` holds the objective and the rules.
 * @param options As for `optimize`.
 * @example
 * const jobs = [3, 2, 1].map((rate, j) => ({ name: `shard-${j}`, rate }));
 * const { scenario, tables } = await optimizeDesign({ model: "pool", servers: 3, load: 0.5, jobs });
 * console.log(scenario && scenarioToYaml(scenario), tables.map(tableToCsv));
 */
export function optimizeDesign<Given extends GivenScenario>(
  given: Given,
  options?: Options,
): Promise<Outcome<Optimization<Given>, DesignScenario<Given>>> {
  return run.optimizeDesign(given, options) as Promise<Outcome<Optimization<Given>, DesignScenario<Given>>>;
}

/**
 * Sets candidates side by side.
 *
 * @param given Several scenarios of one model, or one with `candidates`.
 * @param options The seed, and limits on time and threads.
 * @example
 * const { rankingAtLoad } = await compare([
 *   { model: "pool", name: "ring", servers: 6, load: 0.8, topology: { shape: "ring", degree: 2 } },
 *   { model: "pool", name: "pairs", servers: 6, load: 0.8, topology: { shape: "partition", degree: 2 } },
 * ]);
 * console.log(rankingAtLoad); // [["ring"], ["pairs"]]
 */
export function compare<Given extends GivenScenario>(
  given: Given | readonly Given[],
  options?: Options,
): Promise<Comparison<Given>> {
  return run.compare(given, options) as Promise<Comparison<Given>>;
}

/**
 * A discrete-event estimate with 95% intervals, beside the exact answer where there is one.
 *
 * @param given A pool or pulling scenario. Its key `simulate` sets the length of the run and the law of sizes.
 * @param options The seed, and limits on time and threads.
 * @example
 * const jobs = [{ name: "search", rate: 1.2, servers: ["1", "2"] }];
 * const result = await simulate({ model: "pool", servers: 2, jobs, simulate: { jobs: 50_000 } }, { seed: 7 });
 * console.log(result.meanResponseTime, result.halfWidth.meanResponseTime, result.analytic?.meanResponseTime);
 */
export function simulate<Given extends GivenScenario>(given: Given, options?: Options): Promise<Simulation<Given>> {
  return run.simulate(given, options) as Promise<Simulation<Given>>;
}

/**
 * The Markdown report of a result, with its charts.
 *
 * @param result What `evaluate`, `optimize`, `compare` or `simulate` gave.
 * @param options `charts: false` gives the text alone. `command` is shown as the way to reproduce the report.
 * @example
 * const result = await evaluate({ model: "pool", servers: 6, load: 0.8, topology: { shape: "ring", degree: 2 } });
 * const { markdown, charts } = await renderReport(result);
 * console.log(markdown, charts.map(({ file }) => file));
 */
export function renderReport(result: AnyResult, options?: ReportOptions): Promise<Report>;
export function renderReport(result: Result, options?: ReportOptions): Promise<Report>;
export function renderReport(result: AnyResult, options?: ReportOptions): Promise<Report> {
  return render(result, options);
}

/**
 * The text of a scenario file, with all its lists in it.
 *
 * @param scenario Any scenario, such as the design that `optimizeDesign` gives.
 * @example
 * console.log(scenarioToYaml({ model: "pool", servers: 6, load: 0.8, topology: { shape: "ring", degree: 2 } }));
 */
export function scenarioToYaml(scenario: AnyScenario): string;
export function scenarioToYaml(scenario: Scenario): string;
export function scenarioToYaml(scenario: AnyScenario): string {
  return toYaml(scenario);
}
