import { Agent, get } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { sum } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";
import { aliasTable, drawIndex } from "../../src/simulation/alias-table.js";
import { LOOPBACK } from "./rig.js";

const WARM_UP_MS = 4000;
const MOST_WAIT_MS = 30_000;

/** Sends Poisson traffic that does not wait for answers. Rates are per second; the response times come back in ms. */
export async function drive(
  port: number,
  jobs: readonly { readonly name: string; readonly rate: number }[],
  seconds: number,
): Promise<number[]> {
  const [agent, random] = [new Agent({ keepAlive: true }), new Random(2)];
  const rates = jobs.map(({ rate }) => rate);
  const [table, gap] = [aliasTable(rates), 1000 / sum(rates)];
  const answers: Promise<number>[] = [];
  const start = performance.now();
  for (let due = 0; due < WARM_UP_MS + 1000 * seconds; due += gap * random.exponential()) {
    const early = start + due - performance.now();
    if (early > 0) await sleep(early);
    const answer = request(agent, port, jobs[drawIndex(table, random)].name);
    if (due >= WARM_UP_MS) answers.push(answer);
  }
  const times = await Promise.all(answers);
  agent.destroy();
  const failed = times.filter(Number.isNaN).length;
  if (failed > 0) throw new Error(`${failed} of ${times.length} requests failed.`);
  return times;
}

/** The response time, or NaN on a failure. */
function request(agent: Agent, port: number, job: string): Promise<number> {
  const sent = performance.now();
  return new Promise((resolve) => {
    const call = get({ host: LOOPBACK, port, path: `/${job}`, agent, timeout: MOST_WAIT_MS }, (response) => {
      response.resume().on("close", () => resolve(response.statusCode === 200 ? performance.now() - sent : Number.NaN));
    });
    call.on("timeout", () => call.destroy()).on("error", () => resolve(Number.NaN));
  });
}
