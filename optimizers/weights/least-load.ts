import { groupBy, largest, range, sum } from "../../src/numeric/arrays.js";
import { FlowNetwork } from "../../src/numeric/max-flow.js";
import { type Row, solveLinearProgram } from "../linear-program.js";
import type { SplitJob, WeightsProblem } from "./problem.js";

type Problem = Pick<WeightsProblem, "rates" | "jobs">;

/** Servers that no weights can relieve: the jobs' bounds force this load on them. */
export interface ForcedBottleneck {
  readonly load: number;
  readonly servers: readonly number[];
  readonly jobs: readonly number[];
}

/**
 * The shares with the least bottleneck load, from a linear program that routes each job's traffic to single servers
 * and minimizes the greatest utilization. Null if the solver gives up.
 */
export async function balancedShares(problem: Problem, timeLimit: number): Promise<number[] | null> {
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

/**
 * The dual of that program: the set of servers with the greatest forced load, which equals the least bottleneck load.
 * Minimum cuts find it (Dinkelbach's iteration), so it is exact where the solver only meets a tolerance.
 */
export function forcedBottleneck(problem: Problem): ForcedBottleneck {
  const busy = problem.jobs.filter(({ rate }) => rate > 0);
  const reached = busy.flatMap(({ options }) => options.flatMap(({ servers, max }) => (max > 0 ? servers : [])));
  let best = forcedOn(problem, new Set(reached));
  for (;;) {
    const next = forcedOn(problem, overloadedServers(problem, best.load * (1 + 1e-13)));
    if (!(next.load > best.load)) return best;
    best = next;
  }
}

function forcedOn({ rates, jobs }: Problem, servers: ReadonlySet<number>): ForcedBottleneck {
  const forced = jobs.map(({ rate, work, options }) => {
    const inside = options.map((option) => option.servers.every((k) => servers.has(k)));
    const least = sum(options.map(({ min }, o) => (inside[o] ? min : 0)));
    return rate * work * largest([least, 1 - sum(options.map(({ max }, o) => (inside[o] ? 0 : max)))]);
  });
  const members = [...servers].sort((a, b) => a - b);
  const load = sum(forced) / sum(members.map((k) => rates[k]));
  return { load, servers: members, jobs: range(jobs.length).filter((j) => forced[j] > 0) };
}

function overloadedServers({ rates, jobs }: Problem, load: number): Set<number> {
  const edgesOf = ({ options }: SplitJob): number => 1 + sum(options.map(({ servers }) => 2 + servers.length));
  const [source, sink] = [rates.length, rates.length + 1];
  const nodes = sink + 1 + sum(jobs.map(({ options }) => 1 + options.length));
  const network = new FlowNetwork(nodes, rates.length + sum(jobs.map(edgesOf)));
  let last = sink;
  for (const { rate, work, options } of jobs) {
    const [job, traffic] = [++last, rate * work];
    network.addEdge(source, job, traffic * Math.max(0, 1 - sum(options.map(({ min }) => min))));
    for (const { servers, min, max } of options) {
      network.addEdge(source, ++last, traffic * min);
      network.addEdge(job, last, traffic * (max - min));
      for (const k of servers) network.addEdge(last, k, Number.POSITIVE_INFINITY);
    }
  }
  for (const [k, rate] of rates.entries()) network.addEdge(k, sink, load * rate);
  network.maximize(source, sink);
  return new Set(range(rates.length).filter((k) => network.onSourceSide(k)));
}
