// The model against a real load balancer.
import { evaluate, optimize, type PoolScenario } from "../index.js";
import { range, sum } from "../src/numeric/arrays.js";
import { findHaproxy, withRig } from "./haproxy/rig.js";
import { drive } from "./haproxy/traffic.js";
import type { Benchmark, Figure } from "./harness.js";

const [SERVERS, WORKERS, SERVICE_SECONDS] = [16, 4, 0.08];
const NAMES = range(SERVERS).map((k) => `web-${k + 1}`);
const POOL: PoolScenario = {
  model: "pool",
  timeUnit: "s",
  servers: [{ name: "web", count: SERVERS, workers: WORKERS }],
};

/** As after the fleet has doubled: the busy jobs are all on the old half, which is at 80% while the new is at 30%. */
const POOR: PoolScenario = {
  ...POOL,
  policy: "random",
  load: 0.55,
  jobs: range(2 * SERVERS).map((j) => {
    const [half, isOld] = [SERVERS / 2, j < SERVERS];
    const servers = [j, j + 1 + (Math.floor(j / half) % 2)].map((k) => NAMES[(k % half) + (isOld ? 0 : half)]);
    return { name: `job-${j + 1}`, rate: isOld ? 8 : 3, work: SERVICE_SECONDS, servers };
  }),
};

async function optimized(): Promise<PoolScenario> {
  const { design } = await optimize({ ...POOR, optimize: { search: "placement", replicas: 2 } }, { curves: false });
  if (!design || !("placement" in design)) throw new Error("The search gave no placement.");
  return { ...POOR, jobs: POOR.jobs?.map((job, j) => ({ ...job, servers: [...design.placement[j].servers] })) };
}

/** `leastconn` counts each backend's connections apart, so it is shortest queue only where there is one backend. */
const ONE_BACKEND: PoolScenario = {
  ...POOL,
  policy: "join-shortest-queue",
  load: 0.85,
  jobs: [{ name: "all", rate: 1, work: SERVICE_SECONDS, servers: NAMES }],
};

async function measure(scenario: PoolScenario, balance: string, seconds: number): Promise<Figure[]> {
  const haproxy = findHaproxy();
  if (!haproxy) {
    console.log("  Skipped: haproxy is not installed. On Debian, run apt-get install haproxy.");
    return [];
  }
  const predicted = await evaluate(scenario, { curves: false });
  const jobs = (scenario.jobs ?? []).map(({ name, servers = [] }) => ({ name, servers }));
  const plan = { servers: NAMES, workers: WORKERS, meanServiceMs: 1000 * SERVICE_SECONDS, balance, jobs };
  const times = (await withRig(haproxy, plan, (port) => drive(port, predicted.jobs, seconds))).sort((a, b) => a - b);
  const [mean, predictedMean] = [sum(times) / times.length, 1000 * (predicted.meanResponseTime ?? Number.NaN)];
  return [
    { name: "requests", value: times.length, unit: `in ${seconds} s` },
    { name: "mean, predicted", value: predictedMean, unit: "ms" },
    { name: "mean, measured", value: mean, unit: "ms" },
    { name: "error of the mean", value: 100 * Math.abs(predictedMean / mean - 1), unit: "%", atMost: 10 },
    { name: "p99, predicted", value: 1000 * (predicted.percentiles?.[99] ?? Number.NaN), unit: "ms" },
    { name: "p99, measured", value: times[Math.floor(0.99 * times.length)], unit: "ms" },
  ];
}

export const benchmarks: Benchmark[] = [
  // Busy servers vary slowly, so this takes the longest run.
  { name: "HAProxy, even split, a poor placement", run: () => measure(POOR, "random(1)", 120) },
  {
    name: "HAProxy, even split, the optimized placement",
    run: async () => measure(await optimized(), "random(1)", 40),
  },
  { name: "HAProxy, least connections, one backend", run: () => measure(ONE_BACKEND, "leastconn", 30) },
];
