import { InputError } from "../../src/errors.js";
import { sum } from "../../src/numeric/arrays.js";
import { evaluatePool } from "../../src/pools/evaluation/evaluate-pool.js";
import type { ClassFigures, PoolMetrics, PoolOptions } from "../../src/pools/evaluation/metrics.js";
import { trafficOf } from "../../src/pools/pool.js";
import type { ScenarioRun } from "../outcome.js";
import { chartLoads, delayCurve } from "./curve.js";
import { evaluateFailures, listLosses } from "./failures.js";
import { analyticPolicy, buildPoolModel, type PoolModel, requireEqualWork } from "./model.js";
import { drainNotes, evaluationNotes, unitNotes } from "./notes.js";
import type { JobFigures, LoadPoint, PoolEvaluation } from "./result.js";
import { assignmentOf, nameBottleneck, serverRows } from "./rows.js";
import type { PoolScenario } from "./schema.js";

/** Capacity is decided on the tail, so cancel-on-complete gives this percentile unasked. */
export const DEFAULT_PERCENTILES = [99];

type Findings = Omit<PoolEvaluation, "notes">;

export async function evaluatePoolScenario(scenario: PoolScenario, run: ScenarioRun): Promise<PoolEvaluation> {
  const model = buildPoolModel(scenario, run.seed);
  const policy = analyticPolicy(model.policy);
  requireEqualWork(model.jobs, policy);
  const { include = {}, method } = scenario;
  const losses = listLosses(scenario, model);
  const series =
    (include.alpha ?? include.polynomial) !== undefined &&
    (await import("./light-traffic.js")).lightTraffic(model, include);

  // After a search that used up its time, the design still gets the full evaluation that "evaluate" would repeat.
  const control = run.stoppedEarly || Date.now() >= run.deadline ? undefined : run.control("Sampling");
  const shared: PoolOptions = { policy, method, seed: run.seed, control };
  const percentiles = [...new Set(include.percentiles ?? (policy === "cancel-on-complete" ? DEFAULT_PERCENTILES : []))];
  const metrics = evaluateModel(model, {
    ...shared,
    precision: scenario.precision,
    percentiles,
    // Unasked percentiles are worth sampling only for a report.
    percentileEffort: include.percentiles ? "full" : run.curves ? "modest" : "incidental",
    distribution: include.distribution,
    rows: model.jobs.map(({ parts }) => parts),
  });
  const findings = nameFindings(model, metrics, percentiles);
  const { failures, notes = [] } = losses.length > 0 ? evaluateFailures(model, losses, shared) : {};
  const cutShort = control !== undefined && run.stoppedEarly !== undefined;
  if (cutShort) notes.push("The run was stopped early, so any intervals are wider and less sure.");
  return {
    ...findings,
    exact: findings.exact && !failures?.some(({ halfWidth }) => halfWidth),
    ...series,
    ...(failures && { failures }),
    ...(run.curves && !cutShort && { assignment: assignmentOf(model), loadCurve: curveThrough(findings, model, run) }),
    notes: [
      ...evaluationNotes(findings, metrics.unsettled),
      ...unitNotes(scenario, model.servers, model.load),
      ...drainNotes(model),
      ...notes,
    ],
  };
}

/** Puts a refusal at the scenario key that it is about. */
function evaluateModel({ pool }: PoolModel, options: PoolOptions): PoolMetrics {
  try {
    return evaluatePool(pool, options);
  } catch (error) {
    if (!(error instanceof InputError) || !["percentiles", "distribution"].includes(String(error.path[0]))) throw error;
    throw error.at(["include", ...error.path]);
  }
}

function nameFindings(model: PoolModel, metrics: PoolMetrics, percentiles: readonly number[]): Findings {
  const { load, policy } = model;
  const { stable, exact, method, bottleneck, emptyProbability, logEmptyProbability, distribution, halfWidth } = metrics;
  const arrivals = sum(model.jobs.map(({ rate }) => rate));
  const meanWork = arrivals > 0 ? sum(trafficOf(model.pool)) / arrivals : 1;
  return {
    ...{ model: "pool", kind: "evaluation", policy, stable, exact, method, load },
    maxLoad: bottleneck.load > 0 ? load / bottleneck.load : null,
    bottleneck: nameBottleneck(model, bottleneck),
    emptyProbability,
    logEmptyProbability,
    ...(forWork(metrics, meanWork, percentiles) as JobFigures),
    ...(halfWidth && {
      halfWidth: {
        ...forWork(halfWidth, meanWork, percentiles),
        ...(halfWidth.distribution && { distribution: halfWidth.distribution }),
      },
    }),
    jobs: model.jobs.map(({ name, rate, work }, j) => {
      const row = metrics.classes[j];
      return {
        name,
        rate,
        ...(work !== 1 && { work }),
        ...(forWork(row, work, percentiles) as JobFigures),
        ...(row.halfWidth && { halfWidth: forWork(row.halfWidth, work, percentiles) }),
      };
    }),
    servers: serverRows(model, metrics.servers),
    ...(distribution !== undefined && { distribution }),
  };
}

/** Figures for jobs of unit work, turned into those for jobs of some other mean work. */
export function forWork(figures: Partial<ClassFigures>, work: number, keys: readonly number[]): Partial<JobFigures> {
  const { meanJobs, meanResponseTime, meanWaitingTime, percentiles } = figures;
  const scale = (time: number | null): number | null => (time === null ? null : time * work);
  return {
    ...(meanJobs !== undefined && { meanJobs }),
    ...(meanResponseTime !== undefined && { meanResponseTime: scale(meanResponseTime) }),
    ...(meanWaitingTime !== undefined && { meanWaitingTime: scale(meanWaitingTime) }),
    ...(percentiles && { percentiles: Object.fromEntries(keys.map((key, p) => [key, scale(percentiles[p])])) }),
  };
}

/** The chart's curve, with the evaluation itself as one of its points. */
function curveThrough(findings: Findings, model: PoolModel, run: ScenarioRun): LoadPoint[] {
  const { load, maxLoad, meanResponseTime, halfWidth, bottleneck } = findings;
  if (maxLoad === null) return [];
  const points = delayCurve(model, chartLoads(load, maxLoad), run.seed, bottleneck.load);
  if (points.length === 0 || meanResponseTime === null) return points;
  const width = halfWidth?.meanResponseTime;
  const now = { load, meanResponseTime, ...(typeof width === "number" && { halfWidth: { meanResponseTime: width } }) };
  return [...points, now].sort((a, b) => a.load - b.load);
}
