// The least bottleneck load of one list of shares in several profiles, or under a split over several servers.
import { range, smallest, sum } from "../../../src/numeric/arrays.js";
import { traitsOf } from "../../../src/policies/index.js";
import type { LinearProgram, Row } from "../../linear-program.js";
import { type WeightsProblem, writeTraffic } from "../problem.js";
import { ShareSpace } from "../space.js";
import type { ForcedBottleneck } from "./minimum-cut.js";

/** The servers whose load is held down, by profile. Where requests choose among servers, a profile lists all. */
export type Watched = ReadonlyMap<number, readonly number[]>;

export interface Proof extends ForcedBottleneck {
  readonly profiles: readonly number[];
}

/**
 * Column 0 is the greatest utilization in units of `unit`, and the shares follow. The first rows are those of the
 * watched servers, in order. Where requests choose, further columns route each option's traffic to its servers.
 */
export function jointProgram(problem: WeightsProblem, watched: Watched, unit: number): LinearProgram {
  const { rates, jobs, demands } = problem;
  const { share } = traitsOf(problem.policy);
  const options = jobs.flatMap((job, j) => job.options.map((option) => ({ ...option, j })));
  const [loads, rows]: Row[][] = [[], []];
  let count = 1;
  for (const { options: own } of jobs) {
    const columns = own.map(() => count++);
    rows.push({ columns, values: own.map(() => 1), min: 1, max: 1 });
    for (const [o, { min, max }] of own.entries()) {
      if (min > 0) rows.push({ columns: [columns[o]], values: [1], min });
      if (max < 1) rows.push({ columns: [columns[o]], values: [1], max });
    }
  }
  for (const [p, servers] of watched) {
    const written = writeTraffic(problem, demands[p]);
    const onServer = new Map(
      servers.map((k) => [k, { columns: [0], values: [1], min: written[k] / (rates[k] * unit) }]),
    );
    for (const [e, { servers: set, max, j }] of options.entries()) {
      const traffic = demands[p].reads[j] * jobs[j].work;
      if (traffic === 0 || max === 0) continue;
      const columns = set.map(() => (share ? 1 + e : count++));
      if (!share) rows.push({ columns: [1 + e, ...columns], values: [-1, ...set.map(() => 1)], min: 0 });
      for (const [slot, k] of set.entries()) {
        const [row, part] = [onServer.get(k), share?.(slot, set.length) ?? 1];
        if (!row || part === 0) continue;
        row.columns.push(columns[slot]);
        row.values.push(-(part * traffic) / (rates[k] * unit));
      }
    }
    for (const row of onServer.values()) loads.push(row);
  }
  return { cost: range(count).map((column) => Number(column === 0)), rows: [...loads, ...rows] };
}

/** The dual of a program whose columns are 0 or more, and whose rows have one side or are equations. */
export function dualOf({ cost, rows }: LinearProgram): LinearProgram {
  const transposed = cost.map((max) => ({ columns: [] as number[], values: [] as number[], max }));
  for (const [r, { columns, values }] of rows.entries()) {
    for (const [i, column] of columns.entries()) {
      transposed[column].columns.push(r);
      transposed[column].values.push(values[i]);
    }
  }
  return {
    cost: rows.map(({ min, max }) => -(min ?? max ?? 0)),
    lower: rows.map(({ max }) => (max === undefined ? 0 : Number.NEGATIVE_INFINITY)),
    upper: rows.map(({ min }) => (min === undefined ? 0 : Number.POSITIVE_INFINITY)),
    rows: transposed,
  };
}

/**
 * Any `prices` on the watched servers prove a bound: the greatest utilization is at least their weighted mean, and
 * that is least when each job fills its cheapest options. So a solver only suggests the prices, and is not believed.
 */
export function provenBy(problem: WeightsProblem, watched: Watched, prices: readonly number[]): Proof {
  const { rates, jobs, demands } = problem;
  const { share } = traitsOf(problem.policy);
  const space = new ShareSpace(jobs);
  const [costs, paid] = [new Float64Array(space.jobOf.length), new Float64Array(jobs.length)];
  const [servers, profiles] = [new Set<number>(), new Set<number>()];
  let [row, total] = [0, 0];
  for (const [p, listed] of watched) {
    const { reads, writes } = demands[p];
    const perWork = new Float64Array(rates.length);
    for (const k of listed) {
      const price = prices[row++];
      if (!(price > 1e-12)) continue;
      [perWork[k], total] = [price / rates[k], total + price];
      servers.add(k);
      profiles.add(p);
    }
    for (const [j, { work, writeWork, options, copies }] of jobs.entries()) {
      paid[j] += writes[j] * writeWork * sum(copies.map((k) => perWork[k]));
      for (const [o, { servers: set }] of options.entries()) {
        const each = set.map((k, slot) => perWork[k] * (share?.(slot, set.length) ?? 1));
        costs[space.starts[j] + o] += reads[j] * work * (share ? sum(each) : smallest(each));
      }
    }
  }
  for (const [e, part] of space.fractionsOf(space.cheapest(costs)).entries()) paid[space.jobOf[e]] += part * costs[e];
  const sorted = (set: Set<number>): number[] => [...set].sort((a, b) => a - b);
  return {
    load: sum(paid) / total,
    servers: sorted(servers),
    jobs: range(jobs.length).filter((j) => paid[j] > 0),
    profiles: sorted(profiles),
  };
}
