import { sum } from "../../src/numeric/arrays.js";
import { evaluatePool } from "../../src/pools/evaluate-pool.js";
import { type AnalyticPolicy, scaleTraffic } from "../../src/pools/pool.js";
import type { ScenarioRun } from "../outcome.js";
import { buildPoolModel, type PoolModel, requireEqualWork } from "./model.js";
import type { LoadPoint, PoolEvaluation } from "./result.js";
import type { PoolScenario } from "./schema.js";

/** The mean response time of a model at each of some loads, as cheaply as a chart allows. */
export function delayCurve(model: PoolModel, loads: readonly number[], seed: number): LoadPoint[] {
  const arrivals = sum(model.jobs.map(({ rate }) => rate));
  return loads.map((load) => {
    const factor = load / model.load;
    const { meanJobs } = evaluatePool(scaleTraffic(model.pool, factor), {
      policy: model.policy as AnalyticPolicy,
      seed,
    });
    return { load, meanResponseTime: meanJobs === null ? null : meanJobs / (arrivals * factor) };
  });
}

export async function evaluatePoolScenario(scenario: PoolScenario, run: ScenarioRun): Promise<PoolEvaluation> {
  const model = buildPoolModel(scenario, run.seed);
  const { policy, load } = model;
  requireEqualWork(model.jobs, policy);
  const { classes, servers, bottleneck, ...overall } = evaluatePool(model.pool, { policy: policy as AnalyticPolicy });
  const confined = new Set(bottleneck.classes);
  const arrivals = sum(model.jobs.map(({ rate }) => rate));
  return {
    ...{ model: "pool", kind: "evaluation", policy, load, ...overall },
    maxLoad: bottleneck.load > 0 ? load / bottleneck.load : null,
    meanResponseTime: overall.meanJobs === null || arrivals === 0 ? null : overall.meanJobs / arrivals,
    bottleneck: {
      load: bottleneck.load,
      servers: bottleneck.servers.map((k) => model.servers.name(k)),
      jobs: model.jobs.filter(({ parts }) => parts.some(({ index }) => confined.has(index))).map(({ name }) => name),
    },
    jobs: model.jobs.map(({ name, rate, work, parts }) => {
      const time = work * sum(parts.map(({ index, share }) => share * (classes[index].meanResponseTime ?? 0)));
      return {
        name,
        rate,
        meanJobs: overall.stable ? rate * time : null,
        meanResponseTime: overall.stable ? time : null,
      };
    }),
    servers: servers.map((server, k) => ({ name: model.servers.name(k), ...server })),
    notes: [],
  };
}
