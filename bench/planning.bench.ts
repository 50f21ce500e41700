import type { PoolScenario } from "../scenarios/pool/schema.js";
import { range, sum } from "../src/numeric/arrays.js";
import { Random } from "../src/numeric/random.js";
import type { Benchmark } from "./harness.js";
import { above, byCommand, gain, greedyValue, place, scenarioOf } from "./instances.js";

const PROFILES = 288;

/** Each job follows a daily wave of its own phase, with 10% of noise. By job, then by profile. */
function ratesOver({ jobs = [] }: PoolScenario): string[][] {
  const random = new Random(5);
  return jobs.map(({ rate }) => {
    const phase = 2.5 * random.uniform();
    return range(PROFILES).map((p) =>
      (rate * (1 + 0.6 * Math.sin((2 * Math.PI * p) / PROFILES + phase)) * (0.9 + 0.2 * random.uniform())).toPrecision(
        4,
      ),
    );
  });
}

const TIMES = range(PROFILES).map((p) => new Date(Date.UTC(2026, 0, 1, 0, 5 * p)).toISOString().replace(".000", ""));

const LAYOUTS: Record<string, (names: readonly string[], rates: readonly string[][]) => string[]> = {
  "a row a time": (names, rates) => [
    `time,${names}`,
    ...TIMES.map((time, p) => `${time},${rates.map((row) => row[p])}`),
  ],
  "a row a job": (names, rates) => [`name,${TIMES}`, ...names.map((name, j) => `${name},${rates[j]}`)],
  "the long form": (names, rates) => [
    "time,job,rate",
    ...TIMES.map((time, p) => names.map((name, j) => `${time},${name},${rates[j][p]}`).join("\n")),
  ],
};

function fleet(zones: number): Benchmark {
  return {
    name: `Planning: the cheapest fleet of three kinds${zones > 1 ? ` in ${zones} zones` : ""} for 5,000 jobs and a p99 target`,
    run: async () => {
      const { jobs = [] } = scenarioOf({ servers: 200, jobs: 5000, replicas: 3, load: 1, sizes: true });
      const scale = 1500 / sum(jobs.map(({ rate }) => rate));
      const kinds = [
        { name: "small", workers: 4, cost: 1, most: 300, storage: 120 },
        { name: "medium", workers: 8, cost: 1.9, most: 120, storage: 200 },
        { name: "large", workers: 16, rate: 20, cost: 4.1, most: 30, storage: 300 },
      ];
      const servers = kinds.flatMap(({ most, name, ...kind }) =>
        range(zones).map((z) => ({ ...kind, name: `${name}-z${z}`, zone: `z${z}`, count: { max: most / zones } })),
      );
      const { result, seconds } = await place({
        ...{ model: "pool", policy: "random", servers, target: { percentiles: { 99: 5.5 } } },
        jobs: jobs.map((job) => ({ ...job, rate: job.rate * scale })),
        optimize: { search: "servers", replicas: 3, ...(zones > 1 && { spread: "zone" }) },
      });
      if (!result.evaluation?.target?.met) throw new Error("The fleet misses its target.");
      return [
        { name: "time", value: seconds, unit: "s", atMost: 60 },
        { name: "servers", value: sum(result.design?.servers?.map(({ count }) => count) ?? []), unit: "" },
        above("above the proven bound on cost", result.objective.value, result.objective.bound, 2),
      ];
    },
  };
}

export const benchmarks: Benchmark[] = [
  ...Object.entries(LAYOUTS).map(
    ([layout, lines]): Benchmark => ({
      name: `Planning: 200 servers, 5,000 jobs and ${PROFILES} profiles, ${layout}, from tables to report`,
      run: async () => {
        const scenario = scenarioOf({ servers: 200, jobs: 5000, replicas: 3, load: 0.8, zones: 5, policy: "random" });
        const profiles = lines(scenario.jobs?.map(({ name }) => name) ?? [], ratesOver(scenario)).join("\n");
        const { result, seconds, megabytes } = await byCommand(scenario, { profiles });
        return [
          { name: "time", value: seconds, unit: "s", atMost: 30 },
          { name: "peak memory", value: megabytes, unit: "MB", atMost: 1000 },
          above("above the proven bound", result.objective.value, result.objective.bound),
          gain(result.objective.value, greedyValue(result)),
        ];
      },
    }),
  ),
  fleet(1),
  fleet(3),
  {
    name: "Planning: 58 layers of 256 experts on 32 devices of 9 slots",
    run: async () => {
      const random = new Random(58);
      const jobs = range(58).flatMap((layer) =>
        range(256).map((expert) => ({
          ...{ name: `${layer}/${expert}`, layer: `${layer}` },
          rate: Math.round(1000 * Math.exp((0.5 + layer / 100) * random.normal())),
        })),
      );
      const { result, seconds } = await place({
        ...{ model: "pool", policy: "random", load: 0.5, jobs },
        servers: [{ name: "device", count: 32, minCopies: 9, maxCopies: 9 }],
        optimize: { objective: "bottleneck-load", replicas: { min: 1 } },
      });
      const excess = (value?: number | null): number => 100 * ((value ?? Number.NaN) / 0.5 - 1);
      const greedy = excess(result.baselines.find(({ name }) => name === "EPLB greedy")?.value);
      return [
        { name: "time", value: seconds, unit: "s", atMost: 20 },
        { name: "busiest device above the mean", value: excess(result.objective.value), unit: "%" },
        { name: "the same after EPLB's greedy method", value: greedy, unit: "%" },
        { name: "ours over EPLB's", value: excess(result.objective.value) / greedy, unit: "", atMost: 0.25 },
      ];
    },
  },
];
