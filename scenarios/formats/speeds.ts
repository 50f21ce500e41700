// Dumps do not say how fast a server is, so its rate comes from a table or from an assumed load.
import { groupBy, largest, sum } from "../../src/numeric/arrays.js";
import { formatNumber } from "../../src/text.js";
import type { JobEntry } from "../pool/schema.js";
import { type Findings, few } from "./findings.js";
import type { Fleet } from "./fleet.js";
import type { Cluster, Format } from "./format.js";

const USUAL_LOAD = 0.5;

/** That of the busiest layer. A write counts once for each copy that is up, and a job with none has no traffic. */
function trafficOf(jobs: readonly JobEntry[], alive: ReadonlySet<string>): number {
  const ofJob = ({ rate, writeRate = 0, servers }: JobEntry): number => {
    const copies = servers?.filter((name) => alive.has(name)).length ?? 1;
    return copies > 0 ? rate + writeRate * copies : 0;
  };
  return largest([...groupBy(jobs, ({ layer }) => layer).values()].map((own) => sum(own.map(ofJob))));
}

/** Gives every server a rate. Returns whether the rates are in real units of time. */
export function settleSpeeds(
  { jobs, measured }: Cluster,
  { servers, alive }: Fleet,
  given: number | undefined,
  { nouns }: Format,
  findings: Findings,
): boolean {
  const load = given ?? USUAL_LOAD;
  const busy = `${formatNumber(100 * load)}% busy on average`;
  const say = (text: string, remedy: string): void =>
    given === undefined ? findings.doubt(text, remedy) : findings.assume(text, remedy);
  const traffic = trafficOf(jobs, alive) || 1;
  const rated = servers.filter(({ rate }) => rate !== undefined);
  const today = servers.filter(({ name }) => alive.has(name));
  const isKnown = today.every(({ rate }) => rate !== undefined);
  // Traffic that was not measured takes its scale from any rate that is given.
  const usual =
    isKnown || (!measured && rated.length > 0)
      ? mean((isKnown ? today : rated).map(({ rate = 0 }) => rate))
      : traffic / load / today.length;
  const unrated = servers.filter(({ rate, down }) => rate === undefined && !down).map(({ name }) => name);
  for (const server of servers) server.rate ??= usual;

  const table = `--servers TABLE with the columns "name" and "rate": the most requests that each ${nouns.server} can serve.`;
  if (rated.length === 0) {
    say(
      `The ${nouns.server}s are taken as equal, and as ${busy} today. Every time and utilization rests on this.`,
      `Give the true share with --load, or ${table}`,
    );
  } else if (unrated.length > 0) {
    const basis = isKnown || !measured ? "the mean of the others" : `as if all were equal and ${busy}`;
    findings.doubt(
      `No rate is given for ${few(unrated)}, so it is taken as ${formatNumber(usual)}, ${basis}.`,
      `Give ${table}`,
    );
  }
  if (measured || rated.length === 0) {
    if (isKnown && given !== undefined) findings.warn("--load changes nothing, as the table gives every rate.");
    return measured;
  }
  const factor = (load * sum(today.map(({ rate = 0 }) => rate))) / traffic;
  for (const job of jobs) {
    job.rate *= factor;
    if (job.writeRate) job.writeRate *= factor;
  }
  say(
    `The traffic is scaled so that the ${nouns.server}s are ${busy}. Every time rests on this.`,
    "Give the true share with --load.",
  );
  return true;
}

function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}
