import {
  compare,
  evaluate,
  optimizeDesign,
  type AnyPoolScenario as PoolScenario,
  type AnyWeightsResult as WeightsResult,
} from "../index.js";
import { range, sum } from "../src/numeric/arrays.js";
import { Random } from "../src/numeric/random.js";
import { type Benchmark, checkClose, type Figure, timed } from "./harness.js";

const OPTIONS = { curves: false };

function completeGraph(count: number): PoolScenario {
  const servers = range(count).map((k) => ({ name: `s${k}`, rate: 1 + (2 * k) / (count - 1) }));
  const edges = range(count).flatMap((a) => range(a).map((b) => [`s${b}`, `s${a}`]));
  return { model: "pool", load: 0.8, servers, topology: { shape: "edges", edges } };
}

function randomGraph(count: number, edgeCount: number): PoolScenario {
  const random = new Random(1);
  const edges = new Map<number, string[]>();
  while (edges.size < edgeCount) {
    const [a, b] = [random.below(count), random.below(count)];
    if (a < b) edges.set(a * count + b, [`${a + 1}`, `${b + 1}`]);
  }
  return { model: "pool", load: 0.8, servers: count, topology: { shape: "edges", edges: [...edges.values()] } };
}

/** Each job may use any of three servers, and peaks at an hour of its own. */
function balancedFleet(count: number, jobCount: number, profileCount: number): PoolScenario {
  const random = new Random(1);
  const servers = range(count).map((k) => ({ name: `s${k}`, workers: [4, 8, 16][k % 3], rate: [3, 8, 24][k % 3] }));
  const jobs = range(jobCount).map((j) => {
    const chosen = new Set<number>();
    while (chosen.size < 3) chosen.add(random.below(count));
    return { name: `j${j}`, rate: 0.2 + random.uniform(), options: [...chosen].map((k) => [`s${k}`]) };
  });
  const phases = jobs.map(() => 3 * random.uniform());
  const profiles = range(profileCount).map((p) => {
    const swing = (j: number): number => 1 + Math.sin((2 * Math.PI * p) / profileCount + phases[j]) / 2;
    const rates = jobs.map(({ name, rate }, j) => [name, rate * swing(j) * (0.9 + 0.2 * random.uniform())]);
    return { name: `t${p}`, rates: Object.fromEntries(rates) };
  });
  return { model: "pool", policy: "random", load: 0.7, servers, jobs, ...(profileCount > 0 && { profiles }) };
}

function balancer(name: string, build: () => PoolScenario, atMost: number): Benchmark {
  return {
    name: `weights: ${name}`,
    async run() {
      const scenario = build();
      const { value, seconds } = await timed(() => optimizeDesign(scenario, OPTIONS));
      const { objective } = value.result as WeightsResult;
      const again = await evaluate(value.scenario as PoolScenario, OPTIONS);
      const measured = objective.name === "percentile" ? again.percentiles?.[99] : again.meanResponseTime;
      checkClose("the design's objective", measured ?? null, Number(objective.value));
      const gap = 1 - Number(objective.bound) / Number(objective.value);
      return [
        { name: "time", value: seconds, unit: "s", atMost },
        { name: "relative gap to the proven bound", value: gap, unit: "", atMost: 1e-6 },
      ];
    },
  };
}

/** Times a whole `optimize`, with the evaluation of its design and baselines. */
async function search(
  scenario: PoolScenario,
  status: string,
  atMost: number,
): Promise<{ result: WeightsResult; figures: Figure[] }> {
  const { value, seconds } = await timed(() => optimizeDesign(scenario, OPTIONS));
  const result = value.result as WeightsResult;
  if (result.status !== status || !value.scenario)
    throw new Error(`The search ended ${result.status}: ${result.reason}`);
  const again = await timed(() => evaluate(value.scenario as PoolScenario, OPTIONS));
  checkClose("the design's delay", again.value.meanResponseTime, Number(result.evaluation?.meanResponseTime));
  const gain = 100 * (1 - Number(result.objective.value) / Number(result.baselines[0].value));
  const figures = [
    { name: "time", value: seconds, unit: "s", atMost },
    { name: "evaluating the design again, on its own", value: again.seconds, unit: "s" },
    { name: "relative gap or residual", value: Number(result.residual), unit: "", atMost: 1e-8 },
    { name: "gain over equal weights", value: gain, unit: "%", atLeast: 0 },
  ];
  return { result, figures };
}

