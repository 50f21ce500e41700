import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  loadScenario,
  optimize,
  optimizeDesign,
  type PlacementResult,
  type PoolScenario,
  renderReport,
} from "../index.js";
import { assess } from "../optimizers/placement/assess.js";
import { Space } from "../optimizers/placement/space.js";
import { leastLoaded } from "../optimizers/placement/starts/baselines.js";
import { posePlacement } from "../scenarios/placement/problem.js";
import { serversOf } from "../scenarios/pool/model.js";
import { range } from "../src/numeric/arrays.js";
import { Random } from "../src/numeric/random.js";
import { type Benchmark, checkClose, type Figure, peakMegabytes, timed } from "./harness.js";

interface Shape {
  readonly servers: number;
  readonly jobs: number;
  readonly replicas: number;
  readonly load: number;
  readonly rates?: readonly number[];
  readonly zones?: number;
  readonly effort?: number;
}

/** Job rates are within 10% of (rank + 10)^−0.6. */
function scenarioOf({ servers, jobs, replicas, load, rates = [1, 1, 2, 3], zones, effort }: Shape): PoolScenario {
  const random = new Random(servers, jobs);
  return {
    model: "pool",
    load,
    servers: range(servers).map((k) => ({
      name: `s${k}`,
      rate: rates[k % rates.length],
      zone: `z${k % (zones ?? 1)}`,
    })),
    jobs: random
      .shuffle(range(jobs))
      .map((rank) => ({ name: `j${rank}`, rate: (rank + 11) ** -0.6 * (0.9 + 0.2 * random.uniform()) })),
    optimize: { search: "placement", replicas, effort, ...(zones && { spread: "zone" }) },
  };
}

async function place(shape: Shape, seed = 1): Promise<{ result: PlacementResult; seconds: number }> {
  const { value, seconds } = await timed(() => optimize(scenarioOf(shape), { seed }));
  if (value.kind !== "placement" || !value.evaluation?.stable) throw new Error("There is no stable design.");
  return { result: value, seconds };
}

function gain(design: number | null, greedy: number | null | undefined, atLeast?: number): Figure {
  const value = 100 * (1 - (design ?? Number.NaN) / (greedy ?? Number.NaN));
  return { name: "less delay than greedy", value, unit: "%", atLeast };
}

/** The delays of a scenario's placement and of greedy, from fresh samples that are good to 0.1%. */
function measureAgain(design: PoolScenario): (number | null)[] {
  const { problem } = posePlacement(design, serversOf(design));
  return [problem.jobs.map(({ current }) => current), leastLoaded(new Space(problem))].map(
    (placement) => assess(problem, placement, { seed: 2, precision: 0.001 }).value,
  );
}

function proof(shape: Shape, atMost: number): Benchmark {
  return {
    name: `Placement: proof for ${shape.servers} ${shape.rates ? "equal" : "unequal"} servers and ${shape.jobs} jobs, effort ${shape.effort ?? 1}`,
    run: async () => {
      const { result, seconds } = await place(shape);
      if (result.status !== "optimal") throw new Error(`The status is ${result.status}.`);
      return [{ name: "time", value: seconds, unit: "s", atMost }];
    },
  };
}

function nearBest(shape: Shape): Benchmark {
  return {
    name: `Placement: ${shape.servers} servers and ${shape.jobs} jobs, against ten times the effort`,
    run: async () => {
      const { result, seconds } = await place(shape);
      const longer = await place({ ...shape, effort: 10 }, 2);
      const above = (result.objective.value ?? Number.NaN) / (longer.result.objective.value ?? Number.NaN) - 1;
      return [
        { name: "time", value: seconds, unit: "s", atMost: 10 },
        { name: "above the longer search", value: 100 * above, unit: "%", atMost: 0.5 },
        gain(result.objective.value, result.baselines.find(({ name }) => name === "least-loaded greedy")?.value),
      ];
    },
  };
}

/** From a table on disk to the report, and then the design evaluated again with another seed. */
function atScale(shape: Shape, targets: { seconds?: number; gain?: number; megabytes?: number }): Benchmark {
  return {
    name: `Placement: ${shape.servers} servers and ${shape.jobs} jobs, from table to report`,
    run: async () => {
      const folder = mkdtempSync(join(tmpdir(), "poolwright-"));
      const { jobs = [], ...keys } = scenarioOf(shape);
      writeFileSync(
        join(folder, "jobs.csv"),
        `name,rate\n${jobs.map(({ name, rate }) => `${name},${rate}\n`).join("")}`,
      );
      writeFileSync(join(folder, "pool.json"), JSON.stringify({ ...keys, jobs: "jobs.csv" }));
      const { value, seconds } = await timed(async () => {
        const outcome = await optimizeDesign(await loadScenario(join(folder, "pool.json")));
        await renderReport(outcome.result);
        return outcome;
      });
      const megabytes = peakMegabytes();
      rmSync(folder, { recursive: true });
      const result = value.result as PlacementResult;
      const [delay, greedy] = measureAgain(value.scenario as PoolScenario);
      checkClose("The delay of the design", delay, result.objective.value ?? Number.NaN, 0.01);
      return [
        { name: "time", value: seconds, unit: "s", atMost: targets.seconds },
        { name: "peak memory", value: megabytes, unit: "MB", atMost: targets.megabytes },
        { name: "mean response time", value: delay ?? Number.NaN, unit: "" },
        gain(delay, greedy, targets.gain),
      ];
    },
  };
}

const MANY = { servers: 1000, replicas: 3, load: 0.85, rates: [1], zones: 5 };

export const benchmarks: Benchmark[] = [
  proof({ servers: 5, jobs: 7, replicas: 2, load: 0.8 }, 5),
  proof({ servers: 4, jobs: 12, replicas: 2, load: 0.8, effort: 10 }, 60),
  proof({ servers: 5, jobs: 10, replicas: 2, load: 0.8, effort: 10 }, 60),
  proof({ servers: 8, jobs: 9, replicas: 2, load: 0.8, rates: [1], effort: 10 }, 60),
  nearBest({ servers: 10, jobs: 40, replicas: 2, load: 0.85 }),
  nearBest({ servers: 12, jobs: 60, replicas: 2, load: 0.85 }),
  {
    name: "Placement: 13 to 30 servers, five jobs a server",
    run: async () => {
      const figures: Figure[] = [];
      for (const servers of [13, 14, 15, 18, 20, 22, 24, 25, 26, 27, 30]) {
        const { seconds } = await place({ servers, jobs: 5 * servers, replicas: 3, load: 0.85 });
        figures.push({ name: `${servers} servers`, value: seconds, unit: "s", atMost: 30 });
      }
      return figures;
    },
  },
  atScale({ servers: 200, jobs: 2000, replicas: 3, load: 0.85, zones: 5 }, { seconds: 20, gain: 10 }),
  atScale({ ...MANY, jobs: 25_000 }, {}),
  atScale({ ...MANY, jobs: 100_000 }, { seconds: 40, gain: 2.5, megabytes: 1500 }),
];
