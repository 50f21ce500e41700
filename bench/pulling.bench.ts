import { evaluate, evaluatePulling, optimize, pullingByPaperFormulas, type Strategy } from "../index.js";
import { type Benchmark, checkClose, type Figure, timed } from "./harness.js";

const SLOW_RATES = [0.001, 0.01, 0.1, 0.35, 0.6, 0.9, 0.99, 0.999];

/** Fourier inversion stands in for the paper's sums where those are too slow. A table one digit off takes that path. */
function reference(servers: number, slow: number): { throughput: number | null; balance: number | null } {
  if (servers <= 1000) return pullingByPaperFormulas(servers, { kind: "bimodal", slow, fast: 1 });
  return evaluatePulling({ servers, strategy: { kind: "table", from: -2, rates: [1, 1 - 1e-15, slow] } });
}

async function accuracy(): Promise<Figure[]> {
  let worst = 0;
  for (const servers of [2, 3, 10, 100, 1000, 10_000, 100_000]) {
    for (const slow of SLOW_RATES) {
      const found = evaluatePulling({ servers, strategy: { kind: "bimodal", slow, fast: 1 } });
      const expected = reference(servers, slow);
      for (const key of ["throughput", "balance"] as const) {
        worst = Math.max(worst, Math.abs(Number(found[key]) / Number(expected[key]) - 1));
      }
    }
  }
  const strategy: Strategy = { kind: "proportional", rate: 2 };
  const own = await timed(() => evaluatePulling({ servers: 1000, strategy }));
  const paper = await timed(() => pullingByPaperFormulas(1000, strategy));
  checkClose("T of the proportional strategy", own.value.throughput, paper.value.throughput);
  return [
    { name: "worst relative error of T and B", value: worst, unit: "", atMost: 1e-9 },
    { name: "proportional, 1,000 servers", value: own.seconds, unit: "s" },
    { name: "the same by the paper's sums", value: paper.seconds, unit: "s" },
  ];
}

function tuning(servers: number, atMost: number): Benchmark {
  return {
    name: `pulling: tune the slow rate for ${servers} servers`,
    async run() {
      // The first call of all loads the code and compiles the schema, which is no part of the search.
      const loading = await timed(() =>
        evaluate({ model: "pulling", servers: 2, strategy: { kind: "window", size: 1 } }, { curves: false }),
      );
      const { value, seconds } = await timed(() =>
        optimize({ model: "pulling", servers, strategy: { kind: "bimodal" } }, { curves: false }),
      );
      const ratioAt = (slow: number): number =>
        evaluatePulling({ servers, strategy: { kind: "bimodal", slow, fast: 1 } }).ratio ?? 0;
      const grid = await timed(() => Math.max(...Array.from({ length: 9999 }, (_, i) => ratioAt((i + 1) / 10_000))));
      checkClose("the best T²/B", value.objective.value, grid.value, 1e-7);
      return [
        { name: "search, with baselines", value: seconds, unit: "s", atMost },
        { name: "loading, once a process", value: loading.seconds, unit: "s" },
        { name: "a grid of 10,000 rates", value: grid.seconds, unit: "s" },
      ];
    },
  };
}

function spreadSpeeds(servers: number): number[] {
  return Array.from({ length: servers }, (_, k) => 1 + k / (2 * servers));
}

/** Buzen's recursion gives a window's T in O(K² size). */
function windowThroughput(speeds: readonly number[], size: number): number {
  const sums = new Float64Array(speeds.length * size + 1);
  sums[0] = 1;
  for (const speed of speeds) {
    for (let n = 1; n < sums.length; n++) sums[n] += sums[n - 1] / speed;
    const scale = sums[sums.length - 1];
    for (let n = 0; n < sums.length; n++) sums[n] /= scale;
  }
  return speeds.length * sums[sums.length - 2];
}

async function unequalSpeeds(): Promise<Figure[]> {
  const seconds = async (speeds: number[], strategy: Strategy): Promise<number> =>
    (await timed(() => evaluatePulling({ servers: speeds.length, speeds, strategy }))).seconds;
  const speeds = spreadSpeeds(300);
  const { throughput } = evaluatePulling({ servers: 300, speeds, strategy: { kind: "window", rate: 1, size: 2 } });
  const error = Math.abs(Number(throughput) / windowThroughput(speeds, 2) - 1);
  const bimodal = (slow: number): Strategy => ({ kind: "bimodal", slow, fast: 1 });
  const straggler = Array.from({ length: 100_000 }, (_, k) => (k === 0 ? 0.5 : 1));
  const servers = spreadSpeeds(1000).map((rate, k) => ({ name: `w${k}`, rate }));
  const tuned = await timed(() =>
    optimize({ model: "pulling", servers, strategy: { kind: "bimodal" } }, { curves: false }),
  );
  const { value, bound } = tuned.value.objective;
  return [
    { name: "relative error of a window's T, 300 distinct speeds", value: error, unit: "", atMost: 1e-9 },
    { name: "1,000 distinct speeds", value: await seconds(spreadSpeeds(1000), bimodal(0.35)), unit: "s", atMost: 0.1 },
    { name: "20,000 distinct speeds", value: await seconds(spreadSpeeds(20_000), bimodal(0.35)), unit: "s", atMost: 2 },
    {
      name: "100,000 servers of two speeds, 1e-9 under the ceiling",
      value: await seconds(straggler, bimodal(0.5 - 5e-10)),
      unit: "s",
      atMost: 0.1,
    },
    {
      name: "tune the slow rate for 1,000 distinct speeds, with baselines",
      value: tuned.seconds,
      unit: "s",
      atMost: 5,
    },
    { name: "its gap to the proven bound", value: 100 * (Number(bound) / Number(value) - 1), unit: "%", atMost: 10 },
  ];
}

export const benchmarks: Benchmark[] = [
  { name: "pulling: T and B for 2 to 100,000 servers", run: accuracy },
  tuning(100, 0.1),
  tuning(100_000, 2),
  { name: "pulling: servers of unequal speeds", run: unequalSpeeds },
];
