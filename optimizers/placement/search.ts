// The placement search as a whole: find a design, choose what is worth moving, plan the way there and say what is proven.
import { familyOf } from "../../src/policies/index.js";
import type { Run } from "../run-control.js";
import { unlessTooLarge } from "../within-limits.js";
import { assessSystem } from "./assess.js";
import { uniformSampling } from "./bounds/pooled.js";
import { type Chosen, choose, type Judge } from "./choose.js";
import { type Finding, type FindOptions, lowerBound } from "./find-design.js";
import { findOverProfiles, focusOn } from "./focus.js";
import type { Score } from "./goals/goal.js";
import { goalOf } from "./goals/index.js";
import { holdOut } from "./holdout.js";
import { capOf } from "./load-cap.js";
import { costOfMoving } from "./migration/moves.js";
import type { WaveLimits } from "./migration/packer.js";
import { planMigration } from "./migration/plan.js";
import { waveNotes, whyNoDesign, whyThisDesign } from "./notes.js";
import { hasCurrent, type Placement, type PlacementProblem, servesAll } from "./problem.js";
import type { PlacementBaseline, PlacementSearch } from "./result.js";
import { describeBreaches } from "./rules/check.js";
import { sizesOf } from "./sizes.js";
import { type Space, spaceOf } from "./space.js";
import type { Contender } from "./tasks.js";

export interface PlacementOptions<Evaluation> extends FindOptions {
  /** Multiplies the work of every stage. */
  readonly effort: number;
  readonly tolerance?: number;
  readonly waves: WaveLimits;
  /** Whether to score the states on the way to the design, for a chart. */
  readonly curves: boolean;
  readonly judge: Judge<Evaluation>;
}

export async function searchPlacement<Evaluation>(
  given: PlacementProblem,
  { effort, curves, judge, waves, start, keep, ...options }: PlacementOptions<Evaluation>,
  run: Run,
): Promise<PlacementSearch<Evaluation>> {
  const search = await findOverProfiles(given, effort, run, { start, keep });
  const { finder, finding, active } = search;
  const { problem, space } = finder;
  if (!finding.placement) return { result: withoutDesign(problem, finding, run) };

  const chosen = await choose(search, finding.placement, options.tolerance, judge, run, keep);
  const { placement, score, evaluation, baselines, tolerance, best } = chosen;
  const { proof, bound } = whatIsProven(spaceOf(focusOn(problem, active)), chosen, finding.proof);
  const gaveUp = best.placement === placement ? 0 : (score.value ?? 0) / (best.score.value ?? 1) - 1;
  const ends = [baselines.find(({ entry }) => entry === "current")?.score ?? { value: null }, score] as const;
  const plan = await planMigration(finder, placement, { ...waves, active, ends, curve: curves }, run);
  const cap = await capOf(focusOn(problem, active), best.placement, best.score, effort, run);
  const holdout = run.stopped() ? undefined : await holdOut(problem, placement, effort, run);
  const uniform = run.stoppedEarly ? undefined : uniformReference(space, placement, run.seed);
  const { moves, movedSize, flips } = best.expense;
  return {
    result: {
      status: proof && gaveUp === 0 ? "optimal" : "best-found",
      reason: whyThisDesign(finder.plan, proof, gaveUp, run),
      ...(proof && { proof }),
      ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }),
      objective: { name: problem.goal.name, ...score, bound },
      ...(tolerance > 0 && {
        tolerance,
        bestFound: { ...best.score, moves, movedSize, ...(space.ordered && { primaries: flips }) },
      }),
      design: { placement, ...plan },
      evaluation,
      baselines: baselines.map((one) => toBaseline(problem, one)),
      notes: [
        ...[proof ? undefined : finder.plan.caveat, goalOf(problem.goal).caveat].filter((note) => note !== undefined),
        ...waveNotes(problem, plan, ends),
      ],
      conflicts: [],
      ...(cap && { cap }),
      ...(uniform && { uniformSampling: uniform }),
      ...(plan.curve && { moveCurve: plan.curve }),
      ...(holdout && { holdout }),
    },
    rival: rivalOf(problem, baselines),
  };
}

