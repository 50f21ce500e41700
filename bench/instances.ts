// Made-up placement problems, and the ways in which several benchmarks run them.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { renderReport } from "../reports/render.js";
import { PACKAGE_FILE } from "../scenarios/examples.js";
import { loadScenario } from "../scenarios/load.js";
import type { Options, Outcome } from "../scenarios/outcome.js";
import type { PlacementResult } from "../scenarios/placement/result.js";
import type { JobEntry, PoolScenario } from "../scenarios/pool/schema.js";
import { optimizeDesign } from "../scenarios/run.js";
import { range } from "../src/numeric/arrays.js";
import { Random } from "../src/numeric/random.js";
import { type Figure, timed } from "./harness.js";

export interface Shape {
  readonly servers: number;
  readonly jobs: number;
  readonly replicas: number;
  readonly load: number;
  readonly rates?: readonly number[];
  /** For each unit of a server's rate. */
  readonly workers?: number;
  readonly zones?: number;
  readonly effort?: number;
  readonly policy?: PoolScenario["policy"];
  /** Whether jobs have sizes, lognormal with σ = 1, and writes, up to half as many as their reads. */
  readonly sizes?: boolean;
  readonly writes?: boolean;
}

/** Job rates are within 10% of (rank + 10)^−0.6. */
export function scenarioOf(shape: Shape): PoolScenario {
  const { servers, jobs, replicas, load, rates = [1, 1, 2, 3], workers, zones, effort, policy } = shape;
  const [random, extra] = [new Random(servers, jobs), new Random(servers, jobs, 1)];
  return {
    model: "pool",
    ...{ load, policy },
    servers: range(servers).map((k) => ({
      name: `s${k}`,
      rate: rates[k % rates.length],
      zone: `z${k % (zones ?? 1)}`,
      ...(workers && { workers: workers * rates[k % rates.length] }),
    })),
    jobs: random.shuffle(range(jobs)).map((rank) => {
      const rate = (rank + 11) ** -0.6 * (0.9 + 0.2 * random.uniform());
      return {
        ...{ name: `j${rank}`, rate },
        ...(shape.writes && { writeRate: (rate * extra.uniform()) / 2 }),
        ...(shape.sizes && { size: Math.exp(extra.normal()) }),
      };
    }),
    optimize: { search: "placement", replicas, effort, ...(zones && { spread: "zone" }) },
  };
}

export type Placed = Omit<Outcome<PlacementResult>, "scenario"> & { readonly scenario: PoolScenario; seconds: number };

export async function place(scenario: PoolScenario, options?: Options): Promise<Placed> {
  const { value, seconds } = await timed(() => optimizeDesign(scenario, options));
  const outcome = value as Outcome<PlacementResult>;
  if (!outcome.result.evaluation?.stable) throw new Error(`There is no stable design. ${outcome.result.reason}`);
  return { ...outcome, scenario: outcome.scenario as PoolScenario, seconds };
}

/** Writes a scenario with its jobs in a table. `files` are further tables, by the key that names them. */
function inFolder(scenario: PoolScenario, files: Record<string, string> = {}): { folder: string; file: string } {
  const folder = mkdtempSync(join(tmpdir(), "poolwright-"));
  const { jobs = [], ...keys } = scenario;
  const columns = Object.keys(jobs[0]) as (keyof JobEntry)[];
  const cell = (value: unknown): string => (Array.isArray(value) ? value.join(";") : `${value}`);
  const tables = { jobs: [columns, ...jobs.map((job) => columns.map((key) => cell(job[key])))].join("\n"), ...files };
  for (const [key, text] of Object.entries(tables)) writeFileSync(join(folder, `${key}.csv`), text);
  const paths = Object.fromEntries(Object.keys(tables).map((key) => [key, `${key}.csv`]));
  writeFileSync(join(folder, "pool.json"), JSON.stringify({ ...keys, ...paths }));
  return { folder, file: join(folder, "pool.json") };
}

/** Timed from a table of jobs on disk to the report, in this process. */
export async function placeFromTables(scenario: PoolScenario): Promise<Placed> {
  const { folder, file } = inFolder(scenario);
  const { value, seconds } = await timed(async () => {
    const placed = await place((await loadScenario(file)) as PoolScenario);
    await renderReport({ ...placed.result, seed: 1 });
    return placed;
  });
  rmSync(folder, { recursive: true });
  return { ...value, seconds };
}

const PRINT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

/** The built command from launch to exit, with every file written. `words` are its verb and flags. */
export async function byCommand<Result = PlacementResult>(
  scenario: PoolScenario,
  files?: Record<string, string>,
  words = ["optimize"],
): Promise<{ result: Result; seconds: number; megabytes: number }> {
  const { folder, file } = inFolder(scenario, files);
  const command = join(dirname(PACKAGE_FILE), "dist/bin/poolwright.js");
  const args = ["--import", PRINT_MEMORY, command, ...words, file, "--out", join(folder, "out")];
  const { value, seconds } = await timed(() => spawnSync(process.execPath, args, { encoding: "utf8" }));
  if (value.status !== 0) throw new Error(value.stderr);
  const result = JSON.parse(readFileSync(join(folder, "out/result.json"), "utf8"));
  rmSync(folder, { recursive: true });
  return { result, seconds, megabytes: Number(value.stderr.trim().split("\n").at(-1)) / 1024 };
}

export function greedyValue({ baselines }: PlacementResult): number | null | undefined {
  return baselines.find(({ name }) => name === "least-loaded greedy")?.value;
}

export function gain(design: number | null, greedy: number | null | undefined, atLeast?: number): Figure {
  const value = 100 * (1 - (design ?? Number.NaN) / (greedy ?? Number.POSITIVE_INFINITY));
  return { name: "less delay than greedy", value, unit: "%", atLeast };
}

/** How far one value lies above another. */
export function above(name: string, value?: number | null, other?: number | null, atMost?: number): Figure {
  return { name, value: 100 * ((value ?? Number.NaN) / (other ?? Number.NaN) - 1), unit: "%", atMost };
}
