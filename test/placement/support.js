import { range } from "../../src/numeric/arrays.ts";

/** No charts, and no threads, which take longer to start than a small search takes. */
export const QUICK = { curves: false, threads: 0 };

export const setsOf = ({ design }) => design.placement.map(({ servers }) => servers);
export const todayOf = ({ jobs }) => jobs.map(({ servers = [] }) => servers);
export const baselineOf = ({ baselines }, name) => baselines.find((one) => one.name === name);

/** The new copies that lead from today's placement to another, and their size. */
export function copiedFor({ jobs }, placement) {
  const sizes = jobs.flatMap(({ servers = [], size = 1 }, j) =>
    placement[j].filter((name) => !servers.includes(name)).map(() => size),
  );
  return { moves: sizes.length, movedSize: sizes.reduce((a, b) => a + b, 0) };
}

/** A pool of mixed servers in three zones, with two copies of each of some unequal jobs. */
export function pool(servers, jobs, keys = {}, job = () => ({})) {
  return {
    model: "pool",
    load: 0.7,
    servers: range(servers).map((k) => ({ name: `s${k}`, rate: [1, 1, 2, 3][k % 4], zone: `z${k % 3}` })),
    jobs: range(jobs).map((j) => ({ name: `j${j}`, rate: (j + 5) ** -0.6, ...job(j) })),
    optimize: { replicas: 2, effort: 0.05, ...keys },
  };
}

export const onRing = (count) => (j) => ({ servers: [`s${j % count}`, `s${(j + 1) % count}`] });
