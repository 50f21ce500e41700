import { evaluate } from "../scenarios/run.js";
import { range, sum } from "../src/numeric/arrays.js";
import { Random } from "../src/numeric/random.js";
import { evaluatePool } from "../src/pools/evaluation/evaluate-pool.js";
import type { PoolMetrics, PoolOptions } from "../src/pools/evaluation/metrics.js";
import { type AnyPool, type Pool, scaleTraffic } from "../src/pools/pool.js";
import { findBottleneck } from "../src/pools/stability/bottleneck.js";
import { runs } from "../src/pools/structure/shapes.js";
import { fillGaps, maskOf, passUp } from "../src/pools/subsets/subset-passes.js";
import { type Benchmark, checkClose, type Figure, peakMegabytes, timed } from "./harness.js";

function atLoad(pool: Pool, load: number): Pool {
  return scaleTraffic(pool, load / findBottleneck(pool).load);
}

/** Unequal servers and traffic, on the server sets that `setOf` draws. */
function unequalPool(
  servers: number,
  classes: number,
  load: number,
  setOf: (first: number, random: Random) => number[],
): Pool {
  const random = new Random(1);
  const rates = range(servers).map(() => 1 + 2 * random.uniform());
  const rows = range(classes).map((i) => ({
    traffic: 0.1 + random.exponential(),
    servers: setOf(i % servers, random),
  }));
  return atLoad({ rates, classes: rows }, load);
}

function irregularPool(servers: number, classes: number, degree: number, load: number): Pool {
  return unequalPool(servers, classes, load, (first, random) => {
    const set = new Set([first]);
    while (set.size < degree) set.add(random.below(servers));
    return [...set];
  });
}

function irregularLine(servers: number, classes: number, load: number): Pool {
  return unequalPool(servers, classes, load, (first, random) =>
    range(Math.min(2 + random.below(10), servers - first)).map((k) => first + k),
  );
}

function uniformRing(servers: number, degree: number, load: number): Pool {
  const classes = runs(servers, degree, servers).map((set) => ({ traffic: load, servers: set }));
  return { rates: classes.map(() => 1), classes };
}

/** The servers must do the work that arrives, which no method here assumes. */
function checkWork({ rates, classes }: Pool, { servers }: PoolMetrics, tolerance?: number): void {
  const done = sum(servers.map(({ utilization }, k) => (utilization ?? 0) * rates[k]));
  checkClose("The work done", done, sum(classes.map(({ traffic }) => traffic)), tolerance);
}

async function exactly(pool: Pool, atMost?: number, options: PoolOptions = {}): Promise<Figure[]> {
  const { value, seconds } = await timed(() => evaluatePool(pool, options));
  if (!value.exact) throw new Error(`It was not exact: ${value.method}`);
  checkWork(pool, value);
  return [{ name: "time", value: seconds, unit: "s", atMost }];
}

/** The paper's Theorem 2: a pass over the server sets for each class, in typed arrays and sharing one Z. */
function classByClass(pool: Pool): number[] {
  const { rates, classes } = pool;
  const [gaps, up, weighted] = [0, 1, 2].map(() => new Float64Array(2 ** rates.length));
  fillGaps(pool, gaps);
  passUp(rates, gaps, up);
  return classes.map(({ traffic, servers }) => {
    const own = maskOf(servers);
    for (let set = 1; set < up.length; set++) {
      let total = (set & own) === own ? traffic * up[set] : 0;
      for (let rest = set; rest !== 0; rest &= rest - 1) {
        const bit = rest & -rest;
        total += rates[31 - Math.clz32(bit)] * weighted[set ^ bit];
      }
      weighted[set] = total / gaps[set];
    }
    return weighted[up.length - 1] / up[up.length - 1];
  });
}

async function sampled(pool: Pool, atMost: number): Promise<Figure[]> {
  const { value, seconds } = await timed(() => evaluatePool(pool));
  checkWork(pool, value, 0.01);
  const width = (100 * (value.halfWidth?.meanJobs ?? Number.NaN)) / (value.meanJobs ?? 0);
  return [
    { name: "time", value: seconds, unit: "s", atMost },
    { name: "half-width of the mean delay", value: width, unit: "%", atMost: 0.5 },
  ];
}

