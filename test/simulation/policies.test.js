import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { range, sum } from "../../src/numeric/arrays.js";
import { evaluatePool } from "../../src/pools/index.js";
import { simulatePool, simulatePulling } from "../../src/simulation/index.js";
import { expectClose } from "../support/close.js";
import { ROOT } from "../support/command.js";
import { expectAgreement, pair, sampled, single, TRIANGLE } from "./support.js";

const SIZE = { jobs: 80_000, replications: 8 };

/** The mean response time of two queues, from their Markov chain. `toFirst` gives the chance that a job joins the first. */
function twoQueueDelay(arrivals, rates, toFirst) {
  const side = 30;
  let law = range(side * side).map((state) => Number(state === 0));
  const total = arrivals + sum(rates);
  for (let step = 0; step < 1000; step++) {
    const next = law.map(() => 0);
    for (const [state, mass] of law.entries()) {
      const [a, b] = [Math.floor(state / side), state % side];
      const first = toFirst(a, b);
      next[a + 1 < side ? state + side : state] += (mass * arrivals * first) / total;
      next[b + 1 < side ? state + 1 : state] += (mass * arrivals * (1 - first)) / total;
      next[a > 0 ? state - side : state] += (mass * rates[0]) / total;
      next[b > 0 ? state - 1 : state] += (mass * rates[1]) / total;
    }
    law = next;
  }
  return sum(law.map((mass, state) => mass * (Math.floor(state / side) + (state % side)))) / arrivals;
}

describe("dispatching to two unequal servers matches its Markov chain", () => {
  test.each([
    ["join-shortest-queue", (a, b) => (1 + Math.sign(b - a)) / 2],
    ["join-idle-queue", (a, b) => (1 + Math.sign(b) - Math.sign(a)) / 2],
    ["random", () => 0.5],
  ])("under %s", (policy, toFirst) => {
    const run = simulatePool(pair(1.3, [1.5, 1]), { ...SIZE, policy });
    expectAgreement(run, "meanResponseTime", twoQueueDelay(1.3, [1.5, 1], toFirst));
  });
});

describe("redundancy", () => {
  test("cancel-on-start gives a job to the server idle longest, so in light traffic servers take turns", () => {
    const run = simulatePool(pair(1e-4, [4, 1]), {
      jobs: 8000,
      policy: "cancel-on-start",
      service: { kind: "deterministic" },
    });
    expectClose(run.meanResponseTime, (1 / 4 + 1) / 2, 2e-3);
  });

  test("identical copies on two servers make one server of the faster rate", () => {
    const run = simulatePool(pair(1, [1, 2]), { ...SIZE, policy: "cancel-on-complete", copies: "identical" });
    expectAgreement(run, "meanResponseTime", 1);
  });

  test("independent copies of any law make an M/G/1 queue on their minimum", () => {
    // The least of two draws from {0.5, 1.5} is 0.5 three times in four.
    const [mean, square] = [0.75, 0.75];
    const service = { kind: "empirical", sizes: [1, 3] };
    const run = simulatePool(pair(0.8), { ...SIZE, policy: "cancel-on-complete", service });
    expectAgreement(run, "meanResponseTime", mean + (0.8 * square) / 2 / (1 - 0.8 * mean));
  });

  test("a random pool's types draw from the groups that they name", () => {
    const pool = {
      groups: [
        { count: 3, rate: 1 },
        { count: 2, rate: 2 },
      ],
      types: [
        { traffic: 1.5, degree: [2, 0] },
        { traffic: 1.5, degree: [1, 1] },
        { traffic: 1, degree: 3 },
      ],
    };
    const exact = evaluatePool(pool);
    const run = simulatePool(pool, { ...SIZE, policy: "cancel-on-complete" });
    for (const u of range(3)) expectAgreement(run.classes[u], "meanResponseTime", exact.classes[u].meanResponseTime);
    for (const g of range(2)) expectAgreement(run.servers[g], "utilization", exact.servers[g].utilization);
  });

  test("a random pool is simulated without listing its classes", () => {
    const pool = sampled(200, 0.5, 10);
    const run = simulatePool(pool, { jobs: 20_000, replications: 4, policy: "cancel-on-complete" });
    expectAgreement(run, "meanResponseTime", evaluatePool(pool).meanResponseTime);
  });
});

describe("balanced fairness", () => {
  const ideal = evaluatePool(TRIANGLE);

  test.each([{ kind: "deterministic" }, { kind: "hyperexponential", cv: 2 }])(
    "grows insensitive to $kind sizes as interruptions increase",
    (service) => {
      const [none, few, many] = [0, 2, 16].map((interruptions) => {
        const run = simulatePool(TRIANGLE, { jobs: 40_000, replications: 4, service, interruptions });
        return Math.abs(run.meanResponseTime / ideal.meanResponseTime - 1);
      });
      expect(none).toBeGreaterThan(0.2);
      expect(few).toBeLessThan(0.7 * none);
      expect(many).toBeLessThan(0.6 * few);
      expect(many).toBeLessThan(0.08);
    },
  );

  test("gives each class a delay in proportion to its work", () => {
    const work = [0.5, 1, 3];
    const run = simulatePool(TRIANGLE, { ...SIZE, work, interruptions: 2 });
    for (const i of range(2))
      expectAgreement(run.classes[i], "meanResponseTime", work[i] * ideal.classes[i].meanResponseTime);
    expectAgreement(run, "meanJobs", ideal.meanJobs);
  });
});

describe("pulling", () => {
  test("jobs of one size keep the servers in step at the level rate", () => {
    const system = { servers: 7, strategy: { kind: "bimodal", slow: 0.3, fast: 0.7 } };
    const run = simulatePulling(system, { jobs: 5000, service: { kind: "deterministic" } });
    expectClose(run.throughput, 7 * 0.3);
    expect(run.balance).toBeLessThan(1e-9);
    expect(run.ratio).toBeNull();
  });

  test("a change of rate applies to the job in service", () => {
    // Of two servers, the one ahead has just begun a job, which would take ages if it kept its first rate. The pair
    // instead acts as a window of 1, whose throughput is 4/3.
    const strategy = { kind: "table", from: 0, rates: [1, 1e-6] };
    expectAgreement(simulatePulling({ servers: 2, strategy }, SIZE), "throughput", 4 / 3);
  });
});

test("light traffic does not round short services away", () => {
  const run = simulatePool(single(1e-20), { jobs: 4000, policy: "random", service: { kind: "deterministic" } });
  expectClose(run.meanResponseTime, 1);
  expect(run).toMatchObject({ meanWaitingTime: 0, halfWidth: { meanWaitingTime: null } });
});

test("the simulator takes only models, input checks and the bottleneck from the evaluators", () => {
  const folder = join(ROOT, "src/simulation");
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"));
  const sources = files.map((file) => readFileSync(join(folder, file), "utf8"));
  const borrowed = new Set(sources.join("").match(/(?<="(?:\.\.\/)+)(?:pools|systems|pulling)\/[\w/-]+/g));
  expect([...borrowed].sort()).toEqual([
    "pools/check-pool",
    "pools/pool",
    "pools/stability/bottleneck",
    "pools/structure/incidence",
    "pulling/strategy",
  ]);
});
