import { assess } from "../optimizers/placement/assess.js";
import { Space } from "../optimizers/placement/space.js";
import { leastLoaded } from "../optimizers/placement/starts/baselines.js";
import { posePlacement } from "../scenarios/placement/problem.js";
import { serversOf } from "../scenarios/pool/model.js";
import type { PoolScenario } from "../scenarios/pool/schema.js";
import { type Benchmark, checkClose, type Figure, peakMegabytes } from "./harness.js";
import { above, gain, greedyValue, place, placeFromTables, type Shape, scenarioOf } from "./instances.js";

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
      const { result, seconds } = await place(scenarioOf(shape));
      if (result.status !== "optimal") throw new Error(`The status is ${result.status}.`);
      return [{ name: "time", value: seconds, unit: "s", atMost }];
    },
  };
}

function nearBest(shape: Shape): Benchmark {
  return {
    name: `Placement: ${shape.servers} servers and ${shape.jobs} jobs, against ten times the effort`,
    run: async () => {
      const { result, seconds } = await place(scenarioOf(shape));
      const longer = await place(scenarioOf({ ...shape, effort: 10 }), { seed: 2 });
      return [
        { name: "time", value: seconds, unit: "s", atMost: 10 },
        above("above the longer search", result.objective.value, longer.result.objective.value, 0.5),
        gain(result.objective.value, greedyValue(result)),
      ];
    },
  };
}

/** From a table on disk to the report, and then the design evaluated again with another seed. */
function atScale(shape: Shape, targets: { seconds?: number; gain?: number; megabytes?: number }): Benchmark {
  return {
    name: `Placement: ${shape.servers} servers and ${shape.jobs} jobs, from table to report`,
    run: async () => {
      const { result, scenario, seconds } = await placeFromTables(scenarioOf(shape));
      const megabytes = peakMegabytes();
      const [delay, greedy] = measureAgain(scenario);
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
        const { seconds } = await place(scenarioOf({ servers, jobs: 5 * servers, replicas: 3, load: 0.85 }));
        figures.push({ name: `${servers} servers`, value: seconds, unit: "s", atMost: 30 });
      }
      return figures;
    },
  },
  atScale({ servers: 200, jobs: 2000, replicas: 3, load: 0.85, zones: 5 }, { seconds: 20, gain: 10 }),
  atScale({ ...MANY, jobs: 25_000 }, {}),
  atScale({ ...MANY, jobs: 100_000 }, { seconds: 40, gain: 2.5, megabytes: 1500 }),
  {
    name: "Placement: 2,000 servers and 50,000 jobs whose replica counts are open",
    run: async () => {
      const scenario = scenarioOf({ ...MANY, servers: 2000, jobs: 50_000, zones: undefined });
      const optimize = { replicas: { min: 1 }, totalReplicas: 120_000 };
      const { seconds } = await place({ ...scenario, optimize });
      return [
        { name: "time", value: seconds, unit: "s" },
        { name: "peak memory", value: peakMegabytes(), unit: "MB", atMost: 1500 },
      ];
    },
  },
];
