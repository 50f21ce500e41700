// The result of one layer: its design evaluated afresh, as `evaluate` would.
import type { Score } from "../../optimizers/placement/goals/goal.js";
import { measureShares } from "../../optimizers/weights/measure.js";
import { largest } from "../../src/numeric/arrays.js";
import { DEFAULT_POLICY } from "../../src/policies/index.js";
import type { ScenarioRun } from "../outcome.js";
import { evaluatePoolScenario } from "../pool/evaluate.js";
import { objectiveOf, scoreOf } from "../pool/objective.js";
import type { PoolEvaluation } from "../pool/result.js";
import type { PoolScenario } from "../pool/schema.js";
import { notesOn } from "./notes.js";
import type { WeightsResult } from "./result.js";
import { type Splits, withShares } from "./splits.js";
import { bestOf, isBetter, type LayerTuning, withBaseline } from "./tune-layer.js";

/** A design this near its cap presses against it. */
const BINDING = 1e-6;

export interface LayerResult {
  /** As it stands after the evaluation, which may have put a baseline in the design's place. */
  readonly tuning: LayerTuning;
  readonly result: Omit<WeightsResult, "design">;
}

export async function layerResult(
  scenario: PoolScenario,
  splits: Splits,
  given: LayerTuning,
  run: ScenarioRun,
): Promise<LayerResult> {
  const { problem } = given.request;
  const judge = async (shares: readonly number[]): Promise<{ evaluation: PoolEvaluation; score: Score }> => {
    const evaluation = await evaluatePoolScenario(withShares(scenario, splits, shares), run);
    // An evaluation has α only if it is asked for.
    const { value } = problem.goal.order === undefined ? { value: null } : measureShares(problem, shares, {});
    return { evaluation, score: value === null ? scoreOf(evaluation, problem.goal) : { value } };
  };
  const isSame = (one: readonly number[], other: readonly number[] | null): boolean =>
    one.every((share, e) => Math.abs(share - (other?.[e] ?? 2)) <= 1e-12);

  let [tuning, judged] = [given, given.shares && (await judge(given.shares))];
  const scores = new Map<readonly number[], Score>();
  // A valid baseline that an estimate now puts ahead gets the same evaluation, and may win.
  const rival = bestOf(given.baselines.filter(({ note, shares }) => !note && !isSame(shares, given.shares)));
  if (judged && rival && given.status === "best-found" && isBetter(rival, judged.score)) {
    const again = await judge(rival.shares);
    scores.set(rival.shares, again.score);
    if (isBetter(again.score, judged.score)) [tuning, judged] = [withBaseline(given, rival), again];
  }

  const { status, reason, residual, forced, cap, load, bound } = tuning;
  const [{ name, ...levels }, evaluation] = [objectiveOf(scenario), judged?.evaluation ?? null];
  const loads = evaluation ? [evaluation, ...(evaluation.profiles ?? [])].map(({ bottleneck }) => bottleneck.load) : [];
  const binds = cap !== null && largest(loads) > cap - BINDING;
  const score = judged?.score ?? { value: null };
  const result: LayerResult["result"] = {
    ...{ model: "pool", kind: "weights", status, reason },
    objective: { name, ...score, bound: bound !== null && score.value !== null ? Math.min(bound, score.value) : null },
    ...{ ...levels, residual, gradients: tuning.basis === "samples" ? "sampled" : "exact" },
    ...{ policy: scenario.policy ?? DEFAULT_POLICY, load, maxLoad: load / forced.load },
    bottleneck: {
      load: forced.load,
      servers: forced.servers.map((k) => splits.servers.name(k)),
      jobs: forced.jobs.map((j) => splits.jobs[j].name),
    },
    ...(scenario.profiles && { bottleneckProfiles: forced.profiles.flatMap((p) => scenario.profiles?.[p].name ?? []) }),
    ...(cap !== null && { cap: { load: cap, binds } }),
    evaluation,
    baselines: tuning.baselines.map((baseline) => {
      const { value, halfWidth } = isSame(baseline.shares, tuning.shares)
        ? score
        : (scores.get(baseline.shares) ?? baseline);
      return {
        name: baseline.name,
        value,
        ...(halfWidth && { halfWidth }),
        ...(baseline.note && { note: baseline.note }),
      };
    }),
    ...(evaluation?.profiles && { profiles: evaluation.profiles, worstProfile: evaluation.worstProfile }),
    notes: notesOn(scenario, splits, tuning, binds),
  };
  return { tuning, result };
}
