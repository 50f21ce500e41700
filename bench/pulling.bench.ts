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

export const benchmarks: Benchmark[] = [
  { name: "pulling: T and B for 2 to 100,000 servers", run: accuracy },
  tuning(100, 0.1),
  tuning(100_000, 2),
];
