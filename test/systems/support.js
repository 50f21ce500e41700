import { expect } from "vitest";
import { evaluate, renderReport } from "../../index.js";
import { buildPoolModel } from "../../scenarios/pool/model.js";
import { measure } from "../../src/systems/measure.js";

/** Three unequal servers with workers, and jobs with reads and writes. */
export const SHOP = {
  model: "pool",
  policy: "random",
  servers: [
    { name: "a", rate: 2, workers: 4, zone: "east" },
    { name: "b", rate: 3, workers: 2, zone: "west" },
    { name: "c", rate: 4, zone: "west" },
  ],
  jobs: [
    { name: "carts", rate: 0.9, writeRate: 0.2, servers: ["b", "a"] },
    { name: "search", rate: 1.1, servers: ["c", "a", "b"] },
    { name: "users", rate: 0.5, writeRate: 0.1, servers: ["a", "c"] },
  ],
};

export const singleWorkers = (scenario) => ({
  ...scenario,
  servers: scenario.servers.map((server) => ({ ...server, workers: 1 })),
});

export const withJobs = (scenario, change) => ({
  ...scenario,
  jobs: scenario.jobs.map((job, j) => ({ ...job, ...change(job, j) })),
});

/** As `--json` gives it, with short simulations. */
export const evaluated = (scenario, options) =>
  evaluate({ precision: 0.03, ...scenario }, { curves: false, ...options });

export const measured = (scenario, request) => measure(buildPoolModel(scenario, 1).system, request);

export const simulated = (scenario, request = {}, jobs = 100_000) =>
  measured(scenario, { ...request, simulation: { jobs } });

/** Asserts that an estimate lies within two half-widths of a value, and that those are under a tenth of it. */
export function expectCovered(figures, read, exact) {
  const [value, halfWidth] = [read(figures), read(figures.halfWidth)];
  expect(Math.abs(value - exact), `${read}: ${value} ± ${halfWidth} against ${exact}`).toBeLessThan(2 * halfWidth);
  expect(halfWidth).toBeLessThan(0.1 * exact);
}

export async function reportOf(result) {
  const { markdown } = await renderReport(result, { charts: false });
  expect(markdown).not.toMatch(/NaN|undefined|null|Infinity|false/);
  return markdown;
}