function withoutDesign(problem: PlacementProblem, finding: Finding, run: Run): PlacementSearch<never>["result"] {
  return {
    status: finding.proof ? "infeasible" : "none-found",
    reason: whyNoDesign(finding, run),
    ...(finding.proof && { proof: finding.proof }),
    ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }),
    objective: { name: problem.goal.name, value: null, bound: null },
    design: null,
    evaluation: null,
    baselines: finding.baselines.map((one) => toBaseline(problem, one)),
    notes: [],
    conflicts: finding.conflicts,
  };
}

/** Of the best design found. An estimate is never a bound, even of a design that is proven best. */
function whatIsProven(
  space: Space,
  { best }: Chosen<unknown>,
  proof?: string,
): { proof?: string; bound: number | null } {
  const exact = best.score.halfWidth ? null : best.score.value;
  if (proof && exact !== null) return { proof, bound: exact };
  const bound = lowerBound(space, best.placement);
  return exact !== null && exact <= bound * (1 + 1e-11)
    ? { proof: "a lower bound that it meets", bound: exact }
    : { proof, bound: bound || null };
}

function faultsOf(
  problem: PlacementProblem,
  { score, broken, placement }: Contender,
): Pick<PlacementBaseline, "valid" | "note" | "breaks"> {
  const unplaced = !servesAll(problem, placement);
  const grows = broken.length === 0 && score.value === null;
  const note = unplaced
    ? "leaves some jobs with no server"
    : grows
      ? "lets the queues grow in a simulation"
      : broken.length > 0 && `breaks ${describeBreaches(broken)}`;
  const breaks = grows ? ["stability"] : broken.map(({ key }) => key);
  return { valid: breaks.length === 0, ...(note && { note, breaks }) };
}

function toBaseline(problem: PlacementProblem, contender: Contender): PlacementBaseline {
  const { entry, score, placement } = contender;
  const cost = hasCurrent(problem) && costOfMoving(spaceOf(problem), placement);
  return {
    ...{ name: `${entry}`, ...score, ...faultsOf(problem, contender) },
    ...(cost && { moves: cost.moves, movedSize: cost.movedSize }),
  };
}

function rivalOf(problem: PlacementProblem, baselines: readonly Contender[]): PlacementSearch<unknown>["rival"] {
  const stable = baselines.filter(({ score }) => score.value !== null);
  const [best] = stable.sort(
    (a, b) => Math.sign(a.broken.length) - Math.sign(b.broken.length) || (a.score.value ?? 0) - (b.score.value ?? 0),
  );
  return best && { name: `${best.entry}`, note: faultsOf(problem, best).note, placement: best.placement };
}

/** For the papers' model on equal servers. α is in units that count drained servers too, which are alike here. */
function uniformReference(space: Space, design: Placement, seed: number): Score | undefined {
  const { problem, rates, peak, traffics } = space;
  const [goal, { singleWorkers, hasWrites, oneMean }] = [goalOf(problem.goal), sizesOf(space)];
  const family = familyOf(problem.policy);
  const plain =
    (family === "pooled" || family === "waiting") &&
    singleWorkers &&
    !hasWrites &&
    traffics.length === 1 &&
    (oneMean || !problem.service);
  if (!plain || goal.byJob || goal.percentiles || goal.mayOverload || rates.some((rate) => rate !== rates[0]))
    return undefined;
  const pool = uniformSampling(
    space,
    peak,
    design.map((set) => set.length),
    rates[0],
  );
  const work = peak.total / peak.arrivals;
  const rows = pool.types.map(({ traffic }, index) => ({ rate: traffic / work, work, parts: [{ index, share: 1 }] }));
  return unlessTooLarge(() => [
    assessSystem(goal, { policy: problem.policy, pool, workers: [1], rows, writes: [] }, { seed }),
  ])[0];
}