/** Runs are kept short by a small budget, which makes honest intervals harder and not easier. */
function coverage(name: string, pool: AnyPool): Figure[] {
  const exact = evaluatePool(pool, { method: "exact" });
  const runs = range(100).map((seed) => evaluatePool(pool, { method: "sampled", seed, samplingBudget: 2e8 }));
  const covers = (row: PoolMetrics["classes"][number], truth: number | null): number =>
    Number(Math.abs((row.meanResponseTime ?? 0) - (truth ?? 0)) <= (row.halfWidth?.meanResponseTime ?? 0));
  const overall = sum(runs.map((run) => covers(run, exact.meanResponseTime)));
  const byJob = sum(runs.flatMap((run) => run.classes.map((row, i) => covers(row, exact.classes[i].meanResponseTime))));
  return [
    { name: `${name}, overall`, value: overall, unit: "of 100", atLeast: 90 },
    { name: `${name}, mean over jobs`, value: byJob / exact.classes.length, unit: "of 100", atLeast: 90 },
  ];
}

export const benchmarks: Benchmark[] = [
  {
    name: "24 unequal servers and 240 classes, every class's mean",
    run: async () => [
      ...(await exactly(irregularPool(24, 240, 3, 0.9), 3)),
      { name: "memory", value: peakMegabytes(), unit: "MB", atMost: 600 },
    ],
  },
  {
    name: "26 unequal servers and 260 classes",
    run: async () => [
      ...(await exactly(irregularPool(26, 260, 3, 0.9))),
      { name: "memory", value: peakMegabytes(), unit: "MB" },
    ],
  },
  {
    name: "18 servers and 180 classes, against the paper's class-by-class recursion",
    run: async () => {
      const pool = irregularPool(18, 180, 3, 0.9);
      const paper = await timed(() => classByClass(pool));
      evaluatePool(pool);
      const ours = await timed(() => evaluatePool(pool));
      for (const [i, jobs] of paper.value.entries()) checkClose(`Class ${i}`, ours.value.classes[i].meanJobs, jobs);
      return [
        { name: "two passes", value: ours.seconds, unit: "s" },
        { name: "class by class", value: paper.seconds, unit: "s" },
        { name: "speed-up", value: paper.seconds / ours.seconds, unit: "times", atLeast: 30 },
      ];
    },
  },
  {
    name: "Exact p50 and p99 of 160 classes on 16 servers at load 0.99",
    run: () => exactly(irregularPool(16, 160, 3, 0.99), 5, { policy: "cancel-on-complete", percentiles: [50, 99] }),
  },
  {
    name: "Random assignment on 1,000,000 servers",
    run: async () => {
      const scenario = { model: "pool", servers: 1e6, load: 0.9, topology: { shape: "random", degree: 2 } } as const;
      const { value, seconds } = await timed(() => evaluate(scenario, { curves: false }));
      const loads = range(1e6).map((busy) => (0.9 * busy) / (1e6 - 1));
      checkClose("The mean job count", value.meanJobs, sum(loads.map((load) => load / (1 - load))));
      return [{ name: "time", value: seconds, unit: "s", atMost: 1 }];
    },
  },
  {
    name: "A uniform ring and line of 10,000 servers",
    run: async () => {
      const ring = uniformRing(10_000, 3, 0.9);
      const line = { ...ring, classes: ring.classes.slice(0, -2) };
      const [[first], [second]] = [await exactly(ring, 2), await exactly(line, 2)];
      // A ring's job count is proportional to its size, but for a term that fades exponentially.
      checkClose("The ring's job count", evaluatePool(ring).meanJobs, 10 * 1450.286, 1e-6);
      return [
        { ...first, name: "ring" },
        { ...second, name: "line, with every class" },
      ];
    },
  },
  { name: "An arbitrary line of 300 servers and 900 classes", run: () => exactly(irregularLine(300, 900, 0.9), 2) },
  {
    name: "Sampling 1,000 servers and 10,000 classes at load 0.9",
    run: () => sampled(irregularPool(1000, 10_000, 3, 0.9), 5),
  },
  {
    name: "Sampling 1,000 servers and 100,000 classes at load 0.85",
    run: () => sampled(irregularPool(1000, 100_000, 3, 0.85), 5),
  },
  {
    name: "Coverage of the sampler's 95% intervals",
    run: () =>
      [0.9, 0.99].flatMap((load) => [
        ...coverage(`ring of 200 at load ${load}`, uniformRing(200, 3, load)),
        ...coverage(`irregular pool of 18 at load ${load}`, irregularPool(18, 60, 2, load)),
        ...coverage(`irregular line of 150 at load ${load}`, irregularLine(150, 400, load)),
      ]),
  },
];
