// The traffic that imported jobs bring, in all and to each server, and the guess that stands in where none was measured.
import { groupBy, largest, sum } from "../../src/numeric/arrays.js";
import type { JobEntry } from "../pool/schema.js";
import type { Findings } from "./findings.js";
import type { Cluster, Format } from "./format.js";

/** A guess may not make one job alone keep a server busier than this, since no plan could then help. */
const MOST_GUESSED = 0.9;

/** That of the busiest layer. A write counts once for each copy that is up, and a job with none has no traffic. */
export function totalTraffic(jobs: readonly JobEntry[], alive: ReadonlySet<string>): number {
  const ofJob = ({ rate, writeRate = 0, servers }: JobEntry): number => {
    const copies = servers?.filter((name) => alive.has(name)).length ?? 1;
    return copies > 0 ? rate + writeRate * copies : 0;
  };
  return largest([...groupBy(jobs, ({ layer }) => layer).values()].map((own) => sum(own.map(ofJob))));
}

/** Calls `visit` with the traffic of each copy that is up today. */
function eachCopy(
  jobs: readonly JobEntry[],
  { policy }: Cluster["keys"],
  alive: ReadonlySet<string>,
  visit: (server: string, traffic: number) => void,
): void {
  for (const { rate, writeRate = 0, servers = [] } of jobs) {
    const up = servers.filter((name) => alive.has(name));
    const readers = policy === "primary" ? 1 : up.length;
    for (const [i, name] of up.entries()) visit(name, writeRate + (i < readers ? rate / readers : 0));
  }
}

export function trafficByServer({ jobs, keys }: Cluster, alive: ReadonlySet<string>): Map<string, number> {
  const byServer = new Map<string, number>();
  eachCopy(jobs, keys, alive, (name, traffic) => byServer.set(name, (byServer.get(name) ?? 0) + traffic));
  return byServer;
}

/** Where nothing was measured, makes the jobs' equal rates follow their sizes, if the servers could carry that. */
export function guessRates(
  { jobs, keys, unmeasured }: Cluster,
  alive: ReadonlySet<string>,
  load: number,
  { nouns }: Format,
  findings: Findings,
): void {
  if (!unmeasured) return;
  const mean = sum(jobs.map(({ size = 0 }) => size)) / jobs.length || 1;
  const sized = jobs.map(({ name, rate, writeRate, size = 0, servers }): JobEntry => {
    const weight = size / mean;
    return { name, servers, rate: rate * weight, writeRate: writeRate && writeRate * weight };
  });
  const total = totalTraffic(sized, alive);
  let heaviest = 0;
  eachCopy(sized, keys, alive, (_, traffic) => {
    heaviest = Math.max(heaviest, traffic);
  });
  const fits = heaviest * load * alive.size < MOST_GUESSED * total;
  if (fits) for (const [j, job] of jobs.entries()) [job.rate, job.writeRate] = [sized[j].rate, sized[j].writeRate];
  const basis = fits
    ? "in proportion to its size"
    : `as equal to every other's${total > 0 ? `. By size, one ${nouns.job} alone would fill a ${nouns.server}` : ""}`;
  findings.doubt(`${unmeasured.cause}, so each ${nouns.job}'s traffic is taken ${basis}.`, ...unmeasured.remedy);
}
