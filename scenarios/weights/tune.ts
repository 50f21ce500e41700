import { type Measure, measureShares } from "../../optimizers/weights/measure.js";
import { optimizeWeights, type WeightsOutcome } from "../../optimizers/weights/optimize-weights.js";
import { equalShares, type WeightsProblem } from "../../optimizers/weights/problem.js";
import { InputError } from "../../src/errors.js";
import { DEFAULT_POLICY, familyOf, isAnalytic } from "../../src/policies/index.js";
import type { ScenarioRun } from "../outcome.js";
import { placementKeys } from "../placement/schema.js";
import { requireEqualWork } from "../pool/model.js";
import type { PoolScenario } from "../pool/schema.js";
import { quote } from "../suggest.js";
import { keepsBounds, readSplits, type Splits } from "./splits.js";

export interface MeasuredBaseline extends Measure {
  readonly name: "current" | "equal";
  readonly shares: readonly number[];
  /** Why it is no allowed design. */
  readonly note?: string;
}

export interface Tuning extends WeightsOutcome {
  readonly splits: Splits;
  readonly problem: WeightsProblem;
  readonly baselines: readonly MeasuredBaseline[];
}

const BASELINE_PRECISION = 0.004;
/** After a stop, the baselines get only a rough estimate if they are costly. */
const HURRIED = { exactBudget: 1e9, samplingBudget: 1e9 };

/** The best weights for a scenario, beside its current and its equal weights. */
export async function tuneWeights(scenario: PoolScenario, run: ScenarioRun): Promise<Tuning> {
  const splits = readSplits(scenario, run.seed);
  const problem = problemOf(scenario, splits);
  const [current, equal] = [splits.jobs.flatMap((job) => job.current), equalShares(splits.jobs)];
  const weighted =
    scenario.topology?.shape === "edges"
      ? scenario.topology.edges
      : (scenario.jobs ?? []).flatMap((job) => job.options ?? []);
  const hasCurrent =
    weighted.some((option) => "weight" in option) || current.some((share, e) => Math.abs(share - equal[e]) > 1e-12);
  const known = [
    ...(hasCurrent ? [{ name: "current" as const, shares: current }] : []),
    { name: "equal" as const, shares: equal },
  ];
  const request = {
    problem,
    known: known.map(({ shares }) => shares),
    maxBottleneckLoad: scenario.optimize?.maxBottleneckLoad,
  };
  const outcome = await optimizeWeights(request, run).catch((error) => {
    if (!(error instanceof InputError) || error.path.length > 0) throw error;
    throw error.at(problem.objective === "alpha" ? ["optimize", "order"] : ["servers"]);
  });

  const effort = { seed: run.seed, precision: BASELINE_PRECISION, ...(run.stoppedEarly && HURRIED) };
  const baselines = known.map(({ name, shares }): MeasuredBaseline => {
    const measure = measureShares(problem, shares, effort);
    const note =
      (measure.value === null && "unstable") ||
      (!keepsBounds(splits, shares) && "outside the bounds on the shares") ||
      (measure.bottleneckLoad > (outcome.cap ?? 1) * (1 + 1e-9) && "over the cap on the bottleneck's load");
    return { name, shares, ...measure, ...(note && { note }) };
  });
  const best = bestOf(baselines.filter(({ note }) => !note));
  // Noise can leave a sampled search behind weights that were already good.
  if (
    outcome.sampled &&
    outcome.shares &&
    best &&
    (best.value ?? 0) < (measureShares(problem, outcome.shares, effort).value ?? 0)
  ) {
    const reason = `${outcome.reason} It found nothing better than the ${best.name} weights, so they stand.`;
    return { ...outcome, reason, shares: best.shares, splits, problem, baselines };
  }
  return { ...outcome, splits, problem, baselines };
}

/** The stable baseline of least value. */
export function bestOf(baselines: readonly MeasuredBaseline[]): MeasuredBaseline | undefined {
  return baselines.filter(({ value }) => value !== null).sort((a, b) => (a.value ?? 0) - (b.value ?? 0))[0];
}

function problemOf(scenario: PoolScenario, { servers, jobs }: Splits): WeightsProblem {
  const { policy = DEFAULT_POLICY, method = "auto", optimize = {} } = scenario;
  const { objective = "mean-response-time", order = 2 } = optimize;
  const foreign = Object.keys(optimize).find((key) => Object.hasOwn(placementKeys, key));
  if (foreign) {
    throw new InputError(
      `"${foreign}" is a rule for a placement, not for weights.`,
      'Drop it, or use "search: placement".',
      ["optimize", foreign],
    );
  }
  const used = jobs.flatMap(({ options }) => options.flatMap((option) => (option.max > 0 ? option.servers : [])));
  const drained = used.find((k) => servers.entry(k).drain);
  if (drained !== undefined) {
    const mend = `Remove the options that use ${quote(servers.name(drained))}, or give them "max: 0".`;
    throw new InputError('"drain" is a rule for a placement, not for weights.', mend, [
      "servers",
      servers.entryIndex[drained],
      "drain",
    ]);
  }
  if (optimize.order !== undefined && objective !== "alpha") {
    throw new InputError("Only the objective alpha has an order.", 'Add "objective: alpha", or drop it.', [
      "optimize",
      "order",
    ]);
  }
  if (!isAnalytic(policy)) {
    const mend = 'Tune them under "cancel-on-start", the nearest policy with one, and then "simulate" the design.';
    throw new InputError(`Weights cannot be tuned under ${policy}, which has no formula.`, mend, ["policy"]);
  }
  if (objective === "percentile" || objective === "bottleneck-load") {
    throw new InputError(`Weights cannot be tuned for ${objective}.`, 'Use "objective: mean-response-time".', [
      "optimize",
      "objective",
    ]);
  }
  requireEqualWork(jobs, policy);
  const speeds = new Set(
    jobs.flatMap(({ options }) => options.flatMap((option) => option.servers.map((k) => servers.rates[k]))),
  );
  if (familyOf(policy) === "waiting" && objective === "max-response-time" && jobs.length > 1 && speeds.size > 1) {
    const problem = "Under cancel-on-start on unequal servers, no formula gives a single job's response time.";
    throw new InputError(problem, 'Use "objective: mean-response-time".', ["optimize", "objective"]);
  }
  return { rates: servers.rates, jobs, policy, objective, order, method };
}
