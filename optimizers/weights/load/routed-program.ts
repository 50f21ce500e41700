import { groupBy, range, sum } from "../../../src/numeric/arrays.js";
import { type Row, solveLinearProgram } from "../../linear-program.js";
import type { SplitPool } from "./minimum-cut.js";

/**
 * The shares with the least bottleneck load in one profile, from a linear program that routes each job's traffic to single servers
 * and minimizes the greatest utilization. Null if the solver gives up.
 */
export async function balancedShares(problem: SplitPool, timeLimit: number): Promise<number[] | null> {
  const { rates, jobs } = problem;
  const load = sum(jobs.map(({ rate, work }) => rate * work)) / sum(rates);
  const rows: Row[] = [];
  const onServer = rates.map(() => ({ columns: [0], values: [-1], max: 0 }));
  // Column 0 is the greatest utilization, in units of the mean load. Each other one is a flow to a server.
  const flows: { readonly options: readonly number[]; readonly unit: number }[] = [{ options: [], unit: 0 }];
  let count = 0;
  for (const { rate, work, options } of jobs) {
    const first = flows.length;
    const unit = 1 / new Set(options.flatMap(({ servers }) => servers)).size;
    const route = (k: number, through: readonly number[]): number => {
      onServer[k].columns.push(flows.length);
      onServer[k].values.push((unit * rate * work) / (rates[k] * load));
      return flows.push({ options: through, unit }) - 1;
    };
    const total = (columns: number[], min: number, max: number): number =>
      rows.push({ columns, values: columns.map(() => unit), min, max });
    const unbounded: [server: number, option: number][] = [];
    for (const { servers, min, max } of options) {
      const e = count++;
      if (min === 0 && max === 1) for (const k of servers) unbounded.push([k, e]);
      else
        total(
          servers.map((k) => route(k, [e])),
          min,
          max,
        );
    }
    // Unbounded options share one flow a server, which keeps the program small and its answer spread out.
    for (const [k, pairs] of groupBy(unbounded, ([server]) => server))
      route(
        k,
        pairs.map(([, e]) => e),
      );
    total(
      range(flows.length - first).map((i) => first + i),
      1,
      1,
    );
  }
  const program = { cost: flows.map((_, column) => (column === 0 ? 1 : 0)), rows: [...rows, ...onServer] };
  const { point } = await solveLinearProgram(program, { timeLimit });
  if (!point) return null;
  const shares = range(count).map(() => 0);
  for (const [column, { options, unit }] of flows.entries()) {
    for (const e of options) shares[e] += (unit * point[column]) / options.length;
  }
  return shares;
}
