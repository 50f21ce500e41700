// Dumps do not say how fast a server is, so its rate comes from a table or from an assumed load.
import { sum } from "../../src/numeric/arrays.js";
import { formatNumber } from "../../src/text.js";
import { type Findings, few } from "./findings.js";
import type { Fleet } from "./fleet.js";
import type { Cluster, Format } from "./format.js";
import { guessRates, totalTraffic, trafficByServer } from "./traffic.js";

const USUAL_LOAD = 0.5;

/** Gives every server a rate. Returns whether the rates are in real units of time. */
export function settleSpeeds(
  cluster: Cluster,
  { servers, alive }: Fleet,
  given: number | undefined,
  format: Format,
  findings: Findings,
): boolean {
  const [{ jobs }, { nouns }, measured] = [cluster, format, !cluster.unmeasured];
  const load = given ?? USUAL_LOAD;
  guessRates(cluster, alive, load, format, findings);
  const busy = `${formatNumber(100 * load)}% busy on average`;
  const say = (text: string, remedy: string): void =>
    given === undefined ? findings.doubt(text, remedy) : findings.assume(text, remedy);
  const traffic = totalTraffic(jobs, alive) || 1;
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
    const [name, most] = [...trafficByServer(cluster, alive)].reduce((a, b) => (b[1] > a[1] ? b : a), ["", 0]);
    if (most >= usual)
      findings.warn(
        `At that load, ${nouns.server} ${few([name])} would be ${formatNumber((100 * most) / usual)}% busy today, and a plan may not exist. If it keeps up, the true share is under ${formatNumber((load * usual) / most)}: give it with --load.`,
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
