import { expect, it } from "vitest";
import { evaluateRouting } from "../../index.ts";
import { PoolExperiment } from "../../src/simulation/pool-experiment.ts";

// One request in 10,000 runs for as long as 200,000 others take to arrive, and they bring half of the work.
const jobs = (servers) => [
  { rate: 20, work: 1, servers },
  { rate: 0.002, work: 10_000, servers },
];

it("counts rare long requests in the mean, however few a run meets", () => {
  const servers = [{ workers: 64 }, { workers: 64 }];
  const system = { policy: "join-shortest-queue", servers, jobs: jobs([0, 1]) };
  const { meanResponseTime, halfWidth } = evaluateRouting(system, { samplingBudget: 1e8, percentiles: [] });
  // With 128 workers for 40 requests nothing waits, and Little's law gives the rest.
  expect(meanResponseTime).toBeCloseTo(40 / 20.002, 6);
  expect(halfWidth.meanResponseTime).toBeGreaterThan(0);
});

it.each(["exponential", "deterministic"])("starts with the long requests that would be in service: %s", (kind) => {
  const classes = jobs([0]).map(({ rate, work, servers }) => ({ traffic: rate * work, servers }));
  const options = { policy: "random", workers: [128], work: [1, 10_000], service: { kind }, jobs: 50_000 };
  const experiment = new PoolExperiment({ rates: [128], classes }, { ...options, replications: 32 }, 1e5);
  experiment.runHere();
  const { meanJobs } = experiment.estimates(true);
  expect(meanJobs).toBeGreaterThan(37.5);
  expect(meanJobs).toBeLessThan(42.5);
});

it("weighs a job's service by the servers that it reaches", () => {
  const servers = [
    { workers: 1, rate: 1 },
    { workers: 1, rate: 4 },
  ];
  const system = { policy: "weighted-shortest-queue", servers, jobs: [{ rate: 1e-4, servers: [0, 1] }] };
  // Both are nearly always idle, so the fast one is chosen.
  expect(evaluateRouting(system, { samplingBudget: 2e7 }).meanResponseTime).toBeCloseTo(0.25, 3);
});
