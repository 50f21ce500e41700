import { alphaCoefficients, evaluatePool, type Pool } from "../index.js";
import { range, sum } from "../src/numeric/arrays.js";
import { Random } from "../src/numeric/random.js";
import { regularEdges } from "../src/pools/structure/shapes.js";
import { type Benchmark, checkClose, timed } from "./harness.js";

function weightedGraph(rates: number[], neighbours: number, load: number): Pool {
  const random = new Random(1);
  const edges = regularEdges(rates.length, neighbours, random);
  const weights = edges.map(() => 0.5 + random.uniform());
  const scale = (load * sum(rates)) / sum(weights);
  return { rates, classes: edges.map((servers, e) => ({ servers, traffic: weights[e] * scale })) };
}

export const benchmarks: Benchmark[] = [
  {
    name: "light traffic: α up to q = 100 on 16 unequal servers",
    async run() {
      const pool = weightedGraph(
        range(16).map((k) => 1 + k / 15),
        8,
        0.5,
      );
      const { value: alpha, seconds } = await timed(() => alphaCoefficients(pool, 100));
      const series = sum(alpha.map((value, q) => value * (0.5 * 16) ** q));
      checkClose("the chance of an empty pool", evaluatePool(pool).emptyProbability, 1 / series);
      return [{ name: "time", value: seconds, unit: "s", atMost: 1 }];
    },
  },
  {
    name: "light traffic: α_2 on 1,000 equal servers and 10,000 edges",
    async run() {
      const pool = weightedGraph(
        range(1000).map(() => 1),
        20,
        0.5,
      );
      const { value: alpha, seconds } = await timed(() => alphaCoefficients(pool, 2));
      const byPairs = await timed(() => {
        let total = 0;
        for (const {
          traffic,
          servers: [a, b],
        } of pool.classes) {
          let onward = 0;
          for (const { traffic: next, servers } of pool.classes) {
            onward +=
              next / (4 - Number(a === servers[0] || a === servers[1]) - Number(b === servers[0] || b === servers[1]));
          }
          total += (traffic * onward) / 2;
        }
        return total / 500 ** 2;
      });
      checkClose("α_2", alpha[2], byPairs.value);
      return [
        { name: "time", value: seconds, unit: "s", atMost: 0.1 },
        { name: "the paper's sum over pairs of edges", value: byPairs.seconds, unit: "s" },
      ];
    },
  },
];
