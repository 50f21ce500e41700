import { sumOverStates } from "../../polymatroids/state-passes.js";
import { countStates, MAX_POLYMATROID_STATES, tabulateRank } from "../../polymatroids/states.js";
import type { Pool } from "../pool.js";
import { pairCount } from "../structure/incidence.js";
import { allEqual, type Means, type Plan } from "./plan.js";

/**
 * Equal servers in a grid, with one class for each row and each column, and equal traffic within the two kinds.
 * Only the numbers of active rows and columns matter (Bonald, Comte, Shah and de Veciana, §3.4).
 */
export function planGrid(pool: Pool): Plan | undefined {
  const { rates, classes } = pool;
  if (!allEqual(rates) || pairCount(pool) !== 2 * rates.length) return undefined;
  const first = new Set(classes[0].servers);
  const isColumn = classes.map(({ servers }, i) => i > 0 && servers.some((k) => first.has(k)));
  const kinds = [false, true].map((column) => classes.filter((_, i) => isColumn[i] === column));
  const [rows, columns] = kinds.map((kind) => kind.length);
  if (rows * columns !== rates.length || !kinds.every((kind) => allEqual(kind.map((row) => row.traffic))))
    return undefined;
  // Every server must be the only one in its row and column.
  const [rowOf, columnOf] = kinds.map((kind) => {
    const position = new Int32Array(rates.length).fill(-1);
    for (const [i, { servers }] of kind.entries()) for (const k of servers) position[k] = i;
    return position;
  });
  if (rowOf.includes(-1) || columnOf.includes(-1)) return undefined;
  if (new Set(rowOf.map((row, k) => row * columns + columnOf[k])).size < rates.length) return undefined;

  const counts = [rows, columns];
  const run = (): Means => {
    const traffic = kinds.map((kind) => kind[0].traffic);
    const rank = tabulateRank(counts, ([a, b]) => rates[0] * (a * columns + b * rows - a * b));
    const [{ logEmptyProbability, responseTimes }] = sumOverStates({ counts, traffic, rank }, [1]);
    return {
      logEmpty: logEmptyProbability,
      delays: isColumn.map((column) => responseTimes[Number(column)]),
      utilization: rates.map((rate) => (traffic[0] / columns + traffic[1] / rows) / rate),
    };
  };
  const states = countStates(counts);
  const cost = states > MAX_POLYMATROID_STATES ? Number.POSITIVE_INFINITY : 150 * states;
  return { method: "recursion over the active rows and columns of a grid", means: { cost, run } };
}
