// The papers' formulas, which are for jobs of unit work, turned into the figures of a system.
import { range, sum } from "../numeric/arrays.js";
import type { AnalyticPolicy } from "../policies/index.js";
import { evaluateChecked } from "../pools/evaluation/evaluate-pool.js";
import type { ClassFigures, Mixture, PoolMetrics } from "../pools/evaluation/metrics.js";
import { settingsOf } from "../pools/evaluation/settings.js";
import { type Pool, trafficOf, withWrites } from "../pools/pool.js";
import { byPercentile, type Delay, type Figures, type Request, type RowFigures } from "./figures.js";
import type { Standing } from "./standing.js";
import { readRate, type System, writeRate } from "./system.js";

const UNSETTLED =
  'The sampler had not settled when its warm-up had to end, so the true delay may be above the interval. A smaller "precision" gives it longer.';

/** For a stable system whose policy's formulas hold. */
export function pooledFigures(system: System, bottleneck: Standing, request: Request): Figures {
  const { overallOnly, percentiles = [] } = request;
  const pool = withWrites(system.pool, system.writes);
  const [traffic, readClasses] = [trafficOf(pool), trafficOf(system.pool).length];
  const jobs = overallOnly ? [] : system.rows;
  const [readSide, writeSide] = [traffic.slice(0, readClasses), traffic.slice(readClasses)];
  const [reads, writes] = [readRate(system), writeRate(system)];
  const hasWrites = writes > 0;
  const mixture = (part: number[], first: number): Mixture => {
    const total = sum(part);
    return part.map((each, i) => ({ index: first + i, share: total > 0 ? each / total : 1 / part.length }));
  };
  // With writes there are more rows: all reads, all writes, and each server's writes.
  const extra = hasWrites
    ? [
        ...[mixture(readSide, 0), mixture(writeSide, readClasses)],
        ...range(overallOnly ? 0 : writeSide.length).map((i) => [{ index: readClasses + i, share: 1 }]),
      ]
    : [];
  const options = { ...request, policy: system.policy as AnalyticPolicy, overallOnly: overallOnly && !hasWrites };
  const settings = settingsOf({ ...options, rows: [...jobs.map(({ parts }) => parts), ...extra] }, traffic.length);
  const metrics = evaluateChecked(pool, { load: bottleneck.load, servers: [], classes: [] }, settings);

  const rowOf = ({ halfWidth, ...figures }: PoolMetrics["classes"][number], work: number): RowFigures => ({
    ...(forWork(figures, work, percentiles) as Delay),
    ...(halfWidth && { halfWidth: forWork(halfWidth, work, percentiles) }),
  });
  let rows = jobs.map(({ work }, j) => rowOf(metrics.classes[j], work));
  let overall = rowOf(metrics, reads > 0 ? sum(readSide) / reads : 1);
  if (hasWrites) {
    const [allReads, allWrites, ...atServers] = metrics.classes.slice(jobs.length);
    const reading = rowOf(allReads, sum(readSide) / reads);
    overall = withWriting(reads > 0 ? reading : NO_READS, reads, [rowOf(allWrites, sum(writeSide) / writes)], writes);
    const written = new Map(atServers.map((row, i) => [(pool as Pool).classes[readClasses + i].servers[0], row]));
    const visits = new Map(system.writes.map((one) => [one.row, one]));
    rows = rows.map((row, j) => {
      const { rate = 0, work = 0, servers = [] } = visits.get(j) ?? {};
      const legs = servers.flatMap((k) => written.get(k) ?? []).map((leg) => rowOf(leg, work));
      return withWriting(row, jobs[j].rate, legs, rate);
    });
  }
  const { exact, method, emptyProbability, logEmptyProbability, distribution } = metrics;
  const spread = metrics.halfWidth?.distribution;
  return {
    ...{ stable: true, exact, method, bottleneck, emptyProbability, logEmptyProbability, ...overall },
    ...(spread && { halfWidth: { ...overall.halfWidth, distribution: spread } }),
    ...(distribution !== undefined && { distribution }),
    rows,
    servers: overallOnly ? [] : metrics.servers,
    doubts: metrics.unsettled ? [UNSETTLED] : [],
  };
}

const NO_READS: RowFigures = { meanJobs: 0, meanResponseTime: null };

function forWork(figures: Partial<ClassFigures>, work: number, levels: readonly number[]): Partial<Delay> {
  const { meanJobs, meanResponseTime, meanWaitingTime, percentiles } = figures;
  const scale = (time: number | null): number | null => (time === null ? null : time * work);
  return {
    ...(meanJobs !== undefined && { meanJobs }),
    ...(meanResponseTime !== undefined && { meanResponseTime: scale(meanResponseTime) }),
    ...(meanWaitingTime !== undefined && { meanWaitingTime: scale(meanWaitingTime) }),
    ...(percentiles && { percentiles: byPercentile(levels, (_, p) => scale(percentiles[p])) }),
  };
}

/** The figures of reads, joined with those of writes that take each of `legs` in turn. Half-widths add up, which errs wide. */
function withWriting(read: RowFigures, reads: number, legs: readonly RowFigures[], writes: number): RowFigures {
  const join = (timeOf: (row: RowFigures) => number | null): Partial<Delay> => {
    const [own, times] = [timeOf(read), legs.map(timeOf)];
    const write = times.length === 0 || times.includes(null) ? null : sum(times as number[]);
    const known = (own !== null || reads === 0) && (write !== null || writes === 0);
    const meanJobs = known ? reads * (own ?? 0) + writes * (write ?? 0) : null;
    const meanResponseTime = writes === 0 ? own : meanJobs === null ? null : meanJobs / (reads + writes);
    return { meanJobs, meanResponseTime, meanReadTime: own, meanWriteTime: write };
  };
  const sampled = [read, ...legs].some(({ halfWidth }) => halfWidth?.meanResponseTime);
  return {
    ...read,
    ...join(({ meanResponseTime }) => meanResponseTime),
    ...(sampled && { halfWidth: { ...read.halfWidth, ...join(({ halfWidth }) => halfWidth?.meanResponseTime ?? 0) } }),
  };
}
