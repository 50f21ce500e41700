import { sum } from "../../numeric/arrays.js";
import { addCopies, certainCount } from "../../pools/exact/count-law.js";
import { compileLaw, type SizeLaw } from "../../simulation/service-law.js";
import type { Delay, Figures, Request } from "../figures.js";
import type { Standing } from "../standing.js";
import { hasEqualWork, readRate, type System, writeRate } from "../system.js";
import { logEmptyChance, meanWait, queueLaw } from "./queue.js";
import { forEachStream, type Station, stationsOf } from "./stations.js";
import { isMarkovian, splitTails } from "./tails.js";

/** The most steps for convolving the servers' laws of the job count. */
const MOST_CONVOLVING = 2e9;

/** A write that goes on to another copy arrives there as a Poisson stream only in a network of M/M/c queues. */
export function hasSplitFormula(system: System, law: SizeLaw): boolean {
  if (law.kind === "exponential" && hasEqualWork(system)) return true;
  const chained = system.writes.some(({ servers }) => servers.length > 1);
  return stationsOf(system).every((station) => isMarkovian(station, law) || (station.workers === 1 && !chained));
}

/** The exact figures of a stable fixed split that has a formula. Percentiles and laws that it has none for are left out. */
export function splitFigures(system: System, bottleneck: Standing, request: Request): Figures {
  const [law, stations] = [compileLaw(system.service), stationsOf(system)];
  const waits = stations.map(({ workers, rate, traffic, squares }) =>
    traffic > 0 ? meanWait(workers, rate, traffic, (squares / traffic) * ((1 + law.cv ** 2) / 2)) : 0,
  );
  const serviceAt = (k: number, work: number): number => (work * stations[k].workers) / stations[k].rate;
  const [waiting, reading, writing, written] = [0, 1, 2, 3].map(() => new Float64Array(system.rows.length));
  for (const [row, { work, parts }] of system.rows.entries()) {
    forEachStream(system, parts, (k, share) => {
      waiting[row] += share * waits[k];
      reading[row] += share * (waits[k] + serviceAt(k, work));
    });
  }
  for (const { row, rate, work, servers } of system.writes) {
    written[row] = rate;
    for (const k of servers) writing[row] += waits[k] + serviceAt(k, work);
  }
  const delayOf = (reads: number, wait: number, read: number, writes: number, write: number): Delay => ({
    meanJobs: reads * read + writes * write,
    meanResponseTime: writes > 0 ? (reads * read + writes * write) / (reads + writes) : read,
    meanWaitingTime: wait,
    ...(system.writes.length > 0 && { meanReadTime: read, meanWriteTime: writes > 0 ? write : null }),
  });
  const [reads, writes] = [readRate(system), writeRate(system)];
  const overReads = (times: Float64Array): number =>
    sum(times.map((time, r) => time * system.rows[r].rate)) / (reads || 1);
  const overWrites = sum(writing.map((time, row) => time * written[row])) / (writes || 1);
  const overall = delayOf(reads, overReads(waiting), overReads(reading), writes, overWrites);
  const logEmpty = sum(
    stations.map(({ count, workers, traffic, rate }) => count * logEmptyChance(workers, traffic / rate)),
  );
  const { rows: tails, ...overallTails } = splitTails(system, stations, law, waits, request);
  const distribution = countLaw(stations, law, request.distribution);
  return {
    ...{ stable: true, exact: true, bottleneck, doubts: [] },
    method: stations.every((one) => isMarkovian(one, law)) ? "Erlang's C formula" : "the Pollaczek–Khinchine formula",
    emptyProbability: Math.exp(logEmpty),
    logEmptyProbability: logEmpty,
    ...overall,
    ...(reads === 0 && { meanWaitingTime: null, [writes > 0 ? "meanReadTime" : "meanResponseTime"]: null }),
    ...overallTails,
    ...(distribution && { distribution }),
    rows: (request.overallOnly ? [] : system.rows).map(({ rate }, row) => {
      const delay = delayOf(rate, waiting[row], reading[row], written[row], writing[row]);
      return tails ? Object.assign(delay, { percentiles: tails[row] }) : delay;
    }),
    servers: (request.overallOnly ? [] : stations).map(({ traffic, rate }) => ({ utilization: traffic / rate })),
  };
}

function countLaw(stations: readonly Station[], law: SizeLaw, most?: number): number[] | undefined {
  if (most === undefined || !stations.every((station) => isMarkovian(station, law))) return undefined;
  if (sum(stations.map(({ count }) => 1 + 2 * Math.log2(count))) * most ** 2 > MOST_CONVOLVING) return undefined;
  let total = certainCount(most);
  for (const { count, workers, traffic, rate } of stations) {
    total = addCopies(total, queueLaw(workers, traffic / rate, most), count);
  }
  return [...total];
}
