// Waiting for the first free worker, on servers with several. Each worker is a server with its server's classes.
import { range, sum } from "../numeric/arrays.js";
import { logAdd } from "../numeric/special.js";
import { isRandomPool, type Pool } from "../pools/pool.js";
import { sumSubsets, sumSupersets } from "../pools/subsets/subset-passes.js";
import type { Delay, Figures, Request } from "./figures.js";
import { splitFigures } from "./split/figures.js";
import type { Standing } from "./standing.js";
import { readRate, type System } from "./system.js";

const MOST_STATES = 2e6;
const STEPS_A_STATE = 150;
const NOTHING = Number.NEGATIVE_INFINITY;

/** The servers of a pool in which every job may use the same workers, if these are alike. */
function oneQueue({ rates, classes }: Pool, workers: readonly number[]): Set<number> | undefined {
  const shared = new Set(classes[0].servers);
  const speeds = [...shared].map((k) => rates[k] / workers[k]);
  const same = (set: readonly number[]): boolean => set.length === shared.size && set.every((k) => shared.has(k));
  const alike = speeds.every((speed) => Math.abs(speed / speeds[0] - 1) <= 1e-12);
  return alike && classes.every(({ servers }) => same(servers)) ? shared : undefined;
}

export function isOneQueue({ pool, workers }: System): boolean {
  return !isRandomPool(pool) && oneQueue(pool, workers) !== undefined;
}

function usedServers({ classes }: Pool): number[] {
  return [...new Set(classes.flatMap(({ traffic, servers }) => (traffic > 0 ? servers : [])))];
}

/** The work for the exact means, which is infinite past the limit on states. */
export function idleWorkerCost({ pool, workers }: System): number {
  if (isRandomPool(pool)) return Number.POSITIVE_INFINITY;
  if (oneQueue(pool, workers)) return STEPS_A_STATE * (sum(workers) + pool.classes.length);
  const used = usedServers(pool);
  const states = used.reduce((count, k) => count * (workers[k] + 1), 1);
  return states > MOST_STATES ? Number.POSITIVE_INFINITY : states * used.length * STEPS_A_STATE;
}

/** Such a pool is one M/M/c queue, whose tails are known too. */
export function oneQueueFigures(system: System, bottleneck: Standing, request: Request): Figures | undefined {
  const { pool, workers } = system;
  if (isRandomPool(pool)) return undefined;
  const shared = oneQueue(pool, workers);
  if (!shared) return undefined;
  const rates = [sum([...shared].map((k) => pool.rates[k]))];
  const merged = { rates, classes: pool.classes.map(({ traffic }) => ({ traffic, servers: [0] })) };
  const queue = { ...system, pool: merged, workers: [sum([...shared].map((k) => workers[k]))] };
  const figures = splitFigures(queue, bottleneck, request);
  if (request.overallOnly) return figures;
  return { ...figures, servers: pool.rates.map((_, k) => (shared.has(k) ? figures.servers[0] : { utilization: 0 })) };
}

/** The exact means, by passes over how many workers are busy at each server. Undefined if those states are too many. */
export function idleWorkerFigures(system: System, bottleneck: Standing, request: Request): Figures | undefined {
  const { pool, workers } = system;
  if (isRandomPool(pool) || idleWorkerCost(system) > (request.exactBudget ?? 1.2e10)) return undefined;
  const used = usedServers(pool);
  const { waits, busy, logEmpty } = solve(pool, workers, used);

  const timeAt = (k: number): number => workers[k] / pool.rates[k];
  const rows = (request.overallOnly ? [] : system.rows).map(({ rate, work, parts }): Delay => {
    let [wait, service] = [0, 0];
    for (const { index, share } of parts.filter((part) => part.share > 0)) {
      const { servers } = pool.classes[index];
      wait += share * work * waits[index];
      service += servers.every((k) => timeAt(k) === timeAt(servers[0]))
        ? share * work * timeAt(servers[0])
        : Number.NaN;
    }
    const time = Number.isNaN(service) ? null : wait + service;
    return { meanJobs: rate === 0 ? 0 : time && rate * time, meanResponseTime: time, meanWaitingTime: wait };
  });
  const waiting = sum(pool.classes.map(({ traffic }, i) => traffic * waits[i]));
  const perRead = (jobs: number): number | null => (used.length > 0 ? jobs / readRate(system) : null);
  return {
    ...{ stable: true, exact: true, method: "passes over the counts of busy workers", bottleneck, doubts: [] },
    ...{ emptyProbability: Math.exp(logEmpty), logEmptyProbability: logEmpty, meanJobs: waiting + sum(busy) },
    ...{ meanResponseTime: perRead(waiting + sum(busy)), meanWaitingTime: perRead(waiting), rows },
    servers: request.overallOnly ? [] : workers.map((count, k) => ({ utilization: busy[k] / count })),
  };
}

/** The recursion of `exact/idle-sets.ts`, with its weights divided by the factorials of the counts, and in logarithms. */
function solve(
  { rates, classes }: Pool,
  workers: readonly number[],
  used: readonly number[],
): { waits: number[]; busy: Float64Array; logEmpty: number } {
  const states = used.reduce((count, k) => count * (workers[k] + 1), 1);
  const masks = classes.map(({ servers }) =>
    servers.every((k) => used.includes(k)) ? sum(servers.map((k) => 1 << used.indexOf(k))) : 0,
  );
  const confined = new Float64Array(2 ** used.length);
  for (const [i, { traffic }] of classes.entries()) confined[masks[i]] += traffic;
  sumSubsets(confined);
  const strides = used.map((_, i) => used.slice(0, i).reduce((stride, k) => stride * (workers[k] + 1), 1));
  const busyAt = (state: number, i: number): number => Math.floor(state / strides[i]) % (workers[used[i]] + 1);

  const [gaps, up, idle, down] = range(4).map(() => new Float64Array(states));
  const full = new Int32Array(states);
  for (let state = 1; state < states; state++) {
    let [speed, below] = [0, NOTHING];
    for (const [i, k] of used.entries()) {
      const count = busyAt(state, i);
      speed += (count * rates[k]) / workers[k];
      if (count === workers[k]) full[state] |= 1 << i;
      if (count > 0) below = logAdd(below, up[state - strides[i]]);
    }
    gaps[state] = Math.log(speed - confined[full[state]]);
    up[state] = below - gaps[state];
  }
  let total = NOTHING;
  for (let state = states - 1; state >= 0; state--) {
    let [idler, above] = [NOTHING, NOTHING];
    for (let i = 0; i < used.length; i++) {
      if (full[state] & (1 << i)) continue;
      idler = logAdd(idler, idle[state + strides[i]]);
      above = logAdd(above, down[state + strides[i]]);
    }
    if (state < states - 1) idle[state] = idler - Math.log(confined[confined.length - 1] - confined[full[state]]);
    down[state] = logAdd(idle[state], above) - gaps[state];
    total = logAdd(total, idle[state] + up[state]);
  }
  const [times, busy] = [new Float64Array(confined.length), new Float64Array(rates.length)];
  for (let state = 1; state < states; state++) {
    times[full[state]] += Math.exp(down[state] + up[state] - total);
    const weight = Math.exp(idle[state] + up[state] - total);
    for (const [i, k] of used.entries()) busy[k] += weight * busyAt(state, i);
  }
  sumSupersets(times);
  return { waits: masks.map((mask) => (mask === 0 ? 0 : times[mask])), busy, logEmpty: idle[0] - total };
}
