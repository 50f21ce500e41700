import type { Objective } from "../../optimizers/result.js";
import { poolAt } from "../../optimizers/weights/problem.js";
import { alphaCoefficients } from "../../src/light-traffic/alpha.js";
import { familyOf } from "../../src/policies/index.js";
import { formatNumber } from "../../src/text.js";
import type { DesignTable, Outcome, ScenarioRun } from "../outcome.js";
import { delayCurve } from "../pool/curve.js";
import { evaluatePoolScenario } from "../pool/evaluate.js";
import { buildPoolModel } from "../pool/model.js";
import { scoreOf } from "../pool/objective.js";
import type { PoolEvaluation } from "../pool/result.js";
import type { PoolScenario } from "../pool/schema.js";
import type { OptionWeight, WeightsResult } from "./result.js";
import { listWeights, withShares } from "./splits.js";
import { bestOf, type Tuning, tuneWeights } from "./tune.js";

export type * from "./result.js";

/** A design this near its cap presses against it. */
const BINDING = 1e-6;

export async function optimizeWeightsScenario(
  scenario: PoolScenario,
  run: ScenarioRun,
): Promise<Outcome<WeightsResult>> {
  const tuning = await tuneWeights(scenario, run);
  const { splits, problem, shares, forced, cap } = tuning;
  const design = shares && withShares(scenario, splits, shares);
  const evaluation = design && (await evaluatePoolScenario(design, run));
  const weights = shares && listWeights(splits, shares);
  const binds = cap !== null && (evaluation?.bottleneck.load ?? 0) > cap - BINDING;
  const result: WeightsResult = {
    ...{ model: "pool", kind: "weights", status: tuning.status, reason: tuning.reason },
    ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }),
    objective: objectiveOf(tuning, evaluation),
    ...(problem.objective === "alpha" && { order: problem.order }),
    ...{ residual: tuning.residual, gradients: tuning.sampled ? "sampled" : "exact" },
    ...{ policy: problem.policy, load: splits.load, maxLoad: splits.load / forced.load },
    bottleneck: {
      load: forced.load,
      servers: forced.servers.map((k) => splits.servers.name(k)),
      jobs: forced.jobs.map((j) => splits.jobs[j].name),
    },
    ...(cap !== null && { cap: { load: cap, binds } }),
    design: weights && { weights },
    evaluation,
    baselines: tuning.baselines.map(({ shares: _, bottleneckLoad: __, ...baseline }) => baseline),
    notes: notesOn(scenario, tuning, binds),
    ...(evaluation &&
      run.curves && { serverRates: splits.servers.rates, baselineCurves: curvesOf(scenario, tuning, evaluation, run) }),
  };
  const rival = bestOf(tuning.baselines);
  return {
    result,
    scenario: design,
    tables: weights ? [weightsTable(weights)] : [],
    ...(rival && {
      rival: {
        name: `${rival.name} weights`,
        note: rival.note && `is ${rival.note}`,
        scenario: withShares(scenario, splits, rival.shares),
      },
    }),
  };
}

function objectiveOf({ problem, shares, bound }: Tuning, evaluation: PoolEvaluation | null): Objective {
  const { objective: name, order, jobs } = problem;
  if (!shares || !evaluation) return { name, value: null, bound: null };
  if (name === "alpha") {
    const value = alphaCoefficients(poolAt(problem, shares), order)[order];
    return { name, value, bound: bound && Math.min(bound, value) };
  }
  return { name, ...scoreOf(evaluation, { name: jobs.length > 1 ? name : "mean-response-time" }), bound: null };
}

function weightsTable(weights: readonly OptionWeight[]): DesignTable {
  const rows = weights.map(({ job, servers, weight, current, traffic }) => [job, servers, weight, current, traffic]);
  return { file: "weights.csv", columns: ["job", "servers", "weight", "current", "traffic"], rows };
}

function curvesOf(
  scenario: PoolScenario,
  { splits, baselines }: Tuning,
  evaluation: PoolEvaluation,
  run: ScenarioRun,
): WeightsResult["baselineCurves"] {
  const loads = (evaluation.loadCurve ?? []).map(({ load }) => load);
  return (run.stoppedEarly ? [] : baselines).map(({ name, shares }) => {
    const model = buildPoolModel(withShares(scenario, splits, shares), run.seed);
    return { name, points: delayCurve(model, loads, run.seed) };
  });
}

function notesOn(scenario: PoolScenario, { problem, cap, shares, sampled }: Tuning, binds: boolean): string[] {
  if (!shares) return [];
  const { objective, policy, rates } = problem;
  const notes = [
    cap !== null &&
      binds &&
      `The cap of ${formatNumber(cap)} on the bottleneck's load binds: a higher maxBottleneckLoad would lower the objective, and leave less room for growth.`,
    objective === "alpha" &&
      new Set(rates).size > 1 &&
      "α describes light traffic, and on unequal servers it favours the fast ones too much. The objective mean-response-time gives less delay at this load.",
    objective === "alpha" &&
      familyOf(policy) === "waiting" &&
      "α describes balanced fairness and cancel-on-complete, not cancel-on-start.",
    sampled &&
      familyOf(policy) === "waiting" &&
      "The sampled gradients are those of cancel-on-complete. The figures are those of cancel-on-start.",
    objective === "max-response-time" &&
      scenario.topology &&
      "A topology counts as one job, so its worst job's time is the overall mean.",
  ];
  return notes.filter((note) => typeof note === "string");
}
