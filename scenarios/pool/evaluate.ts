import { InputError } from "../../src/errors.js";
import { isAnalytic, runsOnOneWorker, traitsOf, usualPercentiles } from "../../src/policies/index.js";
import type { Figures, Request } from "../../src/systems/figures.js";
import { pooledStanding } from "../../src/systems/standing.js";
import { requestFor } from "../../src/systems/target.js";
import type { ScenarioRun } from "../outcome.js";
import { chartLoads, delayCurve } from "./curve.js";
import { hasLayers } from "./demand.js";
import { evaluateFailures, listLosses } from "./failures.js";
import { canonical, measureModel, stretchOf } from "./measure.js";
import { buildPoolModels, type PoolModel, requireEqualWork } from "./model.js";
import { drainNotes, evaluationNotes, unitNotes, unservedJobs, unusedKeyNotes } from "./notes.js";
import type { LoadPoint, PoolEvaluation } from "./result.js";
import { assignmentOf, nameBottleneck, serverRows } from "./rows.js";
import type { PoolScenario } from "./schema.js";
import { limitsOf } from "./target-limits.js";

type Findings = Omit<PoolEvaluation, "notes">;

/** After a stop, the design still gets figures, but rough ones where exact or precise ones would be slow. */
const HURRIED = { exactBudget: 1e9, samplingBudget: 3e8, precision: 0.02 };
const NO_DELAY = { meanJobs: 0, meanResponseTime: null };
const LOSSES_IN_WORST = 'The losses listed are those in the worst profile. "target.afterLoss" tries them in every one.';

export async function evaluatePoolScenario(scenario: PoolScenario, run: ScenarioRun): Promise<PoolEvaluation> {
  if (!hasLayers(scenario)) return evaluateLayer(scenario, run);
  const { joinEvaluations, splitLayers } = await import("./layers.js");
  const layers = splitLayers(scenario);
  const evaluations: PoolEvaluation[] = [];
  for (const layer of layers) evaluations.push(await layer.locating(() => evaluateLayer(layer.scenario, run)));
  return joinEvaluations(scenario, layers, evaluations);
}

async function evaluateLayer(scenario: PoolScenario, run: ScenarioRun): Promise<PoolEvaluation> {
  const models = buildPoolModels(scenario, run.seed);
  const first = models.at(0);
  requireEqualWork(first.jobs, first.system.policy);
  const { include = {}, method } = scenario;
  const losses = listLosses(scenario, first, include.failures, ["include", "failures"]);
  const limits = limitsOf(scenario, first.system.policy);
  const late = run.stoppedEarly !== undefined || Date.now() >= run.deadline;
  const control = late ? undefined : run.control("Sampling");
  const shared: Request = { method, seed: run.seed, control, stretch: late ? 1 : stretchOf(scenario) };
  const request: Request = {
    ...shared,
    precision: scenario.precision,
    ...wanted(scenario, first, run),
    ...(late && HURRIED),
  };

  const survey = scenario.profiles && (await import("./profiles.js")).surveyProfiles(scenario, models, request);
  const model = survey ? models.at(survey.worst) : first;
  const series = await lightTraffic(scenario, model);
  const figures = await measureModel(model, scenario, request, run);
  const findings = nameFindings(model, figures);
  const lost =
    losses.length > 0 ? evaluateFailures(model, losses, shared, canonical(model, scenario, shared)) : undefined;
  const known = { profile: survey?.worst ?? 0, figures };
  const verdict =
    limits &&
    (await import("./target.js")).judgeTarget(scenario, models, limits, { ...shared, ...(late && HURRIED) }, known);
  const profiles = survey?.rowsWith(model, figures);
  const cutShort = control !== undefined && run.stoppedEarly !== undefined;
  return {
    ...findings,
    exact:
      findings.exact &&
      verdict?.target.exact !== false &&
      ![...(lost?.failures ?? []), ...(profiles ?? [])].some(({ halfWidth }) => halfWidth),
    jobs: withoutUnserved(model, findings.jobs),
    ...series,
    ...(profiles && { profiles, worstProfile: model.profile }),
    ...(verdict && { target: verdict.target }),
    ...(lost && { failures: lost.failures }),
    ...(run.curves &&
      !run.stoppedEarly && { assignment: assignmentOf(model), loadCurve: curveThrough(findings, model, run) }),
    notes: [
      ...figures.doubts,
      ...evaluationNotes(findings),
      ...unitNotes(scenario, model.servers, model.load),
      ...drainNotes(model),
      ...unusedKeyNotes(scenario),
      ...[survey, verdict, lost].flatMap((part) => part?.notes ?? []),
      ...(lost && models.count > 1 ? [LOSSES_IN_WORST] : []),
      ...(cutShort ? ["The run was stopped early, so any intervals are wider and less sure."] : []),
    ],
  };
}

