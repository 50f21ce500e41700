// Mean times under a fixed split: Erlang's C, Pollaczek–Khinchine, and where neither holds Allen–Cunneen.
import { sum } from "../../../src/numeric/arrays.js";
import { isStableLoad } from "../../../src/stability.js";
import type { WeightsProblem } from "../problem.js";
import { crowding, Queues } from "./queues.js";
import { single, type Terms, writtenPart } from "./terms.js";

/** Each server's mean wait for a unit of Σ λ·work², and its derivative in the traffic. Null if one is full. */
function unitWaits(
  { rates, workers }: WeightsProblem,
  variability: number,
  traffic: Float64Array,
): { unit: Float64Array; rise: Float64Array } | null {
  const [unit, rise] = [new Float64Array(rates.length), new Float64Array(rates.length)];
  for (const [k, rate] of rates.entries()) {
    if (!isStableLoad(traffic[k] / rate)) return null;
    const [{ ratio, slope }, slack] = [crowding(workers[k], traffic[k] / rate), rate - traffic[k]];
    unit[k] = (variability * ratio) / (rate * slack);
    rise[k] = (variability * slope) / (rate * rate * slack) + unit[k] / slack;
  }
  return { unit, rise };
}

/** Each job's mean response time. */
export function queueJobTimes(problem: WeightsProblem): Terms {
  const [{ rates, workers, jobs }, queues] = [problem, new Queues(problem)];
  const { streams } = queues;
  return (demand, shares) => {
    const { traffic, squares } = queues.momentsAt(demand, shares);
    const waits = unitWaits(problem, queues.variability, traffic);
    if (!waits) return null;
    const timeAt = (k: number, work: number): number => squares[k] * waits.unit[k] + (work * workers[k]) / rates[k];
    const written = demand.reads.map((_, j) => writtenPart(demand, j));
    const values = new Float64Array(jobs.length);
    for (const { job, option, server, part } of streams)
      values[job] += (1 - written[job]) * shares[option] * part * timeAt(server, jobs[job].work);
    for (const [j, { writeWork, copies }] of jobs.entries())
      for (const k of copies) values[j] += written[j] * timeAt(k, writeWork);

    const gradient = (weights: ArrayLike<number>): Float64Array => {
      const visits = new Float64Array(rates.length);
      for (const { job, option, server, part } of streams)
        visits[server] += weights[job] * (1 - written[job]) * shares[option] * part;
      for (const [j, { copies }] of jobs.entries()) for (const k of copies) visits[k] += weights[j] * written[j];
      const slopes = {
        traffic: visits.map((count, k) => count * squares[k] * waits.rise[k]),
        squares: visits.map((count, k) => count * waits.unit[k]),
      };
      return queues.gradient(demand, slopes, (s) => {
        const { job, server } = streams[s];
        return weights[job] * (1 - written[job]) * timeAt(server, jobs[job].work);
      });
    };
    return { values, gradient };
  };
}

/**
 * The overall mean if each server's requests were of one work. It is convex in the shares, and by Cauchy–Schwarz
 * (Σλ · Σλ·work² ≥ traffic²) never above the mean of the formulas.
 */
export function evenWorkMean(problem: WeightsProblem): Terms {
  const [{ rates, workers }, queues] = [problem, new Queues(problem)];
  return (demand, shares) => {
    const { traffic } = queues.momentsAt(demand, shares);
    const waits = unitWaits(problem, queues.variability, traffic);
    if (!waits) return null;
    const { unit, rise } = waits;
    const arrivals = sum(demand.reads) + sum(demand.writes);
    const present = traffic.map((x, k) => x * (workers[k] / rates[k] + x * unit[k]));
    const slopes = traffic.map((x, k) => (workers[k] / rates[k] + x * (2 * unit[k] + x * rise[k])) / arrivals);
    const moments = { traffic: slopes, squares: new Float64Array(rates.length) };
    return single(sum(present) / arrivals, () => queues.gradient(demand, moments, () => 0));
  };
}
