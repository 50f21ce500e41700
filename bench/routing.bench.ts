import { evaluate } from "../scenarios/run.js";
import type { Benchmark, Figure } from "./harness.js";
import { above, byCommand, gain, greedyValue, place, type Shape, scenarioOf } from "./instances.js";

const SPLITS: readonly Shape[] = [
  { servers: 10, jobs: 40, replicas: 2, load: 0.85 },
  { servers: 12, jobs: 60, replicas: 3, load: 0.8, zones: 3, writes: true },
  { servers: 20, jobs: 100, replicas: 2, load: 0.9, workers: 4 },
  { servers: 30, jobs: 600, replicas: 3, load: 0.85, zones: 3, workers: 4, writes: true },
];

function nearBest(policy: "random" | "primary", objective: "mean-response-time" | "percentile"): Benchmark {
  return {
    name: `Routing: ${policy}, ${objective}, 10 to 30 servers and 40 to 600 jobs, against ten times the effort`,
    run: async () => {
      const figures: Figure[] = [];
      for (const shape of SPLITS) {
        const scenario = scenarioOf({ ...shape, policy });
        const at = (effort: number, seed: number): ReturnType<typeof place> =>
          place({ ...scenario, optimize: { ...scenario.optimize, objective, effort } }, { seed });
        const [{ result, seconds }, longer] = [await at(1, 1), await at(10, 2)];
        const size = `${shape.servers} x ${shape.jobs}`;
        figures.push(
          { name: `${size}, time`, value: seconds, unit: "s", atMost: 5 },
          above(`${size}, above the longer search`, result.objective.value, longer.result.objective.value, 0.5),
        );
      }
      return figures;
    },
  };
}

function primaries(servers: number, jobs: number, targets: { seconds: number; megabytes: number }): Benchmark {
  return {
    name: `Routing: primary, ${servers} unequal servers and ${jobs} jobs with writes, from table to report`,
    run: async () => {
      const shape = { servers, jobs, replicas: 3, load: 0.8, zones: 5, workers: 4, writes: true };
      const { result, seconds, megabytes } = await byCommand(scenarioOf({ ...shape, policy: "primary" }));
      return [
        { name: "time", value: seconds, unit: "s", atMost: targets.seconds },
        { name: "peak memory", value: megabytes, unit: "MB", atMost: targets.megabytes },
        above("above the proven bound", result.objective.value, result.objective.bound, 0.1),
        gain(result.objective.value, greedyValue(result)),
      ];
    },
  };
}

/** The true delay is from a fresh and more precise simulation. */
function shortestQueue(shape: Shape, targets: { seconds: number; gain?: number }): Benchmark {
  return {
    name: `Routing: join-shortest-queue, ${shape.servers} servers and ${shape.jobs} jobs`,
    run: async () => {
      const { result, scenario, seconds } = await place(scenarioOf({ ...shape, policy: "join-shortest-queue" }));
      const again = await evaluate({ ...scenario, precision: 0.002 }, { seed: 7, curves: false });
      const error = Math.abs(above("", result.objective.value, again.meanResponseTime).value);
      return [
        { name: "time", value: seconds, unit: "s", atMost: targets.seconds },
        { name: "true mean response time", value: again.meanResponseTime ?? Number.NaN, unit: "" },
        { name: "error of the reported figure", value: error, unit: "%", atMost: 2 },
        gain(again.meanResponseTime, greedyValue(result), targets.gain),
      ];
    },
  };
}

export const benchmarks: Benchmark[] = [
  nearBest("random", "mean-response-time"),
  nearBest("primary", "mean-response-time"),
  nearBest("random", "percentile"),
  primaries(1000, 100_000, { seconds: 10, megabytes: 700 }),
  primaries(5000, 500_000, { seconds: 60, megabytes: 3000 }),
  shortestQueue({ servers: 10, jobs: 40, replicas: 2, load: 0.85 }, { seconds: 20 }),
  shortestQueue({ servers: 12, jobs: 53, replicas: 2, load: 0.8, zones: 3 }, { seconds: 20 }),
  shortestQueue({ servers: 200, jobs: 2000, replicas: 3, load: 0.85, zones: 5 }, { seconds: 40, gain: 3 }),
];
