import { largest, range, sum } from "../../../src/numeric/arrays.js";
import { FlowNetwork } from "../../../src/numeric/max-flow.js";
import type { Split } from "../problem.js";

/** One profile's traffic, where a request may use any server of its option. */
export interface SplitPool {
  readonly rates: readonly number[];
  readonly jobs: readonly Split[];
}

/** Servers that no weights can relieve: the jobs' bounds force this load on them. */
export interface ForcedBottleneck {
  readonly load: number;
  readonly servers: readonly number[];
  readonly jobs: readonly number[];
}

/**
 * The set of servers with the greatest forced load, which equals the least bottleneck load.
 * Minimum cuts find it (Dinkelbach's iteration), so it is exact where a solver only meets a tolerance.
 */
export function forcedBottleneck(problem: SplitPool): ForcedBottleneck {
  const busy = problem.jobs.filter(({ rate }) => rate > 0);
  const reached = busy.flatMap(({ options }) => options.flatMap(({ servers, max }) => (max > 0 ? servers : [])));
  let best = forcedOn(problem, new Set(reached));
  for (;;) {
    const next = forcedOn(problem, overloadedServers(problem, best.load * (1 + 1e-13)));
    if (!(next.load > best.load)) return best;
    best = next;
  }
}

function forcedOn({ rates, jobs }: SplitPool, servers: ReadonlySet<number>): ForcedBottleneck {
  const forced = jobs.map(({ rate, work, options }) => {
    const inside = options.map((option) => option.servers.every((k) => servers.has(k)));
    const least = sum(options.map(({ min }, o) => (inside[o] ? min : 0)));
    return rate * work * largest([least, 1 - sum(options.map(({ max }, o) => (inside[o] ? 0 : max)))]);
  });
  const members = [...servers].sort((a, b) => a - b);
  const load = sum(forced) / sum(members.map((k) => rates[k]));
  return { load, servers: members, jobs: range(jobs.length).filter((j) => forced[j] > 0) };
}

function overloadedServers({ rates, jobs }: SplitPool, load: number): Set<number> {
  const edgesOf = ({ options }: Split): number => 1 + sum(options.map(({ servers }) => 2 + servers.length));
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