/** The percentiles and laws that the scenario asks for, its objective and target need, or its policy gives unasked. */
function wanted(scenario: PoolScenario, { system: { policy } }: PoolModel, run: ScenarioRun): Request {
  const { include = {}, optimize } = scenario;
  const refusal = traitsOf(policy).percentiles;
  const judged = optimize?.objective === "percentile" ? [optimize.percentile ?? 99] : [];
  if ("problem" in refusal && (include.percentiles?.length || judged.length)) {
    throw new InputError(
      refusal.problem,
      refusal.mend,
      judged.length ? ["optimize", "objective"] : ["include", "percentiles"],
    );
  }
  const targeted = requestFor(limitsOf(scenario, policy) ?? []);
  const asked = [...(include.percentiles ?? []), ...judged, ...targeted.percentiles];
  const unasked = include.percentiles ? [] : (usualPercentiles(policy) ?? []);
  return {
    percentiles: [...new Set([...unasked, ...asked])],
    // Where a request uses all of its copies, unasked percentiles are worth sampling only for a report.
    percentileEffort: asked.length > 0 ? "full" : run.curves || runsOnOneWorker(policy) ? "modest" : "incidental",
    waitPercentiles: targeted.waitPercentiles,
    distribution: include.distribution,
  };
}

async function lightTraffic(
  { include = {} }: PoolScenario,
  model: PoolModel,
): Promise<Pick<PoolEvaluation, "alpha" | "polynomial">> {
  const key = (["alpha", "polynomial"] as const).find((one) => include[one] !== undefined);
  if (!key) return {};
  const { policy, writes, workers } = model.system;
  if (isAnalytic(policy) && writes.length === 0 && workers.every((count) => count === 1)) {
    return (await import("./light-traffic.js")).lightTraffic(model, include);
  }
  const problem =
    "The light-traffic series describes reads that may use all of their copies, on servers of one worker.";
  throw new InputError(problem, "Remove it, or leave out the policy, the workers and the writes.", ["include", key]);
}

function nameFindings(model: PoolModel, figures: Figures): Findings {
  const { load, system } = model;
  const { stable, exact, method, bottleneck, rows, servers, doubts: _, ...overall } = figures;
  const written = new Map(system.writes.map((one) => [one.row, one]));
  return {
    ...{ model: "pool", kind: "evaluation", policy: system.policy, stable, exact, method, load },
    ...(system.service && { service: system.service.kind }),
    maxLoad: bottleneck.load > 0 ? load / bottleneck.load : null,
    bottleneck: nameBottleneck(model, bottleneck),
    ...(!stable && traitsOf(system.policy).share && { bestRoutedLoad: pooledStanding(system).load }),
    ...overall,
    jobs: model.jobs.map(({ name, rate, work }, j) => {
      const writes = written.get(j);
      return Object.assign(
        { name, rate },
        work !== 1 && { work },
        writes && { writeRate: writes.rate },
        writes && writes.work !== work && { writeWork: writes.work },
        rows[j],
      );
    }),
    servers: serverRows(model, servers),
  };
}

/** A job whose servers are all down has no delay, though the formulas would give it that of idle servers. */
function withoutUnserved(model: PoolModel, jobs: Findings["jobs"]): Findings["jobs"] {
  const unserved = new Set(unservedJobs(model));
  if (unserved.size === 0) return jobs;
  return jobs.map(({ name, rate }, j) => (unserved.has(name) ? { name, rate, ...NO_DELAY } : jobs[j]));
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
