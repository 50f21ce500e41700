// The weights of one layer, beside its current and its equal weights.
import type { Score } from "../../optimizers/placement/goals/goal.js";
import { type Measure, measureShares, PRECISION } from "../../optimizers/weights/measure.js";
import {
  optimizeWeights,
  type WeightsOutcome,
  type WeightsRequest,
} from "../../optimizers/weights/optimize-weights.js";
import { equalShares, totalTraffic } from "../../optimizers/weights/problem.js";
import { InputError } from "../../src/errors.js";
import { largest } from "../../src/numeric/arrays.js";
import { isStableLoad } from "../../src/stability.js";
import type { ScenarioRun } from "../outcome.js";
import type { PoolScenario } from "../pool/schema.js";
import { brokenBound } from "./bounds.js";
import { problemOf } from "./problem.js";
import type { LayerSplits } from "./splits.js";

export interface NamedShares {
  readonly name: "current" | "equal";
  readonly shares: readonly number[];
}

export interface MeasuredBaseline extends NamedShares, Measure {
  /** Why it is no allowed design. */
  readonly note?: string;
}

export interface LayerTuning extends WeightsOutcome {
  readonly request: WeightsRequest;
  /** In the heaviest profile. */
  readonly load: number;
  readonly baselines: readonly MeasuredBaseline[];
}

/** After a stop, the baselines get only a rough estimate if they are costly. */
const HURRIED = { exactBudget: 1e9, samplingBudget: 1e9 };

/** Whether the scenario gives weights of its own, which are then a baseline. */
export function hasCurrentWeights({ topology, jobs = [] }: PoolScenario): boolean {
  const options = topology?.shape === "edges" ? topology.edges : jobs.flatMap((job) => job.options ?? []);
  return options.some((option) => "weight" in option);
}

export async function tuneLayer(
  scenario: PoolScenario,
  splits: LayerSplits,
  run: ScenarioRun,
  { effort, weighted }: { readonly effort: number; readonly weighted: boolean },
): Promise<LayerTuning> {
  const { demands } = splits;
  const problem = problemOf(scenario, splits);
  const [current, equal] = [
    splits.jobs.flatMap((job) => job.current),
    equalShares(splits.jobs, ({ barred }) => !barred),
  ];
  const hasCurrent = weighted || current.some((share, e) => Math.abs(share - equal[e]) > 1e-12);
  const known: NamedShares[] = [
    ...(hasCurrent ? [{ name: "current" as const, shares: current }] : []),
    { name: "equal", shares: equal },
  ];
  const { maxBottleneckLoad } = scenario.optimize ?? {};
  const request = { problem, known: known.map(({ shares }) => shares), maxBottleneckLoad, effort };
  const outcome = await optimizeWeights(request, run).catch((error) => {
    if (!(error instanceof InputError) || error.path.length > 0) throw error;
    throw error.at(problem.goal.order === undefined ? ["servers"] : ["optimize", "order"]);
  });

  // One seed for all, so that estimates share their noise.
  const care = {
    seed: run.seed,
    precision: Math.max(PRECISION, scenario.precision ?? 0),
    ...(run.stoppedEarly && HURRIED),
  };
  const down = splits.jobs.flatMap(({ options }) =>
    options.map(({ servers }) => servers.some((k) => splits.servers.entry(k).down)),
  );
  const baselines = known.map(({ name, shares }): MeasuredBaseline => {
    if (shares.some((share, e) => share > 0 && down[e]))
      return {
        name,
        shares,
        value: null,
        bottleneckLoad: Number.POSITIVE_INFINITY,
        profiles: [],
        note: "using a server that is down",
      };
    const measure = measureShares(problem, shares, care);
    const note =
      (measure.profiles.some(({ stable }) => !stable) && "unstable") ||
      brokenBound(splits.jobs, shares) ||
      (measure.bottleneckLoad > (outcome.cap ?? 1) * (1 + 1e-9) && "over the cap on the bottleneck's load");
    return { name, shares, ...measure, ...(note && { note }) };
  });
  const load =
    scenario.load ?? largest(demands.map((demand) => totalTraffic(problem, demand))) / splits.servers.capacity;
  const tuning = { ...outcome, request, load, baselines };
  const best = bestOf(baselines.filter(({ note }) => !note));
  // Noise, or an approximation, can leave a search behind weights that were already good.
  const isUnsure = outcome.basis === "samples" || outcome.basis === "approximation";
  if (!isUnsure || !outcome.shares || !best) return tuning;
  return isBetter(best, measureShares(problem, outcome.shares, care)) ? withBaseline(tuning, best) : tuning;
}

export function isBetter(one: Score, other: Score): boolean {
  return (one.value ?? Number.POSITIVE_INFINITY) < (other.value ?? Number.POSITIVE_INFINITY) * (1 - 1e-12);
}

export function withBaseline(tuning: LayerTuning, { name, shares }: NamedShares): LayerTuning {
  return {
    ...tuning,
    shares,
    reason: `${tuning.reason} It found nothing better than the ${name} weights, so they stand.`,
  };
}

/** The stable baseline of least value. */
export function bestOf<One extends Pick<Measure, "value" | "bottleneckLoad">>(
  baselines: readonly One[],
): One | undefined {
  const stable = baselines.filter(({ value, bottleneckLoad }) => value !== null && isStableLoad(bottleneckLoad));
  return stable.sort((a, b) => (a.value ?? 0) - (b.value ?? 0))[0];
}
