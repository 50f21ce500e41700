import { evaluatePool, type Policy, type PoolEstimates, type RandomPool, simulatePool } from "../index.js";
import { range, sum } from "../src/numeric/arrays.js";
import { Random } from "../src/numeric/random.js";
import { type Benchmark, checkClose, type Figure, peakMegabytes } from "./harness.js";

const LOAD = 0.8;
const JOBS = 10_000_000;
const RATE = "million jobs/s";

function twoChoices(servers: number): RandomPool {
  return { groups: [{ count: servers, rate: 1 }], types: [{ traffic: LOAD * servers, degree: 2 }] };
}

/** Millions of jobs a second of processor time, which other programs disturb less than they do the clock. */
function rated<Value>(work: () => Value): { value: Value; rate: number } {
  const start = process.cpuUsage();
  const value = work();
  const { user, system } = process.cpuUsage(start);
  return { value, rate: JOBS / (user + system) };
}

/** On one thread. Only counted jobs earn credit: the warm-up and the pilot round are part of the time. */
function measure(policy: Policy, servers: number): { value: PoolEstimates; rate: number } {
  return rated(() => simulatePool(twoChoices(servers), { policy, jobs: JOBS }));
}

/** Shortest-of-two without events: each server lists the times at which its jobs will leave. */
function plainShortestOfTwo(servers: number, jobs: number): number {
  const random = new Random(7);
  const leaving = range(servers).map((): number[] => []);
  let [now, total] = [0, 0];
  for (let job = 0; job < jobs; job++) {
    now += random.exponential() / (LOAD * servers);
    const first = random.below(servers);
    const lines = [leaving[first], leaving[(first + 1 + random.below(servers - 1)) % servers]];
    for (const line of lines) while (line[0] <= now) line.shift();
    const line = lines[Number(lines[1].length < lines[0].length)];
    const end = (line.at(-1) ?? now) + random.exponential();
    line.push(end);
    total += end - now;
  }
  return total / jobs;
}

function speedFigures(small: number, large: number, atLeast: number): Figure[] {
  return [
    { name: "16 servers", value: small, unit: RATE, atLeast },
    { name: "1,000 servers", value: large, unit: RATE },
    { name: "time a job at 1,000 servers over that at 16", value: small / large, unit: "×", atMost: 3 },
  ];
}

function shortestOfTwo(): Figure[] {
  const small = measure("join-shortest-queue", 16);
  const large = measure("join-shortest-queue", 1000);
  const plain = rated(() => plainShortestOfTwo(16, JOBS));
  checkClose("the delay on 16 servers", small.value.meanResponseTime, plain.value, 0.01);
  const manyServerLimit = sum(range(10).map((i) => LOAD ** (2 ** (i + 1) - 2)));
  checkClose("the delay on 1,000 servers", large.value.meanResponseTime, manyServerLimit, 0.01);
  return [
    ...speedFigures(small.rate, large.rate, 2),
    { name: "a bare loop for this policy's mean alone", value: plain.rate, unit: RATE },
  ];
}

function redundancy(policy: "cancel-on-complete" | "cancel-on-start"): Benchmark {
  return {
    name: `simulation: ${policy} on two random servers at load 0.8`,
    run() {
      const rates: number[] = [];
      for (const servers of [16, 1000]) {
        const { value, rate } = measure(policy, servers);
        const exact = evaluatePool(twoChoices(servers), { policy }).meanResponseTime;
        checkClose(`the delay on ${servers} servers`, value.meanResponseTime, Number(exact), 0.01);
        rates.push(rate);
      }
      return speedFigures(rates[0], rates[1], 1);
    },
  };
}

function memory(): Figure[] {
  const [short, long] = [1_000_000, 20_000_000].map((jobs) => {
    const options = { policy: "cancel-on-complete", percentiles: [99], distribution: 50 } as const;
    const { percentiles } = simulatePool(twoChoices(2), { ...options, jobs });
    // Both servers race on every job, which makes one M/M/1 queue of rate 2.
    checkClose("the 99th percentile", percentiles?.[99] ?? null, Math.log(100) / (2 - 2 * LOAD), 0.06);
    return peakMegabytes();
  });
  return [
    { name: "peak memory after 1 million jobs", value: short, unit: "MB" },
    { name: "its growth over 20 million more", value: long / short, unit: "×", atMost: 1.25 },
  ];
}

export const benchmarks: Benchmark[] = [
  { name: "simulation: shortest of two at load 0.8", run: shortestOfTwo },
  redundancy("cancel-on-complete"),
  redundancy("cancel-on-start"),
  { name: "simulation: memory against the length of the run", run: memory },
];