function complete(count: number, atMost: number, alpha: boolean): Benchmark {
  const scenario: PoolScenario = {
    ...completeGraph(count),
    ...(alpha && { optimize: { objective: "alpha", order: 4 } }),
  };
  return {
    name: `weights: ${alpha ? "α_4" : "mean delay"} on the complete graph of ${count} unequal servers`,
    run: async () => (await search(scenario, alpha ? "optimal" : "locally-optimal", atMost)).figures,
  };
}

export const benchmarks: Benchmark[] = [
  complete(12, 2, false),
  complete(12, 2, true),
  complete(16, 15, false),
  complete(16, 15, true),
  balancer(
    "p99 under random routing, 200 servers and 5,000 jobs",
    () => ({ ...balancedFleet(200, 5000, 0), optimize: { objective: "percentile" } }),
    15,
  ),
  balancer(
    "mean delay under random routing, 20 servers, 100 jobs and 288 profiles",
    () => balancedFleet(20, 100, 288),
    15,
  ),
  {
    name: "weights: α_2 on 1,000 equal servers and 10,000 edges",
    async run() {
      const { result, figures } = await search(
        { ...randomGraph(1000, 10_000), optimize: { objective: "alpha" } },
        "optimal",
        5,
      );
      const weights = result.design?.weights ?? [];
      const degrees = new Float64Array(1001);
      for (const { servers, weight } of weights) for (const name of servers) degrees[Number(name)] += weight;
      const squares = sum([...degrees, ...weights.map(({ weight }) => weight)].map((share) => share ** 2));
      checkClose("α_2", result.objective.value, 1 / 8 + squares / 24);
      return figures;
    },
  },
  {
    name: "weights: sampled against exact gradients on 12 unequal servers",
    async run() {
      const exact = (await optimizeDesign(completeGraph(12), OPTIONS)).result;
      const { value, seconds } = await timed(() =>
        optimizeDesign({ ...completeGraph(12), method: "sampled" }, OPTIONS),
      );
      const { meanResponseTime } = await evaluate({ ...(value.scenario as PoolScenario), method: "exact" }, OPTIONS);
      const [best, equal] = [Number(exact.objective.value), Number(exact.baselines[0].value)];
      return [
        { name: "time", value: seconds, unit: "s" },
        {
          name: "part of the exact search's gain",
          value: (100 * (equal - Number(meanResponseTime))) / (equal - best),
          unit: "%",
        },
      ];
    },
  },
  {
    name: "weights: compare five topologies of 100 servers at 20 loads",
    async run() {
      const loads = range(20).map((i) => 0.0475 * (i + 1));
      const candidates: PoolScenario["candidates"] = [
        { name: "line", topology: { shape: "line", degree: 2 } },
        { name: "ring", topology: { shape: "ring", degree: 2 } },
        { name: "torus", topology: { shape: "torus", rows: 10, columns: 10 } },
        { name: "regular", topology: { shape: "regular", neighbours: 6 } },
        { name: "random", topology: { shape: "random", degree: 2 } },
      ];
      const { value, seconds } = await timed(() => compare({ model: "pool", servers: 100, loads, candidates }));
      const order = value.ranking[19].flat().join();
      if (order !== "random,regular,torus,ring,line") throw new Error(`At load 0.95 the ranking is ${order}`);
      const widths = value.candidates.flatMap(({ meanResponseTime, halfWidth }) =>
        (halfWidth?.meanResponseTime ?? []).map((width, i) => (100 * Number(width)) / Number(meanResponseTime[i])),
      );
      return [
        { name: "time", value: seconds, unit: "s", atMost: 15 },
        { name: "sampled points", value: widths.length, unit: "" },
        { name: "widest interval", value: Math.max(...widths), unit: "%" },
      ];
    },
  },
];
